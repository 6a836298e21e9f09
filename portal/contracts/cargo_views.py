"""One cargo: its working, its particulars and its statements."""

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.text import slugify

from assessments.access.pages import download
from assessments.core.errors import Refusal
from assessments.core.proofs import as_json
from assessments.ledger.models import Price
from assessments.proofs import proving
from portal.accounts.entitlements import Access
from portal.contracts import editing, holders, settling, statements
from portal.contracts.cargo_forms import CargoForm
from portal.contracts.models import Cargo, Statement
from portal.limits import limit_form
from portal.views.base import attachment, reader_view


@reader_view
def cargo(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    found = get_object_or_404(Cargo, pk=pk, contract__in=holders.contracts_of(access.user))
    now, doing = timezone.now(), request.POST.get("do")
    settling.refresh(access, found.contract, now)
    # An earlier statement may rest on other series than today's terms do.
    history = [
        each
        for each in found.statements.all()
        if each.current or holders.is_entitled(access, each.settlement.clause)
    ]
    holders.require_entitled(access, history[0].settlement.clause)
    if doing == "remove":
        editing.remove_cargo(access=access, cargo=found)
        messages.success(request, f"{found} is removed. Add it again to bring back its statements.")
        return redirect("portal:contract", found.contract_id)
    if doing == "pdf":
        limit_form(request, "statement", 300)
        wanted = [each for each in history if str(each.number) == request.POST.get("number")]
        statements.ask_for_pdf((wanted or history)[0], now)
        return redirect("portal:cargo", pk)
    posted = request.POST if doing == "edit" else None
    form = CargoForm(posted, found.contract.clause, editing.particulars_of(found))
    if form.is_valid():
        try:
            editing.edit_cargo(access=access, cargo=found, given=form.particulars(), now=now)
            return redirect("portal:cargo", pk)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    context = {"cargo": found, "history": history, "form": form}
    return render(
        request, "contracts/cargo.html", context | statements.context_of(history[0], access.known)
    )


@reader_view
def statement_pdf(request: HttpRequest, access: Access, pk: int) -> FileResponse:
    found = _statement(access, pk)
    if found.pdf is None:
        raise Http404
    return download(found.pdf, f"{_file_name(found)}.pdf", "application/pdf")


@reader_view
def statement_proofs(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Of each price that it read, in the revision that it read."""
    found = _statement(access, pk)
    keys = {(x.code, x.date, x.period, x.revision) for x in found.settlement.result.prices}
    if not keys:
        raise Refusal("This statement read no price, so there is nothing to prove.")
    rows = Price.objects.filter(
        series__code__in={key[0] for key in keys}, date__in={key[1] for key in keys}
    ).values_list("id", "series__code", "date", "period", "revision")
    proofs = proving.of_prices([row[0] for row in rows if row[1:] in keys], timezone.now())
    return attachment(as_json(proofs), f"{_file_name(found)}-proofs.json", "application/json")


def _statement(access: Access, pk: int) -> Statement:
    held = holders.contracts_of(access.user)
    found = get_object_or_404(Statement, pk=pk, cargo__contract__in=held)
    holders.require_entitled(access, found.settlement.clause)
    return found


def _file_name(statement: Statement) -> str:
    return f"{slugify(statement.settlement.reference) or 'cargo'}-statement-{statement.number}"
