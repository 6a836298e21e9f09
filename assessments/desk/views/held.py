"""The derived prices that are held back, and the outside values that an editor can free them with."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from assessments.access import pages
from assessments.access.actors import actor_of
from assessments.access.pages import has_role, refusals_shown, staff_view
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import Market, catalogue
from assessments.core.book import MAX_AGE
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.core.periods import Period
from assessments.core.reading import Point
from assessments.desk import outside
from assessments.desk.models import Holdup
from assessments.desk.views import home
from assessments.ledger import prices
from assessments.ledger.charts import line_chart
from assessments.ledger.shelf import LedgerShelf


@dataclass
class Doubt:
    """A doubtful value, to confirm; or a late one, with what could stand in for it."""

    market: Market
    day: date
    cause: dict[str, Any]
    stand_in: list[Point]


@staff_view()
def page(request: HttpRequest, day: date) -> HttpResponse:
    if request.method == "POST":
        with refusals_shown(request):
            return _act(request, day)
    holdup = Holdup.objects.filter(date=day).first()
    causes = holdup.causes if holdup else []
    return pages.page(
        request,
        "desk/held.html",
        f"Derived prices held back, {day:%-d %B %Y}",
        day=day,
        causes=causes,
        doubts=_doubts(day, causes),
        is_editor=has_role(request, EDITORS),
    )


def _act(request: HttpRequest, day: date) -> HttpResponse:
    post, known = request.POST, catalogue()
    if (step := post.get("do")) not in ("confirm", "carry"):
        home.declare(
            request, day, [known[code] for code in post.getlist("market")], post.get("reason", "")
        )
        return redirect(f"{reverse('admin:index')}?day={day}")
    try:
        dated = pages.DayConverter().to_python(post.get("day", ""))
    except ValueError:
        raise Refusal("That is not a day.") from None
    market, take = (
        known[post.get("code", "")],
        outside.confirm if step == "confirm" else outside.carry,
    )
    point = take(
        actor=actor_of(request), market=market, day=dated, now=timezone.now(), seen=post.get("seen")
    )[0]
    verb = "is confirmed" if step == "confirm" else "stands in"
    messages.success(request, f"{market.name}: {point.value} of {point.date:%-d %b} {verb}.")
    return redirect("desk:held", day)


def _doubts(day: date, causes: list[dict[str, Any]]) -> list[Doubt]:
    known = catalogue()
    found = [
        Doubt(known[each["input"]], date.fromisoformat(each["day"]), each, [])
        for each in causes
        if "day" in each
    ]
    book = LedgerShelf(known).book()
    book.load({each.market.code: Period(day - DAY * 200, day) for each in found})
    for each in found:
        each.stand_in = outside.stand_in(book, each.market, each.day)
    return sorted(found, key=lambda each: (not each.cause["doubtful"], not each.stand_in))


@staff_view()
def chart(request: HttpRequest, day: date, code: str) -> HttpResponse:
    market = catalogue().by_code.get(code)
    if market is None:
        raise Http404
    recent = prices.history(market, day - DAY * 8 * MAX_AGE[market.frequency(day)], day)
    lines = {"Recent values": recent, f"{day:%-d %b}": [each for each in recent if each[0] == day]}
    if not (drawn := line_chart(dict(lines), market.unit, 4.8, 1.9)):
        raise Http404
    return HttpResponse(drawn, content_type="image/svg+xml")
