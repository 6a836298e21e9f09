"""The Celery application. What is due lives in job rows; a message only says "look"."""

import os
from contextlib import suppress
from typing import Any

from celery import Celery, beat
from celery.schedules import crontab
from celery.signals import celeryd_after_setup, worker_process_init
from django.conf import settings
from django.utils import timezone

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("coalface")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


# A worker sets Django up after it has imported this module, so these import the queue late.
@app.task(name="coalface.run")
def run(job_id: int) -> None:
    from assessments.jobs import queue

    queue.run(job_id)


@app.task(name="coalface.tick")
def tick() -> None:
    from assessments.jobs import queue

    queue.tick(timezone.now())


class Scheduler(beat.Scheduler):
    """Connects afresh for each tick, and keeps no schedule file: job rows remember what is due.

    Celery's own keeps one producer for life, and on the database broker never revives it after
    a tick that found the database down.
    """

    producer = None

    def setup_schedule(self) -> None:
        if not settings.TICK_SECONDS:
            self.app.conf.beat_schedule["tick"]["schedule"] = crontab()
        super().setup_schedule()


@worker_process_init.connect
def forget_inherited_connections(**details: object) -> None:
    """A child that replaces another would otherwise share its parent's socket to the database."""
    from kombu.transport.sqlalchemy import Channel

    for engine, _ in Channel._engines.values():
        engine.dispose(close=False)


@celeryd_after_setup.connect
def deliver_unless_told(instance: Any, **details: object) -> None:
    """A worker that was started by hand for the main queue sends mail too, or nothing might."""
    from assessments.jobs.queue import DELIVERY, QUEUES

    queues = instance.app.amqp.queues
    if QUEUES[0] in queues.consume_from and not os.environ.get("COALFACE_DELIVERY_APART"):
        queues.select_add(DELIVERY)


@celeryd_after_setup.connect
def prepare_for_pdfs(instance: Any, **details: object) -> None:
    """Before it forks, so that no child's first report waits for the renderer to load."""
    from reports import pdf

    if "pdf" in instance.app.amqp.queues.consume_from:
        # Without Pango the other jobs go on, and a report's own job says what is missing.
        with suppress(OSError):
            pdf.prepare()
