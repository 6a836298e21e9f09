"""One source's answers for a whole group of markets, typed or pasted in a single pass."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal, InvalidOperation

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.http import urlencode

from assessments.access.actors import actor_of
from assessments.access.pages import page, staff_view
from assessments.access.roles import REPORTERS
from assessments.catalogue.markets import Market, catalogue
from assessments.core.errors import Refusal
from assessments.core.inputs import SURVEY
from assessments.core.money import apart, is_beyond, working
from assessments.core.periods import spoken
from assessments.core.rolls import Contract
from assessments.desk import drafts
from assessments.desk.cases import on_worksheets
from assessments.desk.verdicts import try_inputs
from assessments.desk.views.wording import refusals_shown
from assessments.intake import entries
from assessments.intake.capture.shorthand import with_colon
from assessments.intake.imports import revisions
from assessments.intake.imports.plans import BadRows, Context
from assessments.intake.models import Input
from assessments.intake.models.inputs import live_inputs
from assessments.intake.views.entry import suggestions

OPT_OUT = "x"
_WARNED = 8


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

    def against_last(self, day: date) -> str:
        version, record = self.market.nearest_version(day), self.record()
        if self.last is None or version is None or version.far_band is None:
            return ""
        for name in ("price", "buy", "sell"):
            with suppress(InvalidOperation):
                value = Decimal(record.get(name, "")[:20])
                if (
                    value.is_finite()
                    and abs(value) < 10**12
                    and is_beyond(value, self.last, version.far_band)
                ):
                    return f"{apart(value, self.last)} the last price of {self.last}."
        return ""


@staff_view(REPORTERS)
def grid(request: HttpRequest, day: date) -> HttpResponse:
    # A weekly market is surveyed all week, so it is here on any day that its clock is running.
    due: dict[Market, date] = {}

    def note_if_running(market: Market) -> None:
        upcoming = market.next_due(day)
        running = upcoming and (upcoming == day or market.hours(upcoming).survey_from.date() <= day)
        if upcoming and running and market.contracts(upcoming):
            due[market] = upcoming

    with refusals_shown(request):
        known = catalogue()
        assessed = [each for each in known.markets if each.kind == "assessed" and each.covered]
        known.passing(assessed, note_if_running, day)
    groups = list({market.group.code: market.group for market in due}.values())
    group = next(
        (each for each in groups if each.code == request.GET.get("group")), next(iter(groups), None)
    )
    markets = [market for market in due if market.group is group]
    last = drafts.standing_prices(day, markets)
    rows = [[Cell(m, c, last.get((m.id, c.period))) for c in m.contracts(due[m])] for m in markets]
    if request.method == "POST" and "check" in request.POST:
        return JsonResponse(_warnings(request, day, [cell for row in rows for cell in row]))
    if request.method == "POST":
        with refusals_shown(request):
            _save(request, day, [cell for row in rows for cell in row])
            kept = request.GET.dict() | {"source": request.POST.get("source", "")}
            return redirect(f"{request.path}?{urlencode(kept)}")
    saved = _saved({market: due[market] for market in markets})
    return page(
        request,
        "desk/grid.html",
        f"Survey grid, {day:%A %-d %B %Y}",
        day=day,
        groups=groups,
        group=group,
        rows=rows,
        saved=saved,
        heard=sorted((name, len(cells)) for name, cells in saved.items()),
        is_today=day == timezone.localdate(),
        **suggestions(),
    )


def _saved(due: dict[Market, date]) -> dict[str, dict[str, str]]:
    """By source and cell, the latest answer on each market's worksheet, as it would be typed."""
    markets = {market.id: market for market in due}
    found: dict[str, dict[str, str]] = defaultdict(dict)
    sheets = on_worksheets({market: market.hours(day) for market, day in due.items()})
    answers = live_inputs().filter(sheets, kind=SURVEY).select_related("source")
    for item in answers.order_by("occurred_at", "id"):
        market = markets[item.market_id]
        figures = (item.price,) if item.buy is None else (item.buy, item.sell)
        text = "/".join(working(each) for each in figures if each is not None)
        period = item.delivery if market.strip(due[market]) else ""
        found[item.source.name][f"{market.code}|{period}"] = text or OPT_OUT
    return dict(found)


def _filled(request: HttpRequest, cells: list[Cell]) -> list[Cell]:
    for cell in cells:
        cell.text = request.POST.get(cell.name, "").strip()
    return [cell for cell in cells if cell.text]


def _shared(request: HttpRequest, day: date, market: Market, now: datetime) -> dict[str, str]:
    clock = with_colon(request.POST.get("time", ""))
    is_today = now.astimezone(market.zone).date() == day
    when = now.isoformat(" ", "seconds") if is_today and not clock else f"{day} {clock}"
    return {"source": request.POST.get("source", ""), "given_at": when, "channel": "phone"}


def _warnings(request: HttpRequest, day: date, cells: list[Cell]) -> dict[str, str]:
    """By cell, what is amiss with each answer typed so far. Nothing is saved."""
    now, filled, found = timezone.now(), _filled(request, cells), dict[str, str]()
    while filled:
        shared = _shared(request, day, filled[0].market, now)
        records = [shared | cell.record() for cell in filled]
        try:
            checked = entries.check(SURVEY, records, Context(actor_of(request), now))
            items = [revisions.unsaved(checked, index) for index in range(len(filled))]
            return found | _amiss(filled, items)
        except BadRows as bad:
            if any(problem.column in shared for problem in bad.problems):
                break
            found |= {filled[each.row - 1].name: each.explanation for each in bad.problems}
            filled = [cell for cell in filled if cell.name not in found]
        except Refusal:
            break
    # Until there is a source and a time, there is only the last price to go by.
    return found | {cell.name: said for cell in filled if (said := cell.against_last(day))}


def _amiss(cells: list[Cell], items: list[Input]) -> dict[str, str]:
    trials = zip(cells, try_inputs(items), strict=True)
    return {
        cell.name: " ".join(trial.warnings)
        for cell, trial in trials
        if trial.warnings and trial.verdict.reason != "opt-out"
    }


def _save(request: HttpRequest, day: date, cells: list[Cell]) -> None:
    if not (filled := _filled(request, cells)):
        raise Refusal("Type at least one answer.")
    now = timezone.now()
    shared, context = _shared(request, day, filled[0].market, now), Context(actor_of(request), now)
    try:
        stored = entries.record(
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
    messages.success(request, f"Answers from {shared['source']}: {context.plan.tally()}.")
    # A quick hand saves before the warning as it types has come.
    with suppress(Refusal):
        amiss = _amiss(filled, stored)
        for cell in [each for each in filled if each.name in amiss][:_WARNED]:
            name = f"{cell.market.name} {spoken(cell.contract.period)}".strip()
            messages.warning(request, f"{name}, {cell.text}: {amiss[cell.name]}")
