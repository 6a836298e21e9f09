"""Each night, remove what is no audit record. docs/operating.md says what is kept."""

from datetime import datetime, timedelta

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.contrib.sessions.models import Session

from assessments.jobs.models import Job
from assessments.jobs.queue import enqueue, handler, sweep
from portal.home import private_folder

LOGINS_KEPT = JOBS_KEPT = timedelta(days=90)
MAIL_KEPT = timedelta(days=7)
MAIL_FILES_KEPT = timedelta(days=30)


@sweep
def queue_pruning(now: datetime) -> None:
    enqueue("prune", now.date().isoformat(), now)


@handler("prune")
def prune(*, now: datetime) -> None:
    Session.objects.filter(expire_date__lt=now).delete()
    for model in (AccessAttempt, AccessFailureLog, AccessLog):
        model.objects.filter(attempt_time__lt=now - LOGINS_KEPT).delete()
    # A job's row outlives its message, since its key is what stops the same mail going twice.
    sent = Job.objects.filter(
        kind__startswith="mail", state=Job.State.DONE, finished_at__lt=now - MAIL_KEPT
    )
    sent.exclude(arguments={}).update(arguments={})
    Job.objects.filter(state=Job.State.DONE, finished_at__lt=now - JOBS_KEPT).delete()
    Job.objects.filter(state=Job.State.FAILED, retry_at__lt=now - JOBS_KEPT).delete()
    for file in private_folder("mail").glob("*.log"):
        if file.stat().st_mtime < (now - MAIL_FILES_KEPT).timestamp():
            file.unlink(missing_ok=True)
