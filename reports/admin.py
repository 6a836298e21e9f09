from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from assessments.access.pages import RoleAdmin
from assessments.access.roles import EDITORS
from assessments.core.schedule import due_in_words
from reports import layout_views
from reports.layouts import layout_of
from reports.models import Report


@admin.register(Report)
class ReportAdmin(RoleAdmin):
    writers = EDITORS
    lead = "A change of layout reaches the next edition. Those already issued keep their own."
    list_display = ["name", "code", "days", "contents"]
    readonly_fields = ["days", "contents"]

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        return layout_views.design(request)

    def days(self, report: Report) -> str:
        layout = layout_of(report)
        return "Retired" if layout.retired else due_in_words(layout.frequency, layout.due)

    @admin.display(description="Layout")
    def contents(self, report: Report) -> str:
        link = reverse("reports:layout", args=[report.code])
        return format_html('<span class="cf"><a href="{}">Edit its layout</a></span>', link)
