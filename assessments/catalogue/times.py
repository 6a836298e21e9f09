"""What is settled about a calendar or a clock once prices have been made on it."""

from datetime import date

from django.db.models import Max, QuerySet

from assessments.catalogue.models import Calendar, Clock, Series

# Prices replay on their clock's zone and their calendar's week, so these cannot be edited after.
SETTLED_IN_A_CALENDAR = ("weekend",)
SETTLED_IN_A_CLOCK = ("zone", "closes", "opens", "trading_from", "trading_to", "curves_wait")


def _ours_on(row: Calendar | Clock) -> QuerySet[Series]:
    where = (
        {"versions__calendar": row} if isinstance(row, Calendar) else {"versions__clock": row.code}
    )
    ids = Series.objects.filter(**where).values("pk")
    return Series.objects.filter(pk__in=ids).exclude(kind=Series.Kind.OUTSIDE)


def last_priced(row: Calendar | Clock) -> date | None:
    """The last day for which one of the agency's own series on it has a price."""
    last: date | None = _ours_on(row).aggregate(last=Max("prices__date"))["last"]
    return last
