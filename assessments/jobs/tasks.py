from datetime import datetime, timedelta

from celery import shared_task
from django.core.mail import EmailMessage
from django.db import connection
from django.utils import timezone

from assessments.jobs import queue


@shared_task(name="coalface.run")
def run(job_id: int) -> None:
    queue.run(job_id)


@shared_task(name="coalface.tick")
def tick() -> None:
    queue.tick(timezone.now())


@queue.handler("mail")
def send_mail(*, now: datetime, to: str, subject: str, body: str) -> None:
    EmailMessage(subject, body, to=[to]).send()


@queue.sweep
def clear_read_messages(now: datetime) -> None:
    """The database broker keeps every message that it has delivered."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT to_regclass('kombu_message')")
        if cursor.fetchone()[0]:
            cursor.execute(
                "DELETE FROM kombu_message WHERE NOT visible AND timestamp < %s",
                [now - timedelta(days=1)],
            )
