"""The page behind the one-time link, and the list of steps that it leads to."""

from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from assessments.access.actors import actor_of, user_of
from assessments.access.pages import page, refusals_shown, staff_view
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from portal.first_run import founding, steps
from portal.first_run.forms import AgencyForm, CatalogueForm, ManagerForm, PersonForm
from portal.operations import installation


@never_cache
@sensitive_post_parameters("password", "again")
def found(request: HttpRequest, token: str) -> HttpResponse:
    if not founding.is_open(token):
        return render(request, "first_run/closed.html", status=404)
    sent, now, faults = request.POST or None, timezone.now(), []
    agency, manager = AgencyForm(sent), ManagerForm(sent)
    choice = CatalogueForm(sent, request.FILES or None) if installation.is_new() else None
    if all([form.is_valid() for form in (agency, manager, choice) if form is not None]):  # noqa: C419
        try:
            user = founding.found(
                token=token,
                agency=agency.cleaned_data,
                manager=manager.cleaned_data,
                book=choice.rulebook(agency.cleaned_data["zone"], now.date()) if choice else None,
                groups=choice.cleaned_data["groups"] if choice else (),
                now=now,
            )
        except Refusal as refusal:
            faults = str(refusal).splitlines()
        else:
            auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
            return redirect("first-run:steps")
    forms = {"naming": agency, "manager": manager, "choice": choice}
    return render(request, "first_run/found.html", {**forms, "faults": faults})


@staff_view(EDITORS)
def getting_started(request: HttpRequest) -> HttpResponse:
    form, now, link = PersonForm(request.POST or None), timezone.now(), ""
    if form.is_valid():
        with refusals_shown(request):
            made = founding.add_second_person(actor=actor_of(request), now=now, **form.cleaned_data)
            link = request.build_absolute_uri(made)
    return page(
        request,
        "first_run/steps.html",
        "Getting started",
        form=form,
        link=link,
        is_alone=founding.is_alone(user_of(request)),
        steps=steps.steps(catalogue(), now),
    )


app_name = "first-run"
urlpatterns = [
    path("first-run/<str:token>/", found, name="found"),
    path("admin/getting-started/", getting_started, name="steps"),
]
