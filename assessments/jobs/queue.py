"""Jobs as idempotent rows, so that a lost or doubled message changes nothing.

Each app's `tasks` module registers its handlers and its sweeps here.
"""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, TypeVar

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone
from django.utils.module_loading import import_string

from assessments.access.actors import Actor
from assessments.access.outages import Outage
from assessments.access.roles import EDITORS
from assessments.core.errors import Refusal
from assessments.jobs.models import Bookmark, Job

MAX_ATTEMPTS = 6
# Work that waits on someone else's server goes on this queue, which has workers of its own.
DELIVERY = "delivery"
QUEUES = ("celery", "pdf", DELIVERY)
LONGEST_PATIENCE = timedelta(minutes=5)
_broker_outage = Outage(15)
_unannounced = ContextVar("unannounced", default=False)
_JOB_LOCKS, _TICK_LOCKS = 1, 2
logger = logging.getLogger(__name__)
Work = TypeVar("Work", bound=Callable[..., None])


@dataclass(frozen=True)
class Handler:
    work: Callable[..., None]
    queue: str


HANDLERS: dict[str, Handler] = {}
SWEEPS: list[Callable[[datetime], None]] = []


def handler(kind: str, queue: str = QUEUES[0]) -> Callable[[Work], Work]:
    """Register work that is safe to repeat. It is called with `now` and the job's arguments."""

    def register(work: Work) -> Work:
        HANDLERS[kind] = Handler(work, queue)
        return work

    return register


def sweep(look: Work) -> Work:
    """Register a function that, each minute, works out what is due or was missed."""
    SWEEPS.append(look)
    return look


def enqueue(kind: str, key: str, now: datetime, **arguments: Any) -> Job:
    job, created = Job.objects.get_or_create(
        kind=kind, key=key, defaults={"arguments": arguments, "created_at": now, "retry_at": now}
    )
    if created:
        transaction.on_commit(lambda: _nudge(job))
    return job


def retry(*, actor: Actor, job: Job, now: datetime) -> None:
    actor.require(EDITORS, "retry a job")
    unfinished = Job.objects.filter(pk=job.pk).exclude(state=Job.State.DONE)
    if unfinished.update(state=Job.State.PENDING, attempts=0, retry_at=now):
        actor.record("retried", f"job:{job.pk}", now)
        transaction.on_commit(lambda: _nudge(job))


def pass_over(kind: str, is_done: Callable[[str], bool]) -> None:
    """Close the untried jobs of a kind whose work, going by their keys, another has done."""
    untried = Job.objects.filter(kind=kind, state=Job.State.PENDING, attempts=0)
    keys = list(filter(is_done, untried.values_list("key", flat=True)))
    untried.filter(key__in=keys).update(state=Job.State.DONE, finished_at=timezone.now())


def run(job_id: int, now: datetime | None = None) -> None:
    """The lock belongs to the connection, so a worker that dies frees its job at once."""
    now = now or timezone.now()
    with _only_one(_JOB_LOCKS, job_id) as mine:
        due = Job.objects.filter(pk=job_id, state=Job.State.PENDING, retry_at__lte=now)
        job = due.first() if mine else None
        if job is None:
            return
        if job.attempts >= MAX_ATTEMPTS:
            job.state, job.error = Job.State.FAILED, job.error or "Its worker kept dying."
        else:
            job.attempts, job.nudges, job.nudged_at = job.attempts + 1, 0, None
            job.save(update_fields=["attempts", "nudges", "nudged_at"])
            _attempt(job, now)
        job.save()


def _attempt(job: Job, now: datetime) -> None:
    about, started = {"job": job.pk, "kind": job.kind}, time.monotonic()
    try:
        HANDLERS[job.kind].work(now=now, **job.arguments)
    except Exception as error:
        logger.exception("A job failed", extra=about)
        job.error = f"{type(error).__name__}: {error}"[:2000].replace("\0", "")
        job.retry_at = now + timedelta(seconds=10 * 3 ** (job.attempts - 1))
        if job.attempts >= MAX_ATTEMPTS or isinstance(error, Refusal):
            job.state = Job.State.FAILED
    else:
        job.state, job.error, job.finished_at = Job.State.DONE, "", timezone.now()
        logger.info(
            "A job is done", extra=about | {"seconds": round(time.monotonic() - started, 3)}
        )


