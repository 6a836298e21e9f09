from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from assessments.access.actors import actor_of, user_of
from assessments.access.models import Event
from assessments.access.pages import has_role, page, refusals_shown, staff_view, valid
from assessments.access.roles import EDITORS, MANAGERS
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Series
from assessments.governance import backtests, consultations
from assessments.governance.forms import BacktestForm, DecisionForm, NoticeForm, ProposalForm
from assessments.governance.models import Consultation


@staff_view(EDITORS)
def propose(request: HttpRequest) -> HttpResponse:
    form = ProposalForm(request.POST or None, initial={"series": request.GET.get("series", "")})
    if form.is_valid():
        with refusals_shown(request):
            series = Series.objects.get(pk=catalogue()[form.cleaned_data["series"]].id)
            fields: dict[str, Any] = form.cleaned_data | {"series": series}
            made = consultations.propose(actor=actor_of(request), now=timezone.now(), **fields)
            return redirect("governance:consultation", made.pk)
    codes = [m.code for m in catalogue().markets if m.parent is None and m.kind != "outside"]
    return page(request, "governance/proposal.html", "New proposal", form=form, codes=codes)


@staff_view()
def consultation(request: HttpRequest, pk: int) -> HttpResponse:
    case, now, step = get_object_or_404(Consultation, pk=pk), timezone.now(), request.POST.get("do")
    if request.method == "POST":
        with refusals_shown(request):
            _act(request, case)
            return redirect("governance:consultation", pk)
    today = catalogue().today(now)
    tested = case.backtest or {"first": today - timedelta(days=365), "last": today}
    again = {"first": tested["first"], "last": tested["last"], "public": case.backtest_is_public}
    differences = consultations.proposed_differences(case)
    soonest = {"last_day": today + consultations.COMMENT_PERIOD + timedelta(days=1)}
    return page(
        request,
        "governance/consultation.html",
        str(case),
        consultation=case,
        differences=differences,
        token=consultations.token_of(differences),
        stranded=consultations.stranded(case),
        chart=backtests.chart(case.backtest) if case.backtest else "",
        stale=consultations.backtest_is_stale(case),
        is_open=consultations.is_open(case, now),
        backtest_form=BacktestForm(request.POST if step == "back-test" else None, initial=again),
        notice_form=NoticeForm(
            request.POST if step == "notice" else None, initial=soonest, auto_id="notice_%s"
        ),
        decision_form=DecisionForm(request.POST if step in ("adopt", "reject") else None),
        is_editor=has_role(request, EDITORS),
        is_manager=has_role(request, MANAGERS),
        is_author=bool(consultations.obstacle_to_approving(case, user_of(request))),
        events=Event.objects.filter(subject=case.subject).select_related("user"),
    )


def _act(request: HttpRequest, case: Consultation) -> None:
    post, step = request.POST, request.POST.get("do")
    who: dict[str, Any] = {"actor": actor_of(request), "now": timezone.now()}
    if step == "back-test":
        consultations.back_test(**who, consultation=case, **valid(BacktestForm(post)))
    elif step == "approve":
        consultations.approve(**who, consultation=case, token=post.get("token", ""))
    elif step == "notice":
        consultations.give_notice(**who, consultation=case, **valid(NoticeForm(post)))
    elif step in ("adopt", "reject"):
        consultations.decide(
            **who, consultation=case, adopt=step == "adopt", **valid(DecisionForm(post))
        )
    elif step == "answer":
        comment = get_object_or_404(
            case.comments, pk=post["comment"] if post.get("comment", "").isdecimal() else 0
        )
        consultations.answer(**who, comment=comment, text=post.get("text", ""))
