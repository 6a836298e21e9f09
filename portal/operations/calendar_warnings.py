"""Tell the editors of a calendar that is running out, and offer them new closures."""

from collections.abc import Iterator
from datetime import date, datetime
from urllib.parse import urlencode

from django.urls import reverse

from assessments.access.models import User
from assessments.access.roles import DESK, EDITORS
from assessments.catalogue import upkeep
from assessments.catalogue.markets import Catalogue, catalogue
from assessments.core.calendars import DAY
from assessments.desk.queues import Item, queue
from assessments.jobs.mail import addresses_of, send_once
from assessments.jobs.queue import enqueue, handler, sweep


def _endings(known: Catalogue, today: date) -> Iterator[Item]:
    for pk, end in upkeep.running_out(known, today).items():
        ends, stop = ("ended", "have stopped") if end < today else ("ends", "will stop")
        yield Item(
            f"The {known.calendars[pk].code} calendar {ends} with {end.year}, and its markets {stop}. Add years",
            reverse("admin:catalogue_calendar_change", args=[pk]),
            end - today <= DAY * 61,
        )


def _offers(known: Catalogue, today: date) -> Iterator[Item]:
    for each in upkeep.new_closures(known, today):
        filled = urlencode({"calendar": each.calendar_id, "date": each.date, "name": each.name})
        yield Item(
            f"New closure to add to the {each.calendar} calendar: {each.date:%-d %b %Y}, {each.name}",
            f"{reverse('admin:catalogue_holiday_add')}?{filled}",
            each.date - today <= DAY * 7,
        )


@queue
def calendars_to_tend(user: User, now: datetime) -> Iterator[Item]:
    known = catalogue()
    if user.role in DESK:
        yield from _endings(known, known.today(now))
    if user.role in EDITORS:
        yield from _offers(known, known.today(now))


@sweep
def queue_calendar_check(now: datetime) -> None:
    enqueue("calendars", now.date().isoformat(), now)


@handler("calendars")
def check_calendars(*, now: datetime) -> None:
    """Each is mailed once a month while it stands."""
    known = catalogue()
    today, editors = known.today(now), addresses_of(EDITORS)
    for item in (*_endings(known, today), *_offers(known, today)):
        send_once(
            f"{today:%Y-%m} {item.text[:80]}", editors, item.text, f"{item.text}.", now, item.url
        )
