from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.models import Event
from assessments.access.pages import RoleAdmin, has_role, page, refusals_shown
from assessments.access.roles import EDITORS
from assessments.approvals import edits, requests  # noqa: F401
from assessments.approvals.models import Approval


@admin.register(Approval)
class ApprovalAdmin(RoleAdmin):
    lead = "Changes that wait for a second person. Each begins on the page of what it changes."
    list_display = ["title", "state", "proposed_by", "proposed_at", "decided_by"]
    list_select_related = ["proposed_by", "decided_by"]
    list_filter = ["state"]

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        approval = get_object_or_404(Approval, pk=int(object_id) if object_id.isdecimal() else 0)
        actor, now = actor_of(request), timezone.now()
        if request.method == "POST":
            with refusals_shown(request):
                if request.POST.get("do") == "approve":
                    requests.approve(actor=actor, approval=approval, now=now)
                    messages.success(request, "It is approved, and done.")
                else:
                    reason = request.POST.get("reason", "")
                    requests.decline(actor=actor, approval=approval, reason=reason, now=now)
            return redirect(requests.path_of(approval))
        return page(
            request,
            "approvals/approval.html",
            approval.title,
            approval=approval,
            obstacle=requests.obstacle(actor, approval),
            may_decline=has_role(request, EDITORS) or actor.user == approval.proposed_by,
            events=Event.objects.filter(subject=approval.subject).select_related("user"),
        )
