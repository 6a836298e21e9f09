"""The daily file in the ten-column layout that trading systems load, and its dictionary."""

from datetime import UTC, date, datetime, time

from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import TruncDate
from django.db.models.lookups import GreaterThan

from assessments.catalogue.markets import Catalogue, Market
from assessments.core.calendars import DAY, FRIDAY
from assessments.core.errors import Refusal
from assessments.core.periods import period_of
from assessments.core.rolls import SHAPES
from assessments.intake.writing import csv_bytes
from assessments.ledger import prices
from assessments.ledger.models import Price, Release
from portal.accounts.entitlements import Access

COLUMNS = (
    "Code",
    "TS Type",
    "PT Code",
    "Date",
    "Value",
    "Fwd Period",
    "Diff Base Roll",
    "Year",
    "Cont Fwd",
    "Record Status",
)
LOW, HIGH, VALUE = 1, 2, 8
PRICE_TYPES = {
    LOW: "Low, or the price if it has no range",
    HIGH: "High, or the price if it has no range",
    VALUE: "The price, if it has or once had a range",
}
# The standard clocks' numbers. Loaders key on them, so they never change.
TIME_STAMPS = {
    "london-day": 1,
    "london-close": 2,
    "swap-close": 3,
    "us-day": 4,
    "us-close": 5,
    "curve": 6,
    "us-curve": 7,
}
_LENGTHS = ("month", "quarter", "year")


def has_file(known: Catalogue, day: date) -> bool:
    """Each weekday does, and each Saturday or Sunday that one of the agency's calendars works."""
    calendars = known.calendars.values()
    return day.weekday() <= FRIDAY or any(x.covers(day) and x.is_open(day) for x in calendars)


def day_before(known: Catalogue, day: date) -> date:
    """That of the file before this day's."""
    return next(day - DAY * gap for gap in (1, 2, 3) if has_file(known, day - DAY * gap))


def cut_of(day: date) -> datetime:
    """A correction after this moment is in the next file."""
    return datetime.combine(day, time(12), UTC)


def daily_file(access: Access, day: date) -> bytes:
    """The day's prices as first published, and what was corrected or came late since the last file.

    The cut is at noon UTC, before any close, so a file's corrections are fixed before its prices
    exist, and a correction is in exactly one file.
    """
    if not has_file(access.known, day):
        raise Refusal(f"There is no file for {day:%A}s. What happens at a weekend is in Monday's.")
    before = day_before(access.known, day)
    since, cut = cut_of(before), cut_of(day)
    late = Q(GreaterThan(TruncDate("published_at", tzinfo=UTC), F("date"))) & ~Q(method="imported")
    recent = Release.objects.filter(released_at__gt=since, released_at__lte=cut).values_list(
        "number", flat=True
    )
    own = Q(date__range=(before + DAY, day), revision=0)
    chosen = own | (Q(release__in=list(recent)) & (Q(revision__gt=0) | late))
    rows = prices.rows(Price.objects.filter(chosen).order_by("id"))
    ranged = _once_ranged([row for row in rows if row.revision])
    lines = []
    for row in rows:
        if access.sees(market := access.known.by_id[row.series_id]):
            lines += _lines(market, row, row.id in ranged)
    return csv_bytes(COLUMNS, lines, mark=False)


def _once_ranged(revised: list[prices.Row]) -> set[int]:
    """The ids of those that replace a price with a range, whose third line a loader still holds."""
    key = {name: OuterRef(name) for name in ("series", "date", "period")}
    earlier = Price.objects.filter(**key, revision__lt=OuterRef("revision"), low__isnull=False)
    found = Price.objects.filter(Exists(earlier), pk__in=[row.id for row in revised])
    return set(found.values_list("pk", flat=True))


def _lines(market: Market, row: prices.Row, once_ranged: bool) -> list[tuple[object, ...]]:
    code, forward, year = market.code, 0, 0
    if row.period:
        period = period_of(row.period)
        year = period.first.year
        forward = {"month": period.first.month, "quarter": (period.first.month + 2) // 3}.get(
            period.length or "", 0
        )
        code += f":{period.length}" if _lengths(market) else ""
    version = market.nearest_version(row.date)
    values = {LOW: row.value, HIGH: row.value}
    if row.low is not None:
        values = {LOW: row.low, HIGH: row.high}
    if row.low is not None or once_ranged:
        values[VALUE] = row.value
    stamp, status = market.clock(row.date).number if version else 0, "C" if row.revision else "N"
    return [
        (
            code,
            stamp,
            kind,
            f"{row.date:%d-%b-%Y}",
            value,
            forward,
            0,
            year,
            prices.strip_order(row.position)[1],
            status,
        )
        for kind, value in values.items()
    ]


def _lengths(market: Market) -> list[str]:
    """A strip has one code for each length, since April and Q4 would share a forward period."""
    if market.kind == "curve":
        return ["month", "quarter"]
    shapes = [SHAPES[version.strip] for version in market.versions if version.strip]
    return [
        length for index, length in enumerate(_LENGTHS) if any(shape[index] for shape in shapes)
    ]


def dictionary(access: Access) -> bytes:
    simulated = " (simulated)" * access.known.agency.simulated
    rows: list[tuple[object, ...]] = [
        (
            "Code",
            market.code + (f":{length}" if length else ""),
            market.name + (f", by {length}" if length else "") + simulated,
            market.unit,
        )
        for market in access.markets
        for length in _lengths(market) or [""]
    ]
    rows += [
        ("TS Type", clock.number, clock.description, "")
        for clock in sorted(access.known.clocks.values(), key=lambda clock: clock.number)
    ]
    rows += [("PT Code", number, meaning, "") for number, meaning in PRICE_TYPES.items()]
    rows += [
        (
            "Fwd Period",
            "0 to 12",
            "The number of the month or quarter; 0 for a year or a spot price",
            "",
        ),
        ("Diff Base Roll", 0, "Always 0: every price is outright", ""),
        ("Year", "YYYY", "The year of the period; 0 for a spot price", ""),
        ("Cont Fwd", "0 to 60", "The place in the strip, from 1; 0 outside a strip", ""),
        ("Record Status", "N", "New", ""),
        ("Record Status", "C", "Corrected; with no value, withdrawn", ""),
    ]
    return csv_bytes(("Column", "Id", "Meaning", "Unit"), rows, mark=False)
