"""Fill a derived series back, and watch it being done."""

from datetime import date, datetime
from typing import Any

from django import forms
from django.db.models import Min
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import DayInput, page, refusals_shown, staff_view
from assessments.access.roles import EDITORS
from assessments.catalogue.graph import input_codes
from assessments.catalogue.markets import Market, catalogue
from assessments.governance import filling
from assessments.governance.views.ways_back import path_of
from assessments.jobs.models import Job
from assessments.ledger.models import Price

_CAUSES_SHOWN = 8


class FillForm(forms.Form):
    first = forms.DateField(label="From", widget=DayInput)


@staff_view(EDITORS)
def fill(request: HttpRequest, code: str) -> HttpResponse:
    market, now = catalogue()[code], timezone.now()
    form = FillForm(request.POST or None, initial={"first": _earliest(market)})
    if form.is_valid():
        with refusals_shown(request):
            asked = filling.ask(
                actor=actor_of(request), market=market, now=now, **form.cleaned_data
            )
            return redirect(path_of(asked) if asked else request.path)
    job = filling.last_job(market)
    done = _progress(market, job, now) if job else {}
    title = f"Fill back {market.name}"
    return page(request, "governance/fill.html", title, market=market, form=form, job=job, **done)


def _earliest(market: Market) -> date | None:
    """The day by which each of its inputs had a price."""
    codes = input_codes(market.versions[0]) if market.versions else set()
    stored = Price.objects.filter(series__code__in=codes).values("series").order_by()
    return max(stored.annotate(first=Min("date")).values_list("first", flat=True), default=None)


def _progress(market: Market, job: Job, now: datetime) -> dict[str, Any]:
    due = filling.closed_days(market, date.fromisoformat(job.arguments["first"]), now)
    left = filling.unfilled(market, due)
    shown = left[:_CAUSES_SHOWN] if job.state == Job.State.DONE else []
    causes = [(day, filling.tried_on(market, day).held.get(market.code)) for day in shown]
    return {"due": len(due), "done": len(due) - len(left), "left": len(left), "causes": causes}
