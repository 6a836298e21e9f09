"""The editor's review: what needs a look comes first, and the clean rest is signed at once."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import page, refusals_shown, staff_view
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import Market, catalogue
from assessments.core.explanation import BASES
from assessments.desk import drafts, signoff
from assessments.desk.drafts import Draft, State
from assessments.desk.models import Assessment
from assessments.desk.views.home import filtered, tell
from assessments.desk.views.worksheet import url_for

LARGE_MOVE_PERCENT = 3


@dataclass
class Entry:
    draft: Draft
    url: str
    change: Decimal | None
    concerns: list[str]
    blocked: bool


@staff_view(EDITORS)
def review(request: HttpRequest, day: date) -> HttpResponse:
    now = timezone.now()
    submitted = set(
        Assessment.objects.filter(date=day, state=State.SUBMITTED).values_list("series", flat=True)
    )
    entries: list[Entry] = []
    with refusals_shown(request):
        due = filtered(request, catalogue().due_on(day, ("assessed", "curve")))
        if request.method == "POST":
            ticked = [each.split("|") for each in request.POST.getlist("sign")]
            seen = {(each[0], each[1]): each[2] for each in ticked if len(each) == 3}
            markets = [market for market in due if any(market.code == code for code, _ in seen)]
            tell(
                request,
                signoff.sign(actor=actor_of(request), day=day, markets=markets, now=now, seen=seen),
                "Signed",
            )
            return redirect(request.get_full_path())
        entries = _entries(request, day, [market for market in due if market.id in submitted])
    return page(
        request,
        "desk/review.html",
        f"Review, {day:%A %-d %B %Y}",
        day=day,
        attention=sorted(
            (each for each in entries if each.concerns), key=lambda each: not each.blocked
        ),
        clean=[each for each in entries if not each.concerns],
    )


def _entries(request: HttpRequest, day: date, markets: list[Market]) -> list[Entry]:
    last = drafts.standing_prices(day, markets)
    entries = []
    for draft in drafts.refresh(day, markets, timezone.now()):
        if draft.row.state != State.SUBMITTED or not draft.figures:
            continue
        figure, row = draft.figures[0], draft.row
        before = last.get((draft.market.id, figure.period))
        change = None if before is None else figure.value - before
        blockers = [f"{flag.reference} is flagged {flag.flag}" for flag in draft.outcome.open_flags]
        blockers += [f"Needs a {each.name} review: {each.detail}" for each in draft.owed]
        blockers += ["Your own work"] * (request.user.pk in (row.submitted_by_id, row.judged_by_id))
        concerns = [*blockers, *draft.outcome.warnings]
        if before and change and abs(change / before) * 100 > LARGE_MOVE_PERCENT:
            concerns.append(f"Moves {change / before:+.1%}")
        if made := draft.evidence.judgement:
            concerns.append(f"Judgement ({BASES[made.basis].lower()}): {made.rationale}")
        case = draft.evidence.case
        if case and (case.choices or any(item.adjustment for item in case.inputs)):
            concerns.append("Judgement: an adjusted deal or a chosen value")
        entries.append(
            Entry(draft, url_for(draft.market, day, row.period), change, concerns, bool(blockers))
        )
    return entries
