"""Where each series stands on a day that it is due."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime

from django.utils import timezone

from assessments.catalogue.markets import Market
from assessments.core.calendars import DAY, UncoveredYear
from assessments.core.periods import spoken
from assessments.ledger import prices
from assessments.ledger.models import NotAssessed

STATES = PUBLISHED, PARTIAL, AWAITED, NOT_ASSESSED = (
    "published",
    "partial",
    "awaited",
    "not-assessed",
)


@dataclass(frozen=True)
class Status:
    market: Market
    day: date
    state: str
    reason: str
    # The contracts of a strip that have no price.
    lacks: list[str]
    # Nothing more is to come, short of a correction.
    final: bool

    @property
    def due_at(self) -> datetime:
        return self.market.close(self.day)

    @property
    def next_due(self) -> date | None:
        """None if the series or its calendar ends first."""
        with suppress(UncoveredYear):
            return self.market.next_due(self.day + DAY)
        return None


def statuses(markets: Iterable[Market], day: date, now: datetime | None = None) -> list[Status]:
    """Of those that are due on the day."""
    now = now or timezone.now()
    ours = [market for market in markets if market.covered]
    due = ours[0].catalogue.due_among(ours, day) if ours else []
    declared = NotAssessed.objects.filter(series__in=[market.id for market in due], date=day)
    reasons = dict(declared.values_list("series", "reason"))
    out: dict[int, dict[str, bool]] = defaultdict(dict)
    for series_id, period, value in prices.in_force(due, day, day).values_list(
        "series", "period", "value"
    ):
        out[series_id][period] = value is not None
    return [_status(market, day, out[market.id], reasons.get(market.id), now) for market in due]


def unpriced(market: Market, day: date, out: Iterable[str]) -> list[str]:
    """The periods that are due and have no row. Only a strip can be out in part."""
    held, strip = set(out), [each.period for each in market.contracts(day) if each.position]
    return [period for period in strip if period not in held] if strip else [""] * (not held)


def _status(
    market: Market, day: date, out: dict[str, bool], declared: str | None, now: datetime
) -> Status:
    """`out` says of each period that has a row whether its price stands."""
    missing = unpriced(market, day, out)
    withdrawn = [period for period, stands in out.items() if not stands]
    is_answered, is_priced = not missing or declared is not None, any(out.values())
    causes = []
    if missing:
        why = "Not yet published." if declared is None else declared
        causes.append(_about(missing if out else [], why))
    if withdrawn:
        causes.append(_about(withdrawn if market.strip(day) else [], "Withdrawn by a correction."))
    state = NOT_ASSESSED if is_answered else AWAITED
    if is_priced:
        state = PARTIAL if causes else PUBLISHED
    lacks = [period for period in (*missing, *withdrawn) if period]
    # Until the close, an editor can lift a declaration and publish as usual.
    final = is_answered and (not missing or market.close(day) <= now)
    return Status(market, day, state, " ".join(causes), lacks, final)


def _about(periods: list[str], cause: str) -> str:
    return f"{', '.join(map(spoken, periods))}: {cause}" if periods else cause


def ended_on(market: Market, today: date) -> date | None:
    """Its last day, once that has passed."""
    return market.ends_on if market.ends_on and market.ends_on < today else None
