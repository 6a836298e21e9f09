"""Work that waits for someone, shown at the top of the desk. Upper layers register theirs."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import NamedTuple

from assessments.access.models import User


class Item(NamedTuple):
    text: str
    url: str
    urgent: bool = False


Queue = Callable[[User, datetime], Iterable[Item]]
QUEUES: list[Queue] = []


def queue(items: Queue) -> Queue:
    QUEUES.append(items)
    return items


def waiting_for(user: User, now: datetime) -> list[Item]:
    return sorted(
        (item for items in QUEUES for item in items(user, now)), key=lambda item: not item.urgent
    )
