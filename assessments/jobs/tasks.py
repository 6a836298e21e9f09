from datetime import datetime, timedelta
from typing import Any

from django.core.mail import EmailMessage
from django.db import connection

from assessments.jobs import queue


def __getattr__(name: str) -> Any:
    """`run` and `tick` are Celery tasks, and Celery is loaded only when it is needed."""
    if name in ("run", "tick"):
        return queue.celery_app().tasks[f"coalface.{name}"]
    raise AttributeError(name)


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
