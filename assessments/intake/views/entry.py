"""The keyboard-first page for typing or amending one input."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from assessments.access.actors import actor_of
from assessments.access.pages import has_role, page
from assessments.access.roles import REPORTERS
from assessments.catalogue.markets import catalogue
from assessments.catalogue.wording import by_name
from assessments.core.errors import Refusal
from assessments.intake import entries
from assessments.intake.capture.shorthand import written_out
from assessments.intake.forms import EntryForm
from assessments.intake.imports.plans import BadRows, Context
from assessments.intake.models import Attachment, Company, Contact, Extract, Input

MODEL_NAMES = {"deal": "deal", "quote": "quote", "survey": "surveyanswer"}
NAMES = {"deal": "deal", "quote": "quote", "survey": "survey answer"}


def url_of(kind: str, pk: int | None = None) -> str:
    name = f"admin:intake_{MODEL_NAMES[kind]}"
    return reverse(f"{name}_change", args=[pk]) if pk else reverse(f"{name}_add")


def typed_record(form: EntryForm, day: str, now: datetime) -> dict[str, str]:
    """With its shorthand written out."""
    return written_out(form.record(), form.resource.when, day, now, catalogue())


def suggestions() -> dict[str, Any]:
    """What intake/names.html offers."""
    return {
        "markets": [each for each in catalogue().markets if each.takes_inputs and each.covered],
        "companies": Company.objects.values_list("name", flat=True),
        "company_types": Company.Type.values,
    }


def add(request: HttpRequest, kind: str) -> HttpResponse:
    day = request.GET.get("day", "")
    initial = {"channel": "phone", "verified": "yes", **request.GET.dict()}
    form = EntryForm(kind, request.POST or None, initial=initial)
    if request.method == "POST":
        record = typed_record(form, day, timezone.now())
        context = Context(actor_of(request), timezone.now())
        if item := _save(
            request, form, lambda: entries.record(kind=kind, records=[record], context=context)[0]
        ):
            messages.success(
                request, f"{item} is {'recorded' if context.plan.new else 'already recorded'}."
            )
            if "worksheet" in request.POST:
                return redirect("desk:input", item.pk)
            kept = {"market": item.market.name, "day": day}
            return redirect(f"{url_of(kind)}?{urlencode(kept)}")
    return _page(request, form, f"New {NAMES[kind]}", day=day)


def change(request: HttpRequest, item: Input) -> HttpResponse:
    form = EntryForm.of(item, request.POST or None)
    if request.method == "POST":
        step: dict[str, Any] = {"actor": actor_of(request), "old": item, "now": timezone.now()}
        reason = request.POST.get("reason", "")

        def revise() -> Input:
            if "withdraw" in request.POST:
                return entries.withdraw(**step, reason=reason, restore=item.withdrawn)
            record = typed_record(form, form.initial[form.resource.when][:10], timezone.now())
            return entries.amend(**step, changes=record, reason=reason)

        if new := _save(request, form, revise):
            messages.success(request, f"{new} is saved as revision {new.revision}.")
            return redirect(url_of(new.kind, new.pk))
    return _page(
        request,
        form,
        f"{NAMES[item.kind].capitalize()} {item}",
        item=item,
        revisions=[
            (each, url_of(each.kind, each.pk))
            for each in item.revisions().select_related("recorded_by", "upload")
        ],
        extracts=Extract.objects.filter(input_id=item.sequence),
        attachments=Attachment.objects.filter(input_id=item.sequence).select_related("added_by"),
    )


def _save(request: HttpRequest, form: EntryForm, write: Callable[[], Input]) -> Input | None:
    if not form.is_valid():
        return None
    try:
        with transaction.atomic():
            item = write()
            for file in request.FILES.getlist("attachments"):
                entries.attach(
                    actor=actor_of(request),
                    item=item,
                    name=file.name or "",
                    content=file,
                    now=timezone.now(),
                )
            return item
    except BadRows as bad:
        form.show(bad)
    except Refusal as refusal:
        form.add_error(None, by_name(str(refusal)))
    return None


def _page(request: HttpRequest, form: EntryForm, title: str, **context: Any) -> HttpResponse:
    item = context.get("item")
    return page(
        request,
        "intake/entry.html",
        title,
        form=form,
        editable=has_role(request, REPORTERS) and (item is None or item.current),
        kinds=[(kind, NAMES[kind], url_of(kind)) for kind in NAMES],
        **suggestions(),
        contacts=Contact.objects.values_list("name", "company__name"),
        **context,
    )
