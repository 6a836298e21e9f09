"""The admin's pages for loading and exporting a rulebook, and for the standard catalogue's changes."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils import timezone
from django.views.decorators.http import require_GET

from assessments.access.actors import actor_of
from assessments.access.pages import has_role, page, refusals_shown, staff_view
from assessments.access.roles import MANAGERS
from assessments.core.errors import Refusal
from portal.rulebooks import document, exporting, loading, reading, sources, standard
from portal.rulebooks.document import Faulty
from portal.rulebooks.plans import KEEP, Plan

# The rulebook whose differences were last shown: its text, or the name of a shipped one.
_CHOSEN = "rulebook"


class ChoiceForm(forms.Form):
    file = forms.FileField(
        label="Your rulebook", required=False, widget=forms.FileInput({"accept": ".yaml,.yml"})
    )
    shipped = forms.ChoiceField(
        label="Or one that is shipped",
        required=False,
        choices=lambda: [(name, name) for name in ("", sources.STANDARD, *sources.examples())],
    )


@staff_view()
def rulebook(request: HttpRequest) -> HttpResponse:
    form, plan, faulty = ChoiceForm(request.POST or None, request.FILES or None), None, None
    if request.method == "POST":
        with refusals_shown(request):
            try:
                plan = _load(request, form)
            except Faulty as error:
                faulty = error
    if plan and "token" in request.POST:
        del request.session[_CHOSEN]
        messages.success(request, f"The rulebook is loaded. {plan.summary}")
        return _onward(plan, "admin:catalogue_series_changelist")
    return page(
        request,
        "rulebooks/rulebook.html",
        "Rulebook",
        form=form,
        plan=plan,
        faulty=faulty,
        is_manager=has_role(request, MANAGERS),
    )


def _load(request: HttpRequest, form: ChoiceForm) -> Plan:
    actor, token = actor_of(request), request.POST.get("token")
    actor.require(MANAGERS, "load a rulebook")
    if token is None:
        given = form.cleaned_data if form.is_valid() else {}
        upload, name = given.get("file"), given.get("shipped")
        if not (upload or name):
            raise Refusal("Choose a file that is not empty, or a shipped rulebook.")
        text = upload and document.decoded(upload.read(document.MOST_BYTES + 1))
        request.session[_CHOSEN] = {"text": text} if upload else {"name": name}
    if not (chosen := request.session.get(_CHOSEN)):
        raise Refusal("Choose the rulebook again.")
    book = reading.read(chosen["text"]) if "text" in chosen else sources.shipped(chosen["name"])
    return loading.load(
        actor=actor, book=book, now=timezone.now(), dry_run=token is None, token=token
    )


def _onward(plan: Plan, otherwise: str) -> HttpResponse:
    if plan.asked:
        otherwise = "admin:approvals_approval_changelist"
    return redirect("admin:governance_consultation_changelist" if plan.opened else otherwise)


@staff_view()
@require_GET
def export(request: HttpRequest) -> HttpResponse:
    headers = {"Content-Disposition": 'attachment; filename="rulebook.yaml"'}
    return HttpResponse(exporting.export(), "application/yaml; charset=utf-8", headers=headers)


@staff_view()
def standard_changes(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        with refusals_shown(request):
            if not (codes := request.POST.getlist("code")):
                raise Refusal("Tick at least one series.")
            token = request.POST.get("token", "")
            plan = standard.propose(
                actor=actor_of(request), now=timezone.now(), codes=codes, token=token
            )
            messages.success(request, f"Proposals opened: {len(plan.opened)}.")
            return _onward(plan, "rulebooks:standard")
    plan = standard.differences()
    return page(
        request,
        "rulebooks/standard.html",
        "Differences from the standard catalogue",
        plan=plan,
        choosing=has_role(request, MANAGERS) and plan.does_anything,
        kept=KEEP,
    )


app_name = "rulebooks"
urlpatterns = [
    path("rulebook/", rulebook, name="rulebook"),
    path("rulebook/export/", export, name="export"),
    path("rulebook/standard/", standard_changes, name="standard"),
]
