"""Complaints, source scorecards, and what the agency owes."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.models import Event, User
from assessments.access.pages import has_role, page, refusals_shown, staff_view
from assessments.access.roles import EDITORS, MANAGERS, OVERSIGHT
from assessments.catalogue.markets import catalogue
from assessments.desk.scorecards import scorecards
from assessments.governance import complaints, oversight
from assessments.governance.models import Complaint
from assessments.intake.models import Company


@staff_view(OVERSIGHT)
def complaint(request: HttpRequest, pk: int) -> HttpResponse:
    case, post = get_object_or_404(Complaint, pk=pk), request.POST
    if request.method == "POST":
        step: dict[str, Any] = {
            "actor": actor_of(request),
            "complaint": case,
            "now": timezone.now(),
        }
        with refusals_shown(request):
            if post.get("do") == "assign":
                complaints.assign(
                    **step, investigator=get_object_or_404(User, username=post.get("investigator"))
                )
            else:
                (complaints.answer if post.get("do") == "answer" else complaints.close)(
                    **step, text=post.get("text", "")
                )
            return redirect("governance:complaint", pk)
    return page(
        request,
        "governance/complaint.html",
        str(case),
        complaint=case,
        independent=User.objects.filter(role__in=EDITORS, is_active=True).exclude(
            pk__in=complaints.involved(case) - {None}
        ),
        is_manager=has_role(request, MANAGERS),
        events=Event.objects.filter(subject=case.subject).select_related("user"),
    )


@staff_view()
def source_scorecards(request: HttpRequest) -> HttpResponse:
    companies = Company.objects.in_bulk()
    cards = scorecards(list(companies), timezone.now())
    rows = [(company, cards[pk]) for pk, company in companies.items()]
    return page(
        request, "governance/scorecards.html", "Source scorecards, over the last year", rows=rows
    )


@staff_view(OVERSIGHT)
def overview(request: HttpRequest) -> HttpResponse:
    now, asked = timezone.now(), request.GET.get("days", "")
    today = catalogue().today(now)
    days = int(asked) if asked in ("30", "365") else 90
    return page(
        request,
        "governance/oversight.html",
        "Oversight",
        days=days,
        judgement=oversight.judgement_by_reporter(today - timedelta(days=days), today),
        reviews=oversight.reviews_due(now),
        attest=oversight.yet_to_attest(now),
        unbacked=oversight.without_backup(),
    )
