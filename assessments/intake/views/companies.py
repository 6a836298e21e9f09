"""Look a company up, or add it, without leaving the form that names it."""

from django import forms
from django.http import HttpRequest, JsonResponse
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import staff_view
from assessments.access.roles import REPORTERS
from assessments.core.errors import Refusal
from assessments.intake import company_changes
from assessments.intake.capture.service import company_named
from assessments.intake.models import Company


class NewCompanyForm(forms.ModelForm):
    class Meta:
        model = Company
        fields = ["name", "type", "group"]


@staff_view(REPORTERS)
def company(request: HttpRequest) -> JsonResponse:
    """Gives its `name` if it is known or has just been added, and otherwise a `problem`."""
    asked = request.POST if request.method == "POST" else request.GET
    try:
        return JsonResponse({"name": company_named(asked.get("name", "")[:200])})
    except Refusal as unknown:
        problem = str(unknown)
    if request.method == "POST":
        if (form := NewCompanyForm(request.POST)).is_valid():
            company_changes.save(actor=actor_of(request), company=form.instance, now=timezone.now())
            return JsonResponse({"name": form.instance.name})
        problem = " ".join(f"{name.capitalize()}: {said[0]}" for name, said in form.errors.items())
    return JsonResponse({"problem": problem})
