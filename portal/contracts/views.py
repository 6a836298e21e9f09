"""The list of contracts, their terms, and each one's cargoes."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from assessments.access.actors import Actor
from assessments.core.errors import Refusal
from assessments.intake.imports.plans import BadRows
from assessments.intake.writing import XLSX_TYPE, csv_bytes, xlsx_bytes
from portal.accounts.entitlements import Access
from portal.contracts import editing, evaluation, holders, settling, sheets
from portal.contracts.cargo_forms import CargoForm, SheetForm
from portal.contracts.models import Contract, Statement
from portal.contracts.records import State
from portal.contracts.terms_form import TermsForm
from portal.limits import limit_form
from portal.views.base import attachment, reader_view

_PROBLEMS_SHOWN = 25


@reader_view
def contracts(request: HttpRequest, access: Access) -> HttpResponse:
    held = Count("cargoes", filter=Q(cargoes__removed=False), distinct=True)
    listed = holders.contracts_of(access.user).annotate(held=held).order_by("archived", "name")
    return render(request, "contracts/contracts.html", {"contracts": listed})


@reader_view
def terms(request: HttpRequest, access: Access, pk: int | None = None) -> HttpResponse:
    saved = get_object_or_404(holders.contracts_of(access.user), pk=pk) if pk is not None else None
    initial = saved.terms | {"revision": saved.revision} if saved else None
    form = TermsForm(request.POST or None, access, initial)
    if form.is_valid() and "rewrite" in request.POST:
        form = TermsForm(None, access, form.typed() | {"revision": form.cleaned_data["revision"]})
    elif form.is_valid():
        limit_form(request, "contract", 200)
        given: dict[str, Any] = {"name": form.cleaned_data["name"], "terms": form.typed()}
        given |= {"access": access, "clause": form.clause}
        try:
            if saved:
                revision = form.cleaned_data["revision"]
                editing.amend(contract=saved, revision=revision, now=timezone.now(), **given)
            return redirect("portal:contract", (saved or editing.create(**given)).pk)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return render(request, "contracts/terms.html", {"form": form, "contract": saved})


@reader_view
def contract(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    found, doing = (
        get_object_or_404(holders.contracts_of(access.user), pk=pk),
        request.POST.get("do"),
    )
    if doing in ("archive", "restore"):
        editing.archive(access=access, contract=found, archived=doing == "archive")
        return redirect("portal:contracts")
    settling.refresh(access, found, timezone.now())
    clause = found.clause
    one = CargoForm(request.POST if doing == "add" else None, clause)
    sheet = SheetForm(*(request.POST, request.FILES) if doing == "load" else ())
    if one.is_valid() and (done := _add(access, found, one)):
        return done
    if sheet.is_valid() and _load(request, access, found, sheet):
        return redirect("portal:contract", pk)
    every = _current(found)
    totals = every.order_by("state").values("state").annotate(n=Count("id"), sum=Sum("amount"))
    if (state := request.GET.get("state")) in list(State):
        every = every.filter(state=state)
    if words := request.GET.get("q", "").strip():
        every = every.filter(cargo__reference__icontains=words)
    context = {
        "contract": found,
        "clause": clause,
        "inputs": [(name, access.known[code]) for name, code in clause.inputs.items()],
        "figures": evaluation.figures_of(clause),
        "totals": totals,
        "page": Paginator(every.select_related("cargo"), 100).get_page(request.GET.get("page")),
        "one": one,
        "sheet": sheet,
    }
    return render(request, "contracts/contract.html", context)


@reader_view
def cargo_sheet(request: HttpRequest, access: Access, pk: int, extension: str) -> HttpResponse:
    """With no cargo yet, it is the template to fill in."""
    found = get_object_or_404(holders.contracts_of(access.user), pk=pk)
    if extension not in ("csv", "xlsx"):
        raise Http404
    settling.refresh(access, found, timezone.now())
    rows = list(sheets.rows(found.clause, _current(found)))
    headers = [*sheets.headers(found.clause), *(sheets.RESULT_HEADERS if rows else ())]
    name = f"{'simulated-' * access.known.agency.simulated}cargoes-{pk}.{extension}"
    if extension == "csv":
        return attachment(csv_bytes(headers, rows), name)
    return attachment(xlsx_bytes(headers, rows, "Cargoes"), name, XLSX_TYPE)


def _current(found: Contract) -> QuerySet[Statement]:
    listed = Statement.objects.filter(cargo__contract=found, cargo__removed=False, current=True)
    return listed.order_by("-cargo__bill_of_lading", "cargo__reference")


def _add(access: Access, found: Contract, form: CargoForm) -> HttpResponse | None:
    given = form.particulars()
    try:
        editing.add_cargoes(access=access, contract=found, given=[given], now=timezone.now())
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        return None
    return redirect("portal:cargo", found.cargoes.get(reference=given.reference).pk)


def _load(request: HttpRequest, access: Access, found: Contract, form: SheetForm) -> bool:
    limit_form(request, "cargoes", 60)
    asked, now = form.cleaned_data, timezone.now()
    try:
        given, notes = sheets.read(
            actor=Actor(access.user, "web"),
            clause=found.clause,
            data=asked["file"].read(),
            now=now,
            date_order=asked["date_order"],
            unusual=asked["unusual"],
        )
        touched = editing.add_cargoes(
            access=access, contract=found, given=given, now=now, replace=asked["replace"]
        )
    except BadRows as bad:
        for line in (str(bad).splitlines()[-1], *map(str, bad.problems[:_PROBLEMS_SHOWN])):
            form.add_error(None, line)
    except Refusal as refusal:
        form.add_error(None, str(refusal))
    else:
        same = len(given) - len(touched)
        tally = f"Cargoes added or changed: {len(touched):,}." + f" Already here: {same:,}." * bool(
            same
        )
        messages.success(request, " ".join([tally, *notes])[:1000])
    return not form.errors
