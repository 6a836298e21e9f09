"""Reading the ledger: one row for each key, as it stands or as it was known at some moment."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Exists, OuterRef, Q, QuerySet

from assessments.catalogue.markets import Market
from assessments.core.calendars import UncoveredYear
from assessments.ledger.models import Price, Release

COLUMNS = (
    *("code", "date", "period", "position", "value", "low", "high", "unit"),
    *("revision", "status", "method", "published_at"),
)
AVERAGES = ("week", "month", "quarter")
_LENGTHS = {"": 0, "month": 1, "quarter": 2, "year": 3}


class Row(NamedTuple):
    """A price without its explanation: far lighter than a model instance."""

    id: int
    series_id: int
    date: date
    period: str
    position: str
    value: Decimal | None
    low: Decimal | None
    high: Decimal | None
    revision: int
    status: str
    method: str
    published_at: datetime
    release_id: int

    def public(self, market: Market) -> dict[str, Any]:
        """The price row of CSV files and the API. Prices are text."""
        figures = (
            None if each is None else f"{each:f}" for each in (self.value, self.low, self.high)
        )
        values = (
            *(
                market.code,
                self.date.isoformat(),
                self.period,
                self.position,
                *figures,
                market.unit,
            ),
            *(self.revision, self.status, self.method, timestamp(self.published_at)),
        )
        return dict(zip(COLUMNS, values, strict=True))


def timestamp(moment: datetime) -> str:
    """To the microsecond, so that it can be given back as an as-of time."""
    return moment.astimezone(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")


def strip_order(position: str) -> tuple[int, int]:
    """Months, then quarters, then years."""
    length, _, number = position.partition("-")
    return _LENGTHS[length], int(number or 0)


@dataclass(frozen=True)
class Horizon:
    """The ledger as it stood at one release, with the corrections made since.

    Redoing a price or a report must not bring in anything else that was learned after it.
    """

    release: int
    corrections: tuple[int, ...] = ()

    @classmethod
    def corrected(cls, release: int) -> "Horizon":
        since = Release.objects.filter(kind=Release.Kind.CORRECTION, number__gt=release)
        return cls(release, tuple(since.values_list("number", flat=True)))

    @classmethod
    def at(cls, moment: datetime | None) -> "Horizon":
        """What was known at a moment, with nothing since; or with no moment, what is known now."""
        if moment is None:
            return cls(newest_release())
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT number FROM ledger_release WHERE released_at <= %s "
                "ORDER BY released_at DESC, number DESC LIMIT 1",
                [moment],
            )
            return cls(*cursor.fetchone() or [0])

    def condition(self) -> Q:
        return Q(release_id__lte=self.release) | Q(release_id__in=self.corrections)

    def sql(self) -> str:
        listed = ",".join(str(int(number)) for number in self.corrections)
        return f"(release_id <= {int(self.release)} OR release_id = ANY('{{{listed}}}'))"


def newest_release() -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT max(number) FROM ledger_release")
        return cursor.fetchone()[0] or 0


def in_force(
    markets: Iterable[Market],
    first: date | None = None,
    last: date | None = None,
    horizon: Horizon | None = None,
) -> QuerySet[Price]:
    """The latest revision of each key, in key order."""
    known = Price.objects.filter(horizon.condition()) if horizon else Price.objects.all()
    prices = known.filter(series_id__in=[market.id for market in markets])
    for lookup, bound in (("date__gte", first), ("date__lte", last)):
        if bound is not None:
            prices = prices.filter(**{lookup: bound})
    return without_superseded(prices, known).order_by("series_id", "date", "period")


def without_superseded(prices: QuerySet[Price], known: QuerySet[Price]) -> QuerySet[Price]:
    # Few prices are ever revised, and "revision > 0" lets a small index find those that are.
    key = {name: OuterRef(name) for name in ("series_id", "date", "period")}
    return prices.filter(
        ~Exists(known.filter(**key, revision__gt=OuterRef("revision")).filter(revision__gt=0))
    )


def rows(prices: QuerySet[Price]) -> list[Row]:
    return list(map(Row._make, prices.values_list(*Row._fields)))


def leading(market: Market, prices: QuerySet[Price]) -> list[Row]:
    """One row a day that has a value: the spot price, or the strip's first position."""
    return rows(prices.filter(position__in=leading_positions(market), value__isnull=False))


def history(
    market: Market,
    first: date | None = None,
    last: date | None = None,
    horizon: Horizon | None = None,
) -> list[tuple[date, Decimal]]:
    """Only the dates and values of the leading price, which for a long series is much quicker."""
    known = horizon.sql() if horizon else "true"
    query = f"""
        SELECT date, value FROM ledger_price AS p
        WHERE series_id = %s AND date BETWEEN %s AND %s AND position = ANY(%s) AND {known}
        AND value IS NOT NULL AND NOT EXISTS (
            SELECT FROM ledger_price WHERE (series_id, date, period) = (p.series_id, p.date, p.period)
            AND revision > p.revision AND revision > 0 AND {known})
        ORDER BY date, period"""
    with connection.cursor() as cursor:
        span = (first or date.min, last or date.max)
        cursor.execute(query, [market.id, *span, list(leading_positions(market))])
        return list(cursor.fetchall())


