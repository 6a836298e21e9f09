"""One source's answers for a whole group of markets, typed or pasted in a single pass."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import page, refusals_shown, staff_view
from assessments.access.roles import REPORTERS
from assessments.catalogue.markets import Market, catalogue
from assessments.core.errors import Refusal
from assessments.core.inputs import SURVEY
from assessments.core.rolls import Contract
from assessments.desk import drafts
from assessments.intake import entries
from assessments.intake.imports.plans import BadRows, Context
from assessments.intake.models import Company

OPT_OUT = "x"


@dataclass
class Cell:
    market: Market
    contract: Contract
    last: Decimal | None
    text: str = ""
    error: str = ""

    @property
    def name(self) -> str:
        return f"{self.market.code}|{self.contract.period}"

    def record(self) -> dict[str, str]:
        """60.50 is a price, 60/61 a buy and a sell, and x an opt-out."""
        answer = {"price": self.text}
        if self.text.lower() == OPT_OUT:
            answer = {"opt_out": "yes"}
        elif len(ends := re.split(r"\s*[/–-]\s*", self.text)) == 2 and all(ends):
            answer = {"buy": ends[0], "sell": ends[1]}
        return {"market": self.market.code, "delivery": self.contract.period, **answer}


@staff_view(REPORTERS)
def grid(request: HttpRequest, day: date) -> HttpResponse:
    # A weekly market is surveyed all week, so it is here on any day that its clock is running.
    due: dict[Market, date] = {}
    with refusals_shown(request):
        for market in catalogue().markets:
            upcoming = (
                market.next_due(day) if market.kind == "assessed" and market.covered else None
            )
            if upcoming and (upcoming == day or market.hours(upcoming).survey_from.date() <= day):
                due[market] = upcoming
    groups = list({market.group.code: market.group for market in due}.values())
    group = next(
        (each for each in groups if each.code == request.GET.get("group")), next(iter(groups), None)
    )
    markets = [market for market in due if market.group is group]
    last = {key: row.value for key, row in drafts.last_prices(day, markets).items()}
    rows = [[Cell(m, c, last.get((m.id, c.period))) for c in m.contracts(due[m])] for m in markets]
    if request.method == "POST":
        with refusals_shown(request):
            _save(request, day, [cell for row in rows for cell in row])
            return redirect(request.get_full_path())
    return page(
        request,
        "desk/grid.html",
        f"Survey grid, {day:%A %-d %B %Y}",
        day=day,
        groups=groups,
        group=group,
        rows=[(row, tuple(cell.contract.period for cell in row)) for row in rows],
        is_today=day == timezone.localdate(),
        companies=Company.objects.values_list("name", flat=True),
    )


def _save(request: HttpRequest, day: date, cells: list[Cell]) -> None:
    now, source, clock = (
        timezone.now(),
        request.POST.get("source", ""),
        request.POST.get("time", "").strip(),
    )
    for cell in cells:
        cell.text = request.POST.get(cell.name, "").strip()
    filled = [cell for cell in cells if cell.text]
    if not filled:
        raise Refusal("Type at least one answer.")
    is_today = now.astimezone(filled[0].market.zone).date() == day
    when = now.isoformat(" ", "seconds") if is_today and not clock else f"{day} {clock}"
    shared = {"source": source, "given_at": when, "channel": "phone"}
    context = Context(actor_of(request), now)
    try:
        entries.record(
            kind=SURVEY, records=[shared | cell.record() for cell in filled], context=context
        )
    except BadRows as bad:
        general = set()
        for problem in bad.problems:
            if problem.column in shared:
                general.add(
                    f"{'Source' if problem.column == 'source' else 'Time'}: {problem.explanation}"
                )
            else:
                filled[problem.row - 1].error = problem.explanation
        raise Refusal(" ".join(["Nothing was saved.", *sorted(general)])) from None
    messages.success(request, f"Answers from {source}: {context.plan.tally()}.")
