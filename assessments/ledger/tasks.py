from datetime import datetime

from django.utils import timezone

from assessments.jobs.models import Job
from assessments.jobs.queue import handler
from assessments.ledger import feed


@handler("follow")
def follow(*, now: datetime) -> None:
    """A run of releases leaves a job for each, and the first of them does the work of all."""
    reached = feed.follow(now)
    others = Job.objects.filter(kind="follow", state=Job.State.PENDING, attempts=0)
    keys = others.values_list("key", flat=True)
    level = [key for key in keys if key.isdecimal() and int(key) <= reached]
    others.filter(key__in=level).update(state=Job.State.DONE, finished_at=timezone.now())
