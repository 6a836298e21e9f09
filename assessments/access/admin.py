from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest
from pghistory.models import Events
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from assessments.access.models import Event, User
from assessments.access.pages import RoleAdmin
from assessments.access.roles import MANAGERS, OVERSIGHT, Role

admin.site.unregister(Group)


@admin.register(User)
class UserAdmin(RoleAdmin, DjangoUserAdmin):
    viewers, writers = MANAGERS | {Role.AUDITOR}, MANAGERS
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    ordering = ["username"]
    list_display = ["username", "email", "role", "all_markets", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    filter_horizontal = ()
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Rights", {"fields": ["role", "all_markets", "is_active"]}),
    ]
    add_fieldsets = (
        (None, {"fields": ["username", "email", "role", "all_markets", "password1", "password2"]}),
    )


@admin.register(Event)
class EventAdmin(RoleAdmin):
    viewers = OVERSIGHT
    list_display = ["occurred_at", "user", "channel", "action", "subject", "detail"]
    list_select_related = ["user"]
    list_filter = ["channel"]
    search_fields = ["subject", "action", "user__username"]


@admin.register(Events)
class EditAdmin(RoleAdmin):
    """Every edit to a table that may be edited, as database triggers saw it."""

    viewers = OVERSIGHT
    list_display = ["pgh_created_at", "pgh_obj_model", "pgh_obj_id", "user", "pgh_diff"]
    fields = ["pgh_created_at", "pgh_obj_model", "pgh_obj_id", "user", "pgh_diff", "pgh_data"]
    ordering = ["-pgh_created_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).exclude(pgh_label="insert")

    def user(self, edit: Any) -> str:
        return (edit.pgh_context or {}).get("username", "command line")
