"""The desk, and the steps that it takes for many markets at once."""

from datetime import date

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessments.access.actors import actor_of, user_of
from assessments.access.pages import back, has_role, page, staff_view
from assessments.access.roles import EDITORS, REPORTERS
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.rights import Remit
from assessments.catalogue.wording import by_name
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.desk import board, calls, declarations, judgement, publishing, queues, signoff
from assessments.desk.models import Holdup
from assessments.desk.views.wording import refusals_shown
from assessments.jobs.queue import enqueue

_NAMED = 4
BLOCKED = "blocked"


def filtered(request: HttpRequest, markets: list[Market]) -> list[Market]:
    """By the `region` and `mine` of the query string."""
    if region := request.GET.get("region"):
        markets = [market for market in markets if market.group.region == region]
    if request.GET.get("mine"):
        assigned = Remit(actor_of(request)).assigned
        markets = [market for market in markets if market.id in assigned]
    return markets


def tell(request: HttpRequest, report: signoff.Report, verb: str) -> None:
    if report.done or not report.refused:
        count = len(report.done)
        what = by_name(str(report.done[0])) if count == 1 else f"{count} assessments"
        messages.success(request, f"{verb} {what}.")
    tell_held(request, [str(refusal) for _, refusal in report.refused])


def tell_held(request: HttpRequest, reasons: list[str]) -> None:
    if reasons:
        more = f" And {len(reasons) - _NAMED} more." if len(reasons) > _NAMED else ""
        messages.warning(request, by_name(" ".join(reasons[:_NAMED])) + more)


@staff_view()
def home(request: HttpRequest) -> HttpResponse:
    now, known = timezone.now(), catalogue()
    due, lines = [], []
    day = known.today(now)
    with refusals_shown(request):
        day = _chosen_day(request) or board.default_day(known, now)
        due = known.due_on(day, ("assessed", "curve"))
        lines = board.lines(day, filtered(request, due), now)
    for line in lines:
        line.blockers = [by_name(each, known) for each in line.blockers]
    holdup = Holdup.objects.filter(date=day).first()
    sheets = reverse("desk:worksheet", args=[day, "-"]).removesuffix("-/")
    return page(
        request,
        "desk/home.html",
        f"Desk, {day:%A %-d %B %Y}",
        day=day,
        previous=day - DAY,
        following=day + DAY,
        lines=[line for line in lines if _is_shown(line, request.GET.get("state", ""))],
        total=len(lines),
        sheets=sheets,
        counts=[
            (state, sum(_is_shown(line, state) for line in lines))
            for state in (*board.State.values, BLOCKED)
        ],
        regions=sorted({market.group.region for market in due}),
        earlier=board.earlier_open_days(day),
        causes=holdup.causes if holdup else [],
        waiting=queues.waiting_for(user_of(request), now),
        is_reporter=has_role(request, REPORTERS),
        is_editor=has_role(request, EDITORS),
        before_close=any(line.state == "signed" and now < line.close for line in lines),
    )


def _is_shown(line: board.Line, state: str) -> bool:
    return bool(line.blockers) if state == BLOCKED else state in ("", line.state)


def _chosen_day(request: HttpRequest) -> date | None:
    if not (text := request.GET.get("day")):
        return None
    try:
        if 1900 <= (day := date.fromisoformat(text)).year < 2100:
            return day
    except ValueError:
        pass
    raise Refusal(f"{text!r} is not a day such as 2024-03-15.")


@staff_view(REPORTERS)
@require_POST
def act(request: HttpRequest, day: date) -> HttpResponse:
    actor, now, step = actor_of(request), timezone.now(), request.POST.get("do")
    with refusals_shown(request):
        due = filtered(request, catalogue().due_on(day, ("assessed", "curve")))
        ticked = [market for market in due if market.code in request.POST.getlist("market")]
        if step in ("unchanged", "not-assessed", "submit") and not ticked:
            raise Refusal("Tick some markets first.")
        if step in ("submit", "submit-all"):
            remit = Remit(actor)
            chosen = ticked if step == "submit" else [m for m in due if not remit.obstacle(m)]
            report = signoff.submit(actor=actor, day=day, markets=chosen, now=now)
            if step == "submit-all":
                # A curve with nothing of its own goes out as derived, which is no news.
                report.refused = [each for each in report.refused if each[0].needs_signing]
            tell(request, report, "Submitted")
        elif step == "unchanged":
            tell(
                request,
                judgement.carry_unchanged(actor=actor, day=day, markets=ticked, now=now),
                "Carried",
            )
        elif step == "not-assessed":
            declare(request, day, ticked, request.POST.get("reason", ""))
        elif step == "publish":
            publish(request, day, due)
    return back(request, f"{reverse('admin:index')}?day={day}")


@transaction.atomic
def declare(request: HttpRequest, day: date, markets: list[Market], reason: str) -> None:
    actor, now = actor_of(request), timezone.now()
    if not markets:
        raise Refusal("Tick some markets first.")
    declarations.confirm(actor, markets, day, reason)
    for market in markets:
        publishing.declare_not_assessed(actor=actor, market=market, day=day, reason=reason, now=now)
    messages.success(request, f"Declared {len(markets)} not assessed.")


def publish(request: HttpRequest, day: date, markets: list[Market]) -> None:
    now, early = timezone.now(), request.POST.get("early", "")
    result = publishing.publish(
        actor=actor_of(request), day=day, now=now, markets=markets, early_because=early
    )
    if result.releases:
        size, numbers = sum(x.size for x in result.releases), [x.number for x in result.releases]
        where = f"s {numbers[0]} to {numbers[-1]}" if numbers[1:] else f" {numbers[0]}"
        messages.success(request, f"Published {size:,} in release{where}.")
    elif not result.held:
        enqueue("catch-up", f"{day} {now}", now, code="", day=day.isoformat())
        messages.info(
            request, "Nothing is signed and waiting. Derived prices are being tried again."
        )
    tell_held(request, result.held)


def held(request: HttpRequest, day: date) -> HttpResponseBase:
    from assessments.desk.views.held import page as held_page

    return held_page(request, day)


@staff_view()
def call_list(request: HttpRequest, day: date) -> HttpResponse:
    markets = [
        m for m in catalogue().markets if m.kind == "assessed" and m.covered and m.version_on(day)
    ]
    owed, gaps = calls.call_list(day, filtered(request, markets))
    return page(
        request,
        "desk/calls.html",
        f"Calls, week of {day:%-d %B %Y}",
        day=day,
        calls=owed,
        gaps=gaps,
    )
