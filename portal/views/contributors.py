"""A contributor's page: type one record or send a file, and see the receipts."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.intake.forms import EntryForm
from assessments.intake.imports.inputs import INPUT_RESOURCES
from assessments.intake.imports.plans import BadRows
from assessments.intake.views.entry import typed_record
from assessments.intake.views.uploads import template_file
from portal import submissions
from portal.limits import limit_form


@login_required
def submit(request: HttpRequest) -> HttpResponse:
    actor, now = actor_of(request), timezone.now()
    contact = submissions.submitter(actor)
    limit_form(request, "submit", 600)
    kind = request.GET["kind"] if request.GET.get("kind") in submissions.KINDS else "deals"
    file, faults = request.FILES.get("file"), []
    form = EntryForm(
        submissions.KINDS[kind], request.POST if request.method == "POST" and not file else None
    )
    for name in submissions.NOT_THEIRS:
        form.fields.pop(name, None)
    try:
        if file:
            plan = submissions.submit_file(
                actor=actor,
                kind=kind,
                name=file.name or "",
                data=file.read(submissions.MOST_BYTES + 1),
                now=now,
            )
            messages.success(
                request, " ".join([f"Received at {now:%H:%M:%S} UTC: {plan.tally()}.", *plan.notes])
            )
            return redirect(request.get_full_path())
        if form.is_valid():
            [receipt] = submissions.submit(
                actor=actor, batches={kind: [typed_record(form, "", now)]}, now=now
            )
            messages.success(
                request,
                f"Receipt {receipt['receipt']}: {receipt['reference']} was received at {receipt['received_at']}.",
            )
            return redirect(request.get_full_path())
    except BadRows as bad:
        if file:
            faults = [str(problem) for problem in bad.problems]
        else:
            form.show(bad)
    except Refusal as refusal:
        faults = [str(refusal)]
    context = {
        "company": contact.company,
        "kind": kind,
        "kinds": submissions.KINDS,
        "form": form,
        "faults": faults,
        "markets": [
            market for market in catalogue().markets if market.takes_inputs and market.covered
        ],
        "receipts": [
            submissions.receipt(item) for item in submissions.as_sent(contact).order_by("-id")[:100]
        ],
    }
    return render(request, "portal/submit.html", context)


@login_required
def template(request: HttpRequest, kind: str, extension: str) -> HttpResponse:
    submissions.submitter(actor_of(request))
    if kind not in submissions.KINDS:
        raise Http404
    resource = INPUT_RESOURCES[submissions.KINDS[kind]]()
    for name in submissions.NOT_THEIRS:
        resource.fields.pop(name, None)
    return template_file(resource, extension)
