"""The page on which an editor mends, reissues or withdraws an issued report."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.models import Event
from assessments.access.pages import page, refusals_shown, staff_view
from assessments.access.roles import EDITORS
from assessments.approvals.models import Approval
from assessments.approvals.requests import path_of
from reports import amendments, content, editions
from reports.models import Report


@staff_view(EDITORS)
def amend(request: HttpRequest, code: str, day: date) -> HttpResponse:
    report, post = get_object_or_404(Report, code=code), request.POST
    if not (versions := list(report.editions.filter(date=day))):
        raise Http404
    issued = content.decode(versions[0].content)
    words: dict[str, Any] = {
        name: post.get(name, getattr(issued, name)).replace("\r\n", "\n")
        for name in ("commentary", "news")
    }
    if request.method == "POST":
        step: dict[str, Any] = {
            "actor": actor_of(request),
            "report": report,
            "day": day,
            "reason": post.get("reason", ""),
            "now": timezone.now(),
        }
        with refusals_shown(request):
            if post.get("do") == "reissue":
                messages.success(request, f"{amendments.reissue(**step)} is issued.")
                return redirect("reports:edit", code, day)
            if post.get("do") == "withdraw":
                asked = amendments.ask_to_withdraw(**step, close="close" in post)
            else:
                amendments.confirm_mending(step["actor"], versions[0], **words)
                asked = amendments.ask_to_mend(**step, **words, close="close" in post)
            return redirect(path_of(asked))
    return page(
        request,
        "reports/amend.html",
        f"Change {versions[0]}",
        words=words,
        is_withdrawn=versions[0].withdrawals.exists(),
        waiting=Approval.objects.filter(
            kind__in=(amendments.MEND, amendments.WITHDRAW),
            state=Approval.State.PROPOSED,
            payload__edition__in=[each.pk for each in versions],
        ),
        events=Event.objects.filter(subject=editions.subject_of(report, day)).select_related(
            "user"
        ),
    )
