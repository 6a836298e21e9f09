"""Whether a day's ten-column file exists yet, and whether it is whole."""

from datetime import date, datetime

from django.http import Http404

from assessments.core.calendars import DAY, days
from assessments.ledger import prices
from portal import feeds
from portal.accounts.entitlements import Access
from portal.completeness.status import statuses


def awaited(access: Access, day: date, now: datetime | None = None) -> list[str]:
    """The codes of the series that the day's file still waits for. Monday's covers the weekend."""
    return sorted(
        {
            each.market.code
            for covered in days(feeds.day_before(access.known, day) + DAY, day)
            for each in statuses(access.markets, covered, now)
            if not each.final
        }
    )


def headers(access: Access, day: date, now: datetime) -> dict[str, str]:
    """Ask before making the file, so that a release in between cannot pass it off as whole."""
    # A market east of the agency can publish while it is still yesterday here.
    if day > access.known.today(now) and not prices.in_force(access.markets, day, day).exists():
        raise Http404(f"There is no file for {day} yet: that day has not come.")
    waiting = awaited(access, day, now)
    whole = not waiting and now > feeds.cut_of(day)
    return {"Coalface-Complete": str(whole).lower(), "Coalface-Awaited": str(len(waiting))}
