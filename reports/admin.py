from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from assessments.access.pages import RoleAdmin
from assessments.access.roles import EDITORS
from reports.models import Report


@admin.register(Report)
class ReportAdmin(RoleAdmin):
    writers = EDITORS
    list_display = ["name", "code"]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
