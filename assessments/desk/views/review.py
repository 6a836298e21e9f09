"""The editor's review: rulings first, then what needs a look, and the clean rest signed at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from assessments.access.actors import actor_of, user_of
from assessments.access.pages import page, staff_view
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.rights import Remit
from assessments.core.periods import spoken
from assessments.desk import scrutiny, signoff
from assessments.desk.drafts import Draft, State
from assessments.desk.models import Assessment
from assessments.desk.scorecards import scorecards
from assessments.desk.scrutiny import LARGE_MOVE_PERCENT, Scrutiny
from assessments.desk.views.home import filtered, tell
from assessments.desk.views.input_rows import rows_of
from assessments.desk.views.sketches import Sketch, sketch
from assessments.desk.views.wording import refusals_shown
from assessments.desk.views.worksheet import url_for

__all__ = ["LARGE_MOVE_PERCENT", "Entry", "review"]


@dataclass
class Entry:
    """One price in a row."""

    draft: Draft
    url: str
    change: Decimal | None
    concerns: list[str]
    blocked: bool
    price: Decimal | None = None
    period: str = ""


@dataclass
class MarketRow:
    """A market, with all of its strip."""

    market: Market
    prices: list[Scrutiny]

    @cached_property
    def entries(self) -> list[Entry]:
        return [
            Entry(
                each.draft,
                url_for(self.market, each.draft.row.date, each.draft.row.period),
                each.change,
                each.blockers + each.concerns,
                bool(each.blockers),
                each.figure.value,
                each.figure.period,
            )
            for each in self.prices
        ]

    @cached_property
    def lead(self) -> Scrutiny:
        """The contract that is pictured: the first that needs a look, or else the first."""
        return next((x for x in self.prices if x.blockers or x.concerns), self.prices[0])

    @property
    def sketch(self) -> Sketch:
        return sketch(self.lead)

    @property
    def sources(self) -> int:
        return min(each.sources for each in self.prices)

    @property
    def pull(self) -> tuple[str, Decimal] | None:
        pulls = (each.pull for each in self.prices if each.pull)
        return max(pulls, key=lambda pull: abs(pull[1]), default=None)

    @cached_property
    def concerns(self) -> list[str]:
        """Each is said once, with its contracts unless it is true of them all."""
        periods: dict[str, list[str]] = {}
        for entry in self.entries:
            for concern in entry.concerns:
                periods.setdefault(concern, []).append(spoken(entry.period))
        return [
            concern if len(named) >= len(self.prices) else f"{', '.join(named)}: {concern}"
            for concern, named in periods.items()
        ]

    @property
    def blocked(self) -> bool:
        return any(entry.blocked for entry in self.entries)

    @property
    def seen(self) -> str:
        """What its tick signs."""
        ready = (entry.draft for entry in self.entries if not entry.blocked)
        return " ".join(f"{self.market.code}|{x.contract.period}|{x.token}" for x in ready)


@staff_view(EDITORS)
def review(request: HttpRequest, day: date) -> HttpResponse:
    now, actor = timezone.now(), actor_of(request)
    found: list[Scrutiny] = []
    signed: list[Market] = []
    with refusals_shown(request):
        due = filtered(request, catalogue().due_on(day, ("assessed", "curve")))
        if request.method == "POST":
            ticked = [each.split("|") for each in " ".join(request.POST.getlist("sign")).split()]
            seen = {(each[0], each[1]): each[2] for each in ticked if len(each) == 3}
            markets = [market for market in due if any(market.code == code for code, _ in seen)]
            report = signoff.sign(actor=actor, day=day, markets=markets, now=now, seen=seen)
            tell(request, report, "Signed")
            return redirect(request.get_full_path())
        # The signed ones too, since a ruling on a price beneath one lapses its signature.
        waiting = _in_state(day, due, State.SUBMITTED, State.SIGNED)
        found = scrutiny.submitted(day, waiting, user_of(request).pk, now)
        signed = _in_state(day, due, State.SIGNED)
    remit = Remit(actor)
    for each in found:
        each.blockers += filter(None, [remit.obstacle(each.draft.market)])
    rows = [MarketRow(m, list(prices)) for m, prices in groupby(found, lambda x: x.draft.market)]
    return page(
        request,
        "desk/review.html",
        f"Review, {day:%A %-d %B %Y}",
        day=day,
        to_settle=_to_settle(request, (x for x in found if not remit.obstacle(x.draft.market))),
        attention=[row for row in rows if row.concerns],
        clean=[row for row in rows if not row.concerns],
        signed=len(signed),
        before_close=any(now < market.close(day) for market in signed),
    )


def _in_state(day: date, markets: list[Market], *states: str) -> list[Market]:
    ids = set(
        Assessment.objects.filter(date=day, state__in=states).values_list("series", flat=True)
    )
    return [market for market in markets if market.id in ids]


def _to_settle(request: HttpRequest, prices: Iterable[Scrutiny]) -> list[dict[str, Any]]:
    """Each price with a flag to rule on or a review to write. A ruling can do away with a review."""
    owing = [each for each in prices if each.draft.outcome.open_flags or each.draft.owed]
    flagged = [
        [row for row in rows_of(request, each.draft) if row.is_flagged]
        if each.draft.outcome.open_flags
        else []
        for each in owing
    ]
    sources = {row.item.source.id for rows in flagged for row in rows}
    cards = scorecards(sources, timezone.now()) if sources else {}
    return [
        {
            "price": each,
            "sketch": sketch(each),
            "url": url_for(each.draft.market, each.draft.row.date, each.draft.row.period),
            "to_rule": [(row, cards[row.item.source.id]) for row in rows],
        }
        for each, rows in zip(owing, flagged, strict=True)
    ]
