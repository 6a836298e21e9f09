from datetime import datetime

from assessments.jobs.queue import handler
from assessments.ledger import feed


@handler("follow")
def follow(*, now: datetime) -> None:
    feed.follow(now)
