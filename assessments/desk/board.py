"""The desk at a glance: each market due on a day, its state, and what blocks it."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Count, Q, Sum

from assessments.catalogue.markets import Catalogue, Market
from assessments.core.calendars import DAY, UncoveredYear
from assessments.desk import drafts
from assessments.desk.drafts import State
from assessments.desk.models import OPEN_STATES, Assessment
from assessments.ledger import prices
from assessments.ledger.models import NotAssessed

_PROGRESS: list[str] = [State.DRAFT, State.SUBMITTED, State.SIGNED, State.PUBLISHED]
_NEXT = {
    State.DRAFT.value: "To submit",
    State.SUBMITTED.value: "To sign",
    State.SIGNED.value: "To publish",
}


@dataclass
class Line:
    """A strip is as far on as its least advanced contract, and shows its first one's price."""

    market: Market
    close: datetime
    contracts: int
    state: str = State.DRAFT.value
    value: Decimal | None = None
    change: Decimal | None = None
    rung: str = ""
    inputs: int = 0
    blockers: list[str] = field(default_factory=list)
    missing_types: list[str] = field(default_factory=list)

    @property
    def is_open(self) -> bool:
        return self.state in OPEN_STATES

    @property
    def closes(self) -> str:
        return f"{self.close:%H:%M %Z}"

    @property
    def next_step(self) -> str:
        return _NEXT.get(self.state, "")


def default_day(known: Catalogue, now: datetime) -> date:
    """Today, or at a weekend or on a holiday the last day that had any market."""
    assessed = [market for market in known.markets if market.kind == "assessed" and market.covered]
    today = min(
        (now.astimezone(zone).date() for zone in {m.zone for m in assessed}),
        default=known.today(now),
    )
    with suppress(UncoveredYear):
        for day in (today - DAY * gap for gap in range(7)):
            if known.due_among(assessed, day):
                return day
    return today


def lines(day: date, markets: Sequence[Market], now: datetime) -> list[Line]:
    """Only markets whose inputs changed are drafted again, so an unchanged desk costs six queries."""
    stamps = drafts.current_stamps(day, markets)
    rows = _rows(day)
    stale = [
        m
        for m in markets
        if stamps.get(m.id, "") != next((r.stamp for r in rows[m.id].values()), "")
    ]
    if stale:
        drafts.refresh(day, stale, now)
        rows = _rows(day)
    declared = set(NotAssessed.objects.filter(date=day).values_list("series_id", flat=True))
    markets = [m for m in markets if m.kind != "curve" or m.id in stamps]
    latest = prices.latest(markets, day)
    return [_line(m, day, rows[m.id], latest.get(m.id, []), m.id in declared) for m in markets]


def earlier_open_days(day: date) -> list[dict[str, object]]:
    """Days on which work was begun and not finished."""
    begun = Q(input_count__gt=0) | ~Q(state=State.DRAFT)
    unfinished = Assessment.objects.filter(begun, state__in=OPEN_STATES, date__lt=day)
    by_day = unfinished.values("date").annotate(
        markets=Count("series", distinct=True), flags=Sum("open_flags")
    )
    return [dict(row) for row in by_day.order_by("-date")[:6]]


def _rows(day: date) -> dict[int, dict[str, Assessment]]:
    rows: dict[int, dict[str, Assessment]] = defaultdict(dict)
    for row in Assessment.objects.filter(date=day).defer("judgement", "choices"):
        rows[row.series_id][row.period] = row
    return rows


def _line(
    market: Market,
    day: date,
    rows: dict[str, Assessment],
    latest: list[prices.Latest],
    declared: bool,
) -> Line:
    periods = [contract.period for contract in market.contracts(day)]
    line = Line(market, market.close(day).astimezone(market.zone), len(periods))
    line.inputs = sum(row.input_count for row in rows.values())
    last = {each.row.period: each for each in latest}
    if market.kind == "curve":
        last = {"": latest[0]} if latest else {}
    out = {period for period, each in last.items() if each.row.date == day}
    waiting = [
        rows.get(period) or Assessment(cause="No inputs yet")
        for period in periods
        if period not in out
    ]
    first = last.get(periods[0])
    if first and periods[0] in out:
        line.value, line.change, line.rung = first.row.value, first.change, first.row.method
    elif (row := rows.get(periods[0])) and not declared:
        line.value, line.rung = row.value, row.rung
        before = first.standing.value if first and first.standing else None
        if before is not None and row.value is not None:
            line.change = row.value - before
    if not waiting or declared:
        line.state = State.NOT_ASSESSED.value if waiting else State.PUBLISHED.value
        return line
    line.state = str(min((row.state for row in waiting), key=_PROGRESS.index))
    line.missing_types = waiting[0].missing_types if line.inputs else []
    line.blockers = _blockers(waiting, line)
    return line


def _blockers(waiting: list[Assessment], line: Line) -> list[str]:
    if not line.inputs and all(row.value is None and not row.stamp for row in waiting):
        return ["No inputs yet"]
    found = []
    if flags := sum(row.open_flags for row in waiting):
        found.append(f"{flags} open flag{'s' * (flags > 1)}")
    if unpriced := [row for row in waiting if row.value is None]:
        share = f" for {len(unpriced)} of {line.contracts}" if line.contracts > 1 else ""
        found.append(f"Needs judgement{share}. {unpriced[0].cause}")
    reviews = dict.fromkeys(name for row in waiting for name in row.reviews)
    found += [f"{name.capitalize()} review" for name in reviews]
    return found + list(dict.fromkeys(row.setback for row in waiting if row.setback))
