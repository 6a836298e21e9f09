"""What the calendars need: more years, and closures announced since they were filled."""

from datetime import date
from functools import lru_cache

from django.apps import apps

from assessments.catalogue import closures
from assessments.catalogue.markets import Catalogue
from assessments.catalogue.models import Calendar, Holiday
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal

NOTICE = DAY * 183


def running_out(known: Catalogue, today: date) -> dict[int, date]:
    """By id, the last day of each calendar that ends within half a year, before a series on it."""
    ends = {pk: date(each.last_year, 12, 31) for pk, each in known.calendars.items()}
    near = {pk: end for pk, end in ends.items() if end - today <= NOTICE}
    return {
        version.calendar_id: end
        for market in (known.markets if near else ())
        for version in market.versions
        if (end := near.get(version.calendar_id))
        and (version.valid_to or date.max) > max(end, today - DAY)
    }


def new_closures(known: Catalogue, today: date) -> list[Holiday]:
    """Unsaved. Those of the next half year that the holidays package has, and we never had."""
    found = []
    for calendar in Calendar.objects.all():
        if (held := known.calendars.get(calendar.pk)) is None:
            continue
        years = max(today.year, calendar.first_year), min(today.year + 1, calendar.last_year)
        source = calendar.country, calendar.subdivision, calendar.exchange, tuple(calendar.weekend)
        found += [
            Holiday(calendar=calendar, date=day, name=name)
            for day, name in _published(*years, *source).items()
            if today <= day <= today + NOTICE and held.is_open(day)
        ]
    # One that an editor removed or moved is a decision, and is not offered again.
    edits = apps.get_model("catalogue", "HolidayHistory").objects
    had = set(edits.filter(date__in=[each.date for each in found]).values_list("calendar", "date"))
    return [each for each in found if (each.calendar_id, each.date) not in had]


@lru_cache(maxsize=64)
def _published(
    first: int, last: int, country: str, subdivision: str, exchange: str, weekend: tuple[str, ...]
) -> dict[date, str]:
    source = {"country": country, "subdivision": subdivision, "exchange": exchange}
    try:
        return closures.published(
            Calendar(first_year=first, last_year=last, weekend=list(weekend), **source)
        )
    except Refusal:
        # A later release of the package may no longer know the code.
        return {}
