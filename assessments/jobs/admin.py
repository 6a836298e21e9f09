from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import RoleAdmin, has_role
from assessments.access.roles import EDITORS, OVERSIGHT
from assessments.jobs import queue
from assessments.jobs.models import Job


@admin.register(Job)
class JobAdmin(RoleAdmin):
    viewers = OVERSIGHT
    list_display = ["kind", "key", "state", "attempts", "created_at", "finished_at", "error"]
    list_filter = ["state"]
    search_fields = ["kind", "key"]
    # The arguments of a mail job can hold a link that sets a password.
    exclude = ["arguments"]
    actions = ["retry"]

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return has_role(request, EDITORS)

    @admin.action(description="Retry the selected jobs", permissions=["retry"])
    def retry(self, request: HttpRequest, jobs: QuerySet[Job]) -> None:
        for job in jobs:
            queue.retry(actor=actor_of(request), job=job, now=timezone.now())
        messages.success(request, "The unfinished ones are queued again.")
