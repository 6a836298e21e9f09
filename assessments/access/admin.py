from collections import defaultdict
from typing import Any

from django import forms
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.models import Group
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html_join
from pghistory.models import Events

from assessments.access.models import Event, User
from assessments.access.pages import RoleAdmin
from assessments.access.roles import MANAGERS, OVERSIGHT, Role

admin.site.unregister(Group)
# The library's own names would head the page as "Pghistory > Events".
Events._meta.app_config.verbose_name = Event._meta.app_config.verbose_name
Events._meta.verbose_name, Events._meta.verbose_name_plural = "edit", "edits"


class UserForm(forms.ModelForm):
    def clean_username(self) -> str:
        name = str(self.cleaned_data["username"])
        if User.objects.filter(username__iexact=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError("There is already a user of that name.")
        return name


class UserAdmin(RoleAdmin, DjangoUserAdmin):
    """Nobody sets another's password. The portal registers this, with the link that does."""

    viewers, writers = MANAGERS | {Role.AUDITOR}, MANAGERS
    lead = "Staff need an email address to hear what waits for them. Deactivate one who leaves."
    form: Any = UserForm
    add_form: Any = UserForm
    add_form_template = None
    ordering = ["username"]
    list_display = ["username", "email", "role", "all_markets", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    filter_horizontal = ()
    fieldsets = [
        (None, {"fields": ["username", "first_name", "last_name", "email"]}),
        ("Rights", {"fields": ["role", "all_markets", "is_active"]}),
    ]
    add_fieldsets = ((None, {"fields": ["username", "email", "role", "all_markets"]}),)

    def user_change_password(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        raise PermissionDenied

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """Nobody sets their own rights, so the last manager cannot lock the agency out."""
        return ["role", "is_active"] if obj == request.user else []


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
    lead = "Changes to the catalogue, companies, users and freight data, and what people added."
    list_display = fields = ["when", "who", "record", "change"]
    list_display_links = None
    search_fields = ["pgh_data", "pgh_context__username"]
    ordering = ["-pgh_created_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        # The model's default manager finds nothing, by design. Set-up adds thousands of rows.
        edits: QuerySet[Any] = Events.objects.filter(
            ~Q(pgh_label="insert") | Q(pgh_context__isnull=False)
        )
        return edits.order_by(*self.ordering)

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        """The edited rows are read a table at a time."""
        listing, by_table = super().get_changelist_instance(request), defaultdict(list)
        for edit in listing.result_list:
            by_table[edit.pgh_obj_model].append(edit)
        for table, edits in by_table.items():
            rows = apps.get_model(table)._default_manager.select_related()
            found = {str(row.pk): row for row in rows.filter(pk__in=[e.pgh_obj_id for e in edits])}
            for edit in edits:
                edit.row = found.get(edit.pgh_obj_id)
        return listing

    @admin.display(ordering="pgh_created_at")
    def when(self, edit: Any) -> Any:
        return edit.pgh_created_at

    def who(self, edit: Any) -> str:
        return (edit.pgh_context or {}).get("username") or "command line"

    def record(self, edit: Any) -> str:
        name = apps.get_model(edit.pgh_obj_model)._meta.verbose_name
        return f"{name} {getattr(edit, 'row', None) or edit.pgh_obj_id}"

    def change(self, edit: Any) -> str:
        # A table whose additions are not copied keeps each row as it was before the edit.
        copies = apps.get_model(edit.pgh_obj_model).pgh_event_models
        if edit.pgh_label == "update" and "insert" in copies:
            changed = (edit.pgh_diff or {}).items()
            lines = [f"{name}: {_shown(old)} → {_shown(new)}" for name, (old, new) in changed]
        else:
            verb = {"insert": "Added", "update": "Before", "delete": "Removed"}[edit.pgh_label]
            held = (
                f"{name} {_shown(value)}"
                for name, value in edit.pgh_data.items()
                if name != "id" and value not in (None, "", [], {})
            )
            lines = [f"{verb}: {', '.join(held)}"]
        return format_html_join("", "<p>{}</p>", ([line] for line in lines))


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "blank" if value in (None, "", [], {}) else str(value)
