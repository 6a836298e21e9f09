"""An admin page whose weightier edits wait for a second person, instead of being saved."""

from typing import Any

from django.contrib import messages
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import RoleAdmin
from assessments.approvals import edits, requests
from assessments.approvals.edits import Edit
from assessments.core.errors import Forbidden


class SecondedAdmin(RoleAdmin):
    def needs_second(self, edit: Edit) -> bool:
        """Asked of the page's own row, and of each row in its tables."""
        return False

    def bears_on(self, edit: Edit) -> set[str]:
        """The codes of the series that it could move. A conflict in one bars the edit."""
        return set()

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        actions: dict[str, Any] = super().get_actions(request)
        actions.pop("delete_selected", None)
        return actions

    def held(self, request: HttpRequest, owner: Model, made: list[Edit]) -> bool:
        """If any of them needs a second person, all wait together."""
        actor, made = actor_of(request), [edit for edit in made if edit.sides and edit.changed]
        codes = sorted(set().union(*map(self.bears_on, made)))
        if cause := requests.barred(actor, codes):
            raise Forbidden(cause)
        if not any(map(self.needs_second, made)):
            return False
        title = f"Change to the {owner._meta.verbose_name} {owner}"
        asked = edits.ask(actor=actor, title=title, edits=made, codes=codes, now=timezone.now())
        vars(request)["awaiting"] = asked
        return True

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if not self.held(request, obj, [Edit.of(obj)]):
            super().save_model(request, obj, form, change)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        made = [Edit.of(row) for row in formset.save(commit=False)]
        made += [Edit.of(row, removed=True) for row in formset.deleted_objects]
        if not self.held(request, form.instance, made):
            super().save_formset(request, form, formset, change)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        if not self.held(request, obj, [Edit.of(obj, removed=True)]):
            super().delete_model(request, obj)

    def response_add(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _to_request(request) or super().response_add(request, *args, **kwargs)

    def response_change(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _to_request(request) or super().response_change(request, *args, **kwargs)

    def response_delete(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _to_request(request) or super().response_delete(request, *args, **kwargs)


def _to_request(request: HttpRequest) -> HttpResponse | None:
    if asked := vars(request).get("awaiting"):
        messages.warning(request, "This is not changed yet: another editor must approve it.")
        return redirect(requests.path_of(asked))
    return None
