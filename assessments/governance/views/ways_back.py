"""The pages that take back a day declared not assessed, or a market's start."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.models import Event, User
from assessments.access.pages import DayInput, has_role, page, refusals_shown, staff_view
from assessments.access.roles import EDITORS, OVERSIGHT, REPORTERS
from assessments.approvals.models import Approval
from assessments.approvals.requests import path_of
from assessments.catalogue.markets import catalogue
from assessments.desk.drafts import subject_of
from assessments.desk.forms import note_field
from assessments.desk.queues import Item, queue
from assessments.governance import starts, undeclaring
from assessments.ledger.models import NotAssessed, Price


@staff_view()
def declaration(request: HttpRequest, pk: int) -> HttpResponse:
    declared, now = get_object_or_404(NotAssessed.with_lifted, pk=pk), timezone.now()
    market, day = catalogue().by_id[declared.series_id], declared.date
    if request.method == "POST":
        step: dict[str, Any] = {"actor": actor_of(request), "declared": declared, "now": now}
        with refusals_shown(request):
            if request.POST.get("do") == "lift":
                undeclaring.lift(**step, reason=request.POST.get("reason", ""))
                messages.success(request, "It is back on the desk, and subscribers are told.")
            else:
                count = sum(made.size for made in undeclaring.publish_signed(**step))
                messages.success(request, f"Published {count}, and the notice is out.")
        return redirect("governance:declaration", pk)
    priced = Price.objects.filter(series_id=market.id, date=day).values_list("period", flat=True)
    stands = declared.lifted_at is None
    return page(
        request,
        "governance/declaration.html",
        f"Not assessed: {market.name}, {day:%-d %B %Y}",
        declared=declared,
        market=market,
        obstacle=undeclaring.obstacle_to_lifting(declared, now),
        signatures=undeclaring.still_signed(declared, now) if stands else [],
        periods=[each.period for each in market.contracts(day) if each.period not in priced],
        is_editor=has_role(request, EDITORS),
        is_reporter=has_role(request, REPORTERS),
        events=Event.objects.filter(subject__startswith=subject_of(market, day)).select_related(
            "user"
        ),
    )


class StartForm(forms.Form):
    day = forms.DateField(label="Its first day", widget=DayInput)
    reason = note_field("Public reason")


@staff_view(EDITORS)
def start(request: HttpRequest, code: str) -> HttpResponse:
    market = catalogue()[code]
    initial = {"day": starts.latest_start(market) if market.versions else None}
    form = StartForm(request.POST or None, initial=initial)
    if form.is_valid():
        with refusals_shown(request):
            asked = starts.ask_to_move(
                actor=actor_of(request), market=market, now=timezone.now(), **form.cleaned_data
            )
            return redirect(path_of(asked))
    return page(
        request, "governance/start.html", f"The start of {market.name}", market=market, form=form
    )


@queue
def approvals_waiting(user: User, now: datetime) -> Iterator[Item]:
    if user.role in OVERSIGHT:
        for each in Approval.objects.filter(state=Approval.State.PROPOSED)[:20]:
            yield Item(f"To approve: {each}", path_of(each), each.proposed_by_id != user.pk)
