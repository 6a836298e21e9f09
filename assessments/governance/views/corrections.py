from datetime import date

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessments.access.actors import actor_of
from assessments.access.confirmations import Unconfirmed
from assessments.access.models import Event
from assessments.access.pages import has_role, page, refusals_shown, staff_view
from assessments.access.roles import EDITORS, REPORTERS
from assessments.catalogue.markets import catalogue
from assessments.core import evidence as frozen
from assessments.core.errors import Refusal
from assessments.governance import corrections, late, remedies
from assessments.governance.forms import CorrectionForm
from assessments.governance.models import Correction
from assessments.governance.replay import Verifier
from assessments.intake import entries
from assessments.intake.forms import EntryForm
from assessments.intake.imports.plans import BadRows
from assessments.intake.models import Company
from assessments.ledger.admin import url_of
from assessments.ledger.models import Price

Way = Correction.Way


@staff_view()
@require_POST
def replay(request: HttpRequest, pk: int) -> HttpResponse:
    price = get_object_or_404(Price, pk=pk)
    if faults := Verifier().price(price):
        messages.error(request, " ".join(faults[:10]))
    else:
        if price.trace is None:
            found = "This price was imported, so there is nothing to recompute."
        elif frozen.decode(price.trace.evidence).given:
            found = "This revision agrees with its correction's record."
        else:
            found = f"Replayed from its frozen inputs: {price.value}, as published."
        messages.success(request, f"{found} The digests agree.")
    return redirect(url_of(price))


@staff_view(REPORTERS)
def propose(request: HttpRequest, pk: int) -> HttpResponse:
    price = get_object_or_404(Price, pk=pk)
    revisions = Price.objects.filter(series=price.series_id, date=price.date, period=price.period)
    if (latest := revisions.latest("revision")) != price:
        messages.warning(request, "That price has been revised. This is the revision in force.")
        return redirect("governance:propose", latest.pk)
    return _propose(request, price)


@staff_view(REPORTERS)
def propose_late(request: HttpRequest, code: str, day: date) -> HttpResponse:
    """For a day that was declared not assessed."""
    with refusals_shown(request):
        return _propose(request, late.gap(catalogue()[code], day, request.GET.get("period", "")))
    return redirect(f"{reverse('admin:index')}?day={day}")


def _propose(request: HttpRequest, price: Price) -> HttpResponse:
    inputs = remedies.mendable_inputs(price)
    possible = {
        Way.INPUT: bool(inputs),
        Way.RECOMPUTE: bool(price.trace) or not price.pk,
        Way.WITHDRAW: price.value is not None,
        Way.FOLLOW: bool(price.pk and price.value is not None and not price.trace),
    }
    ways = [way for way in Way if possible.get(way, True)]
    way = next((each for each in ways if each == request.GET.get("way")), ways[0])
    item = (
        next((each for each in inputs if str(each.pk) == request.GET.get("input")), None)
        if way == Way.INPUT
        else None
    )
    form, entry = CorrectionForm(way, request.POST or None), None
    if item:
        entry = EntryForm.of(item, request.POST or None)
    if form.is_valid() and (entry is None or entry.is_valid()):
        correction = Correction.of(price, way=way, input=item, **form.cleaned_data)
        if item and entry:
            before = entries.as_record(item)
            correction.changes = {
                name: text for name, text in entry.record().items() if text != before[name]
            }
        try:
            corrections.propose(actor=actor_of(request), correction=correction, now=timezone.now())
            return redirect("governance:correction", correction.pk)
        except BadRows as bad:
            if entry:
                entry.show(bad)
        except Unconfirmed:
            raise
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return page(
        request,
        "governance/propose_correction.html",
        f"Correct {price}",
        price=price,
        ways=ways,
        way=way,
        inputs=inputs,
        item=item,
        form=form,
        entry=entry,
        companies=Company.objects.values_list("name", flat=True),
    )


@staff_view()
def correction(request: HttpRequest, pk: int) -> HttpResponse:
    case, now = get_object_or_404(Correction, pk=pk), timezone.now()
    if request.method == "POST":
        with refusals_shown(request):
            if request.POST.get("do") == "approve":
                made = corrections.approve(
                    actor=actor_of(request),
                    correction=case,
                    token=request.POST.get("token", ""),
                    now=now,
                )
                messages.success(
                    request,
                    f"It is published in release {made.number}, and the notice is out.",
                )
            else:
                corrections.decline(
                    actor=actor_of(request),
                    correction=case,
                    reason=request.POST.get("reason", ""),
                    now=now,
                )
        return redirect("governance:correction", pk)
    preview = None
    if case.state == Correction.State.PROPOSED:
        with refusals_shown(request):
            preview = corrections.preview(case, now)
    return page(
        request,
        "governance/correction.html",
        f"{case}: {case.target}",
        correction=case,
        price_url=url_of(case.price) if case.price else "",
        preview=preview,
        released=case.release.prices.select_related("series").order_by("id")
        if case.release
        else [],
        changes=sorted(preview.changes, key=lambda each: not each.moves) if preview else [],
        mended=_mended_fields(case),
        obstacle=corrections.obstacle(actor_of(request), case, now),
        is_editor=has_role(request, EDITORS),
        events=Event.objects.filter(subject=case.subject).select_related("user"),
    )


def _mended_fields(case: Correction) -> list[tuple[str, str, str]]:
    before = entries.as_record(case.input) if case.input else {}
    return [
        (name.replace("_", " "), before.get(name, ""), new) for name, new in case.changes.items()
    ]
