"""The publication schedule: closes, holidays and roll dates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from assessments.catalogue.markets import Catalogue, Market
from assessments.catalogue.models import Holiday
from assessments.core.calendars import UncoveredYear, days
from assessments.core.periods import spoken


@dataclass(frozen=True)
class Occasion:
    date: date
    kind: str
    title: str
    codes: tuple[str, ...] = ()
    at: datetime | None = None

    @property
    def clock(self) -> str:
        return f"{self.at:%H:%M %Z}" if self.at else ""


def occasions(
    known: Catalogue, first: date, last: date, only: Sequence[Market] = ()
) -> list[Occasion]:
    """By date. Days past a calendar's last year are left out, since nobody knows them yet."""
    found = []
    for each in Holiday.objects.filter(date__range=(first, last), worked=False).select_related(
        "calendar"
    ):
        closed = tuple(m.code for m in only if _calendar_of(m, each.date) == each.calendar_id)
        if closed or not only:
            title = f"{each.name}: no {each.calendar} markets"
            found.append(Occasion(each.date, "holiday", title, closed))
    grouped: dict[tuple[date, str, str, datetime | None], list[str]] = defaultdict(list)
    for market in only or known.markets:
        if market.covered and (
            only
            or market.kind in ("assessed", "curve")
            or market.group.code in ("settlement", "benchmarks")
        ):
            try:
                for day in filter(market.is_due, days(first, last)):
                    close = market.close(day).astimezone(market.zone)
                    grouped[
                        day, "close", f"{market.group.name}, {market.frequency(day)}", close
                    ].append(market.code)
                    if roll := _roll(market, day):
                        grouped[day, "roll", f"{market.group.name}: {roll}", None].append(
                            market.code
                        )
            except UncoveredYear:
                continue
    found += [
        Occasion(day, kind, title, tuple(codes), at)
        for (day, kind, title, at), codes in grouped.items()
    ]
    return sorted(
        found,
        key=lambda each: (
            each.date,
            each.kind == "close",
            each.at.timestamp() if each.at else 0,
            each.title,
        ),
    )


def _calendar_of(market: Market, day: date) -> int | None:
    """An average keeps its market's days."""
    if market.parent and not market.parent.imported_on(day):
        return _calendar_of(market.parent, day)
    version = market.version_on(day)
    return version.calendar_id if version else None


def _roll(market: Market, day: date) -> str:
    version = market.version(day)
    if market.kind != "assessed" or not (
        version.strip or version.window in ("fifteenth", "two-month")
    ):
        return ""
    before = market.previous_due(day)
    if market.version_on(before) is None:
        return ""
    now, then = market.periods(day), market.periods(before)
    if now == then:
        return ""
    return (
        f"{'strip' if version.strip else 'delivery window'} becomes {', '.join(map(spoken, now))}"
    )
