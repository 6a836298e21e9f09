"""Weekly rail metrics, with four-week means and the same a year earlier."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from assessments.core.calendars import DAY
from assessments.core.money import mean
from freight.models import RailWeek

WEEK, YEAR = DAY * 7, DAY * 364
OTHERS = "All others"
Weeks = dict[date, Decimal]


@dataclass(frozen=True)
class Reading:
    """None stands where a week is missing: a mean of three weeks is not a mean of four."""

    railroad: str
    week_ending: date
    week: Fraction | None
    four_weeks: Fraction | None
    week_year_ago: Fraction | None
    four_weeks_year_ago: Fraction | None


def readings(metric: str, day: date) -> list[Reading]:
    """Each railroad's latest week on or before the day, if within a month of the newest of all."""
    reported = RailWeek.objects.filter(**{f"{metric}__isnull": False}, week_ending__lte=day)
    newest = reported.order_by("-week_ending").values_list("week_ending", flat=True).first()
    if newest is None:
        return []
    lines: dict[str, dict[int, Weeks]] = defaultdict(lambda: defaultdict(dict))
    recent = reported.filter(week_ending__gte=newest - YEAR - WEEK * 9).select_related("railroad")
    for row in recent.order_by("-railroad__listed", "railroad_id"):
        combined = metric == "coal_carloads" and not row.railroad.listed
        line = lines[OTHERS if combined else row.railroad.name]
        line[row.railroad_id][row.week_ending] = getattr(row, metric)
    return [
        Reading(
            name,
            last,
            *(_total(line.values(), end, count) for end in (last, last - YEAR) for count in (1, 4)),
        )
        for name, line in lines.items()
        if (last := max(map(max, line.values()))) >= newest - WEEK * 4
    ]


def _total(railroads: Iterable[Weeks], end: date, count: int) -> Fraction | None:
    """Over those that reported in the four weeks to `end`. A week that one missed is not zero."""
    means = [
        _mean(weeks, end, count)
        for weeks in railroads
        if any(_mean(weeks, end - WEEK * back, 1) is not None for back in range(4))
    ]
    known = [each for each in means if each is not None]
    return sum(known, Fraction(0)) if known and known == means else None


def _mean(weeks: Weeks, end: date, count: int) -> Fraction | None:
    # A publisher can move its reporting day, so a week is matched to within three days.
    values = [
        next(
            (
                weeks[day]
                for gap in (0, -1, 1, -2, 2, -3, 3)
                if (day := end - WEEK * back + DAY * gap) in weeks
            ),
            None,
        )
        for back in range(count)
    ]
    return None if None in values else mean(value for value in values if value is not None)
