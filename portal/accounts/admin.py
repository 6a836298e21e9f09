"""A manager's page for users. What it does to an account is recorded, and its owner is told."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from unfold.decorators import action

from assessments.access import admin as access
from assessments.access.actors import actor_of
from assessments.access.models import User
from assessments.access.pages import refusals_shown
from portal.accounts import people


@admin.register(User)
class UserAdmin(access.UserAdmin):
    lead = (
        "Each person sets their own password, from a link sent to their email address. "
        "Deactivate one who leaves."
    )
    actions = ["send_links"]
    actions_submit_line = ["send_link"]

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        actor, now = actor_of(request), timezone.now()
        if change:
            people.change(actor=actor, user=obj, now=now)
            # The theme runs the pressed button's action here.
            super().save_model(request, obj, form, change)
            return
        given = {name: getattr(obj, name) for name in ("username", "role", "email", "all_markets")}
        obj.pk = people.add_user(actor=actor, now=now, **given).pk
        obj.refresh_from_db()
        self.send_link(request, obj)

    @action(description="Save, and send a password link", permissions=["change"])
    def send_link(self, request: HttpRequest, obj: User) -> None:
        with refusals_shown(request):
            people.reset_password(actor=actor_of(request), user=obj, now=timezone.now())
            messages.success(request, f"{obj} is sent a link to set their password.")

    @admin.action(description="Send each a link to set their password", permissions=["change"])
    def send_links(self, request: HttpRequest, chosen: QuerySet[User]) -> None:
        for user in chosen:
            self.send_link(request, user)
