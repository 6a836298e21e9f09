"""One assessment's worksheet, and each step that can be taken on it."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.models import Event
from assessments.access.pages import back, has_role, page, staff_view, valid
from assessments.access.roles import EDITORS, REPORTERS
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.rights import Remit
from assessments.catalogue.wording import by_name
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.core.explanation import Judgement
from assessments.core.names import folded
from assessments.core.safeguards import without_each_group
from assessments.desk import cases, choices, drafts, judgement, rulings, signoff
from assessments.desk.charts import worksheet_chart
from assessments.desk.drafts import Draft
from assessments.desk.forms import AdjustmentForm, ChoiceForm, JudgementForm, RulingForm
from assessments.desk.scorecards import scorecards
from assessments.desk.views import home
from assessments.desk.views.input_rows import Row, rows_of
from assessments.desk.views.wording import refusals_shown
from assessments.intake.models import Input
from assessments.intake.models.inputs import live_inputs
from assessments.intake.views.entry import url_of
from assessments.ledger import prices
from assessments.ledger.formulas import terms
from assessments.ledger.shelf import LedgerShelf

__all__ = ["Row", "chart", "of_input", "url_for", "worksheet"]


def url_for(market: Market, day: date, period: str = "") -> str:
    return reverse("desk:worksheet", args=[day, market.code]) + (
        f"?period={period}" if period else ""
    )


def _drafts(code: str, day: date) -> list[Draft]:
    market = catalogue()[code]
    market.require_due(day)
    if not market.takes_inputs:
        raise Refusal(f"{market} is {market.kind}, so it has no worksheet.")
    return drafts.refresh(day, [market], timezone.now(), keep=False)


def _pick(request: HttpRequest, every: list[Draft]) -> Draft:
    """The contract asked for, or else the first that needs attention."""
    asked = [draft for draft in every if draft.contract.period == request.GET.get("period")]
    flagged = [draft for draft in every if draft.is_open and draft.row.open_flags]
    return (asked or flagged or every)[0]


@staff_view()
def worksheet(request: HttpRequest, day: date, code: str) -> HttpResponse:
    try:
        every = _drafts(code, day)
    except Refusal as refusal:
        messages.error(request, by_name(str(refusal)))
        return redirect(f"{reverse('admin:index')}?day={day}")
    draft = _pick(request, every)
    if request.method == "POST":
        with refusals_shown(request):
            _act(request, draft)
            return back(request, url_for(draft.market, day, draft.contract.period))
    return page(
        request,
        "desk/worksheet.html",
        f"{draft.market.name}, {day:%a %-d %B %Y}",
        **_context(request, draft, every),
    )


def _act(request: HttpRequest, draft: Draft) -> None:
    post, market, day = request.POST, draft.market, draft.row.date
    who: dict[str, Any] = {"actor": actor_of(request), "now": timezone.now()}
    token, note, step = post.get("token", ""), post.get("note", ""), post.get("do")
    here = {**who, "market": market, "day": day, "period": draft.contract.period, "token": token}
    seen = {(market.code, draft.contract.period): token}
    if step in ("submit", "sign"):
        take = signoff.submit if step == "submit" else signoff.sign
        report = take(**who, day=day, markets=[market], seen=seen)
        if report.refused:
            raise report.refused[0][1]
        home.tell(request, report, "Submitted" if step == "submit" else "Signed")
    elif step == "publish":
        home.publish(request, day, [market])
    elif step == "send-back":
        signoff.send_back(**here, note=note)
    elif step == "review":
        signoff.review(**here, note=note)
    elif step == "not-assessed":
        home.declare(request, day, [market], note)
    elif step in ("judge", "unjudge"):
        judgement.judge(
            **here, judgement=Judgement(**valid(JudgementForm(post))) if step == "judge" else None
        )
    elif step == "choose":
        choices.choose(**who, market=market, day=day, token=token, **valid(ChoiceForm(post)))
    elif step == "adjust":
        item = _input(post.get("input", ""))
        judgement.adjust(**who, item=item, token=token, **valid(AdjustmentForm(post)))
    elif (step or "").partition(":")[0] in ("accept", "exclude", "set-aside", "join", "part"):
        _rule(request, {**who, "token": token, "item": _input(post.get("input", ""))})


def _rule(request: HttpRequest, ruling: dict[str, Any]) -> None:
    step, _, other = request.POST["do"].partition(":")
    asked = valid(RulingForm(request.POST))
    if step in ("accept", "exclude"):
        rulings.rule(**ruling, accept=step == "accept", **asked)
        done = "accepted" if step == "accept" else "excluded"
        messages.success(request, f"{ruling['item'].reference} is {done}.")
    elif step == "set-aside":
        rulings.set_aside(**ruling, note=asked["note"])
    elif not (other := other or request.POST.get("other", "")):
        raise Refusal("Choose the trade that it is another report of.")
    else:
        decide = rulings.join if step == "join" else rulings.part
        decide(**ruling, other=_input(other), note=asked["note"])


def _input(pk: str) -> Input:
    return get_object_or_404(Input, pk=pk if pk.isdecimal() and len(pk) < 19 else 0)


def _context(request: HttpRequest, draft: Draft, every: list[Draft]) -> dict[str, Any]:
    market, day, case = draft.market, draft.row.date, draft.evidence.case
    step = request.POST.get("do")
    last = prices.latest([market], day - DAY).get(market.id, [])
    period = draft.figures[0].period if draft.figures else draft.contract.period
    previous = next((each.standing for each in last if each.row.period == period), None)
    before, value = previous.value if previous else None, draft.row.value
    rows = rows_of(request, draft)
    flagged = {row.item.source.id for row in rows if row.flags}
    cards = scorecards(flagged, timezone.now()) if flagged else {}
    made = draft.evidence.judgement
    may_work = draft.is_open and has_role(request, REPORTERS)
    obstacle = Remit(actor_of(request)).obstacle(market) if may_work else ""
    return {
        "draft": draft,
        "market": market,
        "day": day,
        "case": case,
        "every": every if len(every) > 1 else [],
        "rows": rows,
        "to_rule": [(row, cards[row.item.source.id]) for row in rows if row.is_flagged],
        "previous": previous,
        "change": None if before is None or value is None else value - before,
        "steps": [(each, terms(each.working)) for each in draft.outcome.steps],
        "sources": _sources(draft),
        "afterwards": _recorded_afterwards(draft),
        "wide_markets": choices.wide_markets(draft),
        "judgement_form": JudgementForm(
            request.POST if step == "judge" else None,
            initial={name: getattr(made, name) for name in JudgementForm.base_fields}
            if made
            else None,
        ),
        "events": Event.objects.filter(subject=draft.subject).select_related("user"),
        "before_close": timezone.now() < market.close(day),
        "may_escalate": has_role(request, REPORTERS),
        "obstacle": obstacle,
        "is_reporter": may_work and not obstacle,
        "is_editor": may_work and not obstacle and has_role(request, EDITORS),
    }


def _sources(draft: Draft) -> list[dict[str, Any]]:
    """Each group's share of the computed price, and how far it would move without them."""
    value = draft.outcome.value
    if value is None or draft.market.kind == "curve":
        return []
    book, recipe = LedgerShelf(draft.market.catalogue).book(), draft.recipe
    without = without_each_group(draft.evidence, recipe.of_edition(draft.outcome.edition), book)
    shares = {folded(share.company): share.share for share in draft.outcome.shares}
    found = [
        {
            "name": name,
            "share": shares.get(folded(name), 0),
            "price": price,
            "move": None if price is None else price - value,
        }
        for name, price in without.items()
    ]
    return sorted(found, key=lambda each: (-each["share"], each["name"]))


def _recorded_afterwards(draft: Draft) -> list[tuple[Input, str]]:
    """Inputs for a published day that its price never saw."""
    case = draft.evidence.case
    if draft.price is None or case is None:
        return []
    later = live_inputs().filter(cases.on_worksheets({draft.market: case.hours}))
    later = later.filter(recorded_at__gt=draft.price.published_at)
    return [(item, url_of(item.kind, item.pk)) for item in later]


@staff_view()
def chart(request: HttpRequest, day: date, code: str) -> HttpResponse:
    try:
        return HttpResponse(
            worksheet_chart(_pick(request, _drafts(code, day))), content_type="image/svg+xml"
        )
    except Refusal:
        raise Http404 from None


@staff_view()
def of_input(request: HttpRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(Input, pk=pk)
    market = catalogue().by_id[item.market_id]
    with refusals_shown(request):
        if day := market.worksheet_day(item.occurred_at):
            return redirect(url_for(market, day, item.delivery if market.strip(day) else ""))
        raise Refusal(f"{item} is on no worksheet: {market} has no methodology for that day.")
    return redirect("admin:index")
