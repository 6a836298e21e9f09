"""The line under the entry form that says whether an input would count."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessments.access.actors import actor_of
from assessments.access.pages import staff_view
from assessments.access.roles import REPORTERS
from assessments.core.errors import Refusal
from assessments.desk.verdicts import try_input
from assessments.intake import entries
from assessments.intake.forms import FIRST_FIELDS, EntryForm
from assessments.intake.imports import revisions
from assessments.intake.imports.plans import BadRows, Context
from assessments.intake.models import Input
from assessments.intake.views.entry import typed_record


@staff_view(REPORTERS)
@require_POST
def verdict(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in FIRST_FIELDS:
        raise Http404
    now, form, stored = timezone.now(), EntryForm(kind, request.POST), request.GET.get("input", "")
    found: dict[str, Any] = {}
    try:
        record = typed_record(form, request.GET.get("day", ""), now)
        item = revisions.unsaved(entries.check(kind, [record], Context(actor_of(request), now)), 0)
        if stored.isdecimal() and (old := Input.objects.filter(pk=stored).first()):
            item.pk, item.original, item.reference = old.pk, old.original, old.reference
        found["trial"] = try_input(item, now)
    except BadRows as bad:
        found["blank"] = [form[each.column].label for each in bad.problems if not each.value]
        found["faults"] = [
            (form[each.column].label, each.explanation) for each in bad.problems if each.value
        ]
    except Refusal as refusal:
        found["faults"] = [("Market", str(refusal))]
    return render(request, "desk/verdict.html", found)