def leading_positions(market: Market) -> set[str]:
    return {market.first_position(version.valid_from) for version in market.versions} or {""}


def averaged(market: Market, length: str) -> Market:
    """The series whose prices make this one's published average: a joint index's month is of its weeks."""
    official = market.catalogue.by_code.get(f"{market.code}.avg-{length}")
    return (official and official.parent) or market


def averages(
    market: Market,
    length: str,
    first: date | None,
    last: date | None,
    horizon: Horizon | None = None,
) -> Iterator[Row]:
    """The rows of `means.by_period`."""
    from assessments.ledger.means import by_period

    return (row for row, _ in by_period(market, length, first, last, horizon))


@dataclass(frozen=True)
class Latest:
    """A series' price on its last day, and its change against the same contract."""

    market: Market
    row: Row
    before: Row | None

    @property
    def standing(self) -> Row | None:
        """What the next day's change is against: this price, or if it is withdrawn the one before."""
        return self.before if self.row.value is None else self.row

    @property
    def change(self) -> Decimal | None:
        if self.before is None or self.before.value is None or self.row.value is None:
            return None
        return self.row.value - self.before.value

    def against(self, earlier: Iterable["Latest"]) -> "Latest":
        """The same price, with its change taken from an earlier day's strip."""
        stood = {row.period: row for each in earlier if (row := each.standing)}
        return Latest(self.market, self.row, _earlier(self.market, self.row, stood))


# From a series' last day back to the one before it on which nothing stands withdrawn.
# Older data can hold an imported value for a day that has not come, which is never the latest.
_LAST_TWO_DAYS = f"""
    SELECT {", ".join(f"p.{name}" for name in Row._fields)}
    FROM unnest(%(series)s::bigint[]) AS s(id),
    LATERAL (SELECT max(date) AS day FROM ledger_price
             WHERE series_id = s.id AND date <= %(day)s AND {{known}}
             AND (date <= current_date + 1 OR method <> 'imported')) AS last,
    LATERAL (SELECT max(day) AS day FROM (
             SELECT date AS day FROM ledger_price AS b
             WHERE series_id = s.id AND date < last.day AND {{known}} AND NOT EXISTS (
                 SELECT FROM ledger_price AS w
                 WHERE series_id = s.id AND date = b.date AND revision > 0 AND value IS NULL
                 AND {{known}} AND NOT EXISTS (
                     SELECT FROM ledger_price WHERE series_id = s.id AND date = w.date
                     AND period = w.period AND revision > w.revision AND {{known}}) OFFSET 0)
             ORDER BY date DESC LIMIT 1) AS whole) AS before,
    LATERAL (SELECT * FROM ledger_price WHERE series_id = s.id AND {{known}}
             AND date >= coalesce(before.day, '-infinity') AND date <= last.day OFFSET 0) AS p
"""


def latest(
    markets: Iterable[Market], day: date = date.max, horizon: Horizon | None = None
) -> dict[int, list[Latest]]:
    """By series id, in strip order. It costs the same however long the history is."""
    by_id = {market.id: market for market in markets}
    with connection.cursor() as cursor:
        query = _LAST_TWO_DAYS.format(known=horizon.sql() if horizon else "true")
        cursor.execute(query, {"series": list(by_id), "day": day})
        found = sorted(map(Row._make, cursor.fetchall()))
    days: dict[int, dict[date, dict[str, Row]]] = {}
    for row in found:
        days.setdefault(row.series_id, {}).setdefault(row.date, {})[row.period] = row
    result = {}
    for series_id, by_day in days.items():
        last = by_day.pop(max(by_day))
        before = _standing(by_day)
        ordered = sorted(last.values(), key=lambda row: (strip_order(row.position), row.period))
        result[series_id] = [
            Latest(by_id[series_id], row, _earlier(by_id[series_id], row, before))
            for row in ordered
        ]
    return result


def _standing(by_day: dict[date, dict[str, Row]]) -> dict[str, Row]:
    """The last day's prices, with each withdrawn one giving way to the last that stands."""
    found: dict[str, Row] = {}
    for _, strip in sorted(by_day.items()):
        stands = {period: row for period, row in strip.items() if row.value is not None}
        if stands:
            found = {period: found[period] for period in strip.keys() & found.keys()} | stands
    return found


def _earlier(market: Market, row: Row, before: dict[str, Row]) -> Row | None:
    if row.position or len(before) != 1:
        return before.get(row.period)
    # An average's period is new each time, so it is held against the last average.
    (last,) = before.values()
    with suppress(UncoveredYear):
        if not row.period and market.contracts_behind(row.date) != market.contracts_behind(
            last.date
        ):
            return None
    return last