def tick(now: datetime) -> None:
    """Run every sweep, then nudge the workers about each job that they seem to have missed."""
    with _only_one(_TICK_LOCKS, 0) as mine:
        if not mine:
            return
        # This tick came through the broker.
        _broker_outage.end()
        for look in SWEEPS:
            try:
                look(now)
            except Exception:
                logger.exception("The sweep %s failed", look.__name__)
        for job in _overlooked(now):
            _nudge(job)
        Bookmark.objects.update_or_create(name="tick", defaults={"marked_at": now})


def drain(now: datetime | None = None, *, kinds: tuple[str, ...] = ()) -> None:
    """Do the waiting jobs in this process, for commands that run with no worker."""
    waiting = Job.objects.filter(state=Job.State.PENDING).order_by("id")
    waiting = waiting.filter(kind__in=kinds) if kinds else waiting
    job_id: int | None = 0
    while job_id := waiting.filter(pk__gt=job_id).values_list("pk", flat=True).first():
        run(job_id, now)


@contextmanager
def unannounced() -> Iterator[None]:
    """Workers hear of the jobs made here only at the next tick. For a caller that will `drain`."""
    token = _unannounced.set(True)
    try:
        yield
    finally:
        _unannounced.reset(token)


def celery_app() -> Any:
    return import_string(settings.JOBS_APP)


def forget_nudges() -> None:
    """A worker that ends takes its unread messages with it, so the next tick sends all again."""
    Job.objects.filter(state=Job.State.PENDING, nudges__gt=0).update(nudges=0, nudged_at=None)


def _queue_of(job: Job) -> str:
    # A kind that this release does not know is still sent, so that it fails where it can be seen.
    return HANDLERS[job.kind].queue if job.kind in HANDLERS else QUEUES[0]


def _overlooked(now: datetime) -> Iterator[Job]:
    """Due jobs that no worker has, and whose message may be lost.

    A message may also just be waiting its turn, so each is given twice as long as the last.
    """
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT objid::bigint FROM pg_locks
            WHERE locktype = 'advisory' AND classid = %s AND objsubid = 2
                AND database = (SELECT oid FROM pg_database WHERE datname = current_database())""",
            [_JOB_LOCKS],
        )
        running = {number for (number,) in cursor.fetchall()}
    due = Job.objects.filter(state=Job.State.PENDING, retry_at__lte=now).defer("arguments")
    jobs = list(due.order_by("id"))
    delivering = any(job.pk % 2**31 in running and _queue_of(job) == DELIVERY for job in jobs)
    interval = timedelta(seconds=settings.TICK_SECONDS or 60)
    for job in jobs:
        if job.pk % 2**31 in running or (delivering and job.nudges and _queue_of(job) == DELIVERY):
            continue
        patience = min(interval * 2 ** min(job.nudges, 10) / 4, LONGEST_PATIENCE)
        if job.nudged_at is None or abs(timezone.now() - job.nudged_at) >= patience:
            yield job


def _nudge(job: Job) -> None:
    if not settings.NUDGE_WORKERS or _broker_outage or _unannounced.get():
        return
    # Marked first, since a worker may take the job and clear the mark at once.
    row = Job.objects.filter(pk=job.pk)
    try:
        row.update(nudges=F("nudges") + 1, nudged_at=timezone.now())
        celery_app().send_task("coalface.run", [job.pk], queue=_queue_of(job), retry=False)
    except Exception:
        _broker_outage.begin()
        logger.warning("The broker is not reachable. Job %s waits for the next tick.", job.pk)
        with suppress(DatabaseError):
            row.update(nudges=0, nudged_at=None)


@contextmanager
def _only_one(family: int, number: int) -> Iterator[bool]:
    key = [family, number % 2**31]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", key)
        mine = cursor.fetchone()[0]
    try:
        yield mine
    finally:
        if mine:
            with suppress(DatabaseError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)
