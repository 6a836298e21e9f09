"""What the catalogue and the editors say of stored values, for a book."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property

from assessments.catalogue.markets import Catalogue, Market
from assessments.core import book, outside
from assessments.core.calendars import UncoveredYear
from assessments.core.periods import Period
from assessments.core.reading import Point
from assessments.ledger.models import UNADOPTED, Confirmation, Price, Release

# A price's code, date, period and revision.
Revision = tuple[str, date, str, int]


def counts_on(market: Market, day: date) -> bool:
    """Where a series has a calendar, only a value on a due day enters a mean or a derived price."""
    try:
        return market.is_due(day) or market.schedule(day) is None
    except UncoveredYear:
        return True


def outside_terms(market: Market, day: date) -> outside.Terms | None:
    if not market.imported_on(day):
        return None
    version, is_open = market.nearest_version(day), True
    if version:
        calendar = market.catalogue.calendars[version.calendar_id]
        is_open = (
            calendar.is_open(day) if calendar.covers(day) else day.weekday() not in calendar.weekend
        )
    band = version.doubt_band if version else None
    return outside.Terms(is_open, band, market.series.may_be_negative)


class DueDays(book.Watch):
    """Enough for a mean of published values, which takes an outside series as it is."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue

    def counts(self, code: str, day: date) -> bool:
        return counts_on(self.catalogue[code], day)


class LedgerWatch(DueDays):
    """Editors' decisions are read only when they are needed, and then once."""

    def __init__(self, catalogue: Catalogue, unadopted: bool = False) -> None:
        """With `unadopted` it serves a correction, whose approval is a word for any revised value."""
        super().__init__(catalogue)
        self.unadopted = unadopted
        self._vouched_for: set[Revision] = set()

    def outside(self, code: str, day: date) -> outside.Terms | None:
        market = self.catalogue.by_code.get(code)
        return outside_terms(market, day) if market else None

    def carries_late(self, code: str, day: date) -> bool:
        market = self.catalogue.by_code.get(code)
        version = market and market.nearest_version(day)
        return bool(version and version.carry_late)

    def is_carried(self, code: str, span: Period) -> bool:
        return any(each == code and span.first <= day <= span.last for each, day in self._carried)

    def is_confirmed(self, point: Point) -> bool:
        key = (point.code, point.date, point.period, point.revision)
        if self.unadopted and point.revision and self._revised.get(key[:3]) == point:
            return True
        return key in self._vouched_for or key in self._confirmed

    def as_revised(self, point: Point) -> Point:
        later = self._revised.get((point.code, point.date, point.period))
        return later if later and later.revision > point.revision else point

    @cached_property
    def _revised(self) -> dict[tuple[str, date, str], Point]:
        rows = Price.objects.filter(revision__gt=0, explanation__has_key=UNADOPTED).order_by("id")
        fields = ("series__code", "date", "period", "position", "revision", "value", "method")
        return {row[:3]: Point(*row) for row in rows.values_list(*fields)}

    def vouch_for(self, keys: Iterable[Revision]) -> None:
        self._vouched_for.update(keys)

    @cached_property
    def _carried(self) -> set[tuple[str, date]]:
        return set(Confirmation.objects.filter(price=None).values_list("series__code", "date"))

    @cached_property
    def _confirmed(self) -> set[Revision]:
        """Two people have already agreed to a value that a correction gave."""
        key = ("series__code", "date", "period", "revision")
        confirmed = Price.objects.filter(pk__in=Confirmation.objects.values("price"))
        corrections = Release.objects.filter(kind=Release.Kind.CORRECTION)
        given = Price.objects.filter(release__in=corrections, trace=None)
        return set(confirmed.values_list(*key).union(given.values_list(*key)))
