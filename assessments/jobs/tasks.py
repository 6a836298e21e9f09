from datetime import datetime, timedelta
from typing import Any

from django.db import connection

from assessments.jobs import mail, queue


def __getattr__(name: str) -> Any:
    """`run` and `tick` are Celery tasks, and Celery is loaded only when it is needed."""
    if name in ("run", "tick"):
        return queue.celery_app().tasks[f"coalface.{name}"]
    raise AttributeError(name)


@queue.handler("mail", queue=queue.DELIVERY)
def send_mail(*, now: datetime, to: str, subject: str, body: str, unsubscribe: str = "") -> None:
    mail.deliver(to, subject, body, unsubscribe)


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
