"""Work that waits for someone, shown at the top of the desk. Upper layers register theirs."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from assessments.access.models import User
from assessments.core.calendars import UncoveredYear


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
    found: list[Item] = []
    for items in QUEUES:
        # A calendar that has run out has an item of its own, which must still be seen.
        with suppress(UncoveredYear):
            found += items(user, now)
    return sorted(found, key=lambda item: not item.urgent)
