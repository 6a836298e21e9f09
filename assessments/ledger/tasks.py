from datetime import datetime

from assessments.jobs.queue import handler, pass_over
from assessments.ledger import feed


@handler("follow")
def follow(*, now: datetime) -> None:
    """A run of releases leaves a job for each, and the first of them does the work of all."""
    reached = feed.follow(now)
    pass_over("follow", lambda key: key.isdecimal() and int(key) <= reached)
