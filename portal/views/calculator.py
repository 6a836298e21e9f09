from contextlib import suppress
from decimal import Decimal
from typing import Any

from django import forms
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from assessments.access.pages import download
from assessments.core.errors import Refusal
from assessments.core.periods import Period
from portal import calculator
from portal.accounts.entitlements import Access
from portal.calculator import Terms
from portal.contracts import heat
from portal.contracts.cargo_forms import query
from portal.contracts.terms_form import described
from portal.limits import limit_form
from portal.views.base import day_field, reader_view

_INDEXES = ("joint", "benchmarks", "settlement", "seaborne", "coking")


class TermsForm(forms.Form):
    code = forms.ChoiceField(label="Index")
    first = day_field("Pricing period from", required=True)
    last = day_field("To", required=True)
    premium = forms.DecimalField(
        max_digits=10, decimal_places=4, help_text="Negative for a discount."
    )
    heat = forms.DecimalField(
        label="Cargo's heat value",
        required=False,
        min_value=1000,
        max_value=20_000,
        decimal_places=2,
        help_text="In the unit and basis shown with the index. Blank for no adjustment.",
    )
    tonnage = forms.DecimalField(
        min_value=Decimal("0.001"),
        max_digits=12,
        decimal_places=3,
        help_text="In the index's own ton.",
    )

    def __init__(self, data: Any, access: Access, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        indexes = [
            m
            for m in access.markets
            if m.covered
            and calculator.can_settle(m)
            and (m.kind == "assessed" or m.group.code in _INDEXES)
        ]
        self.fields["code"].choices = [(m.code, described(m, access)) for m in indexes]  # type: ignore[attr-defined]
        self.access = access
        # For the page's script, which keeps the label in step with the index.
        grades = {m.code: heat.grade_of(m, access.today) for m in indexes}
        self.heat_units = {code: " ".join(each[1:]) for code, each in grades.items() if each}
        chosen = self["code"].value() or next(iter(grades), "")
        if chosen in self.heat_units:
            self["heat"].label = f"{self['heat'].label}, {self.heat_units[chosen]}"

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("heat") and not self.errors:
            grade = heat.grade_of(self.access.market(given["code"]), given["last"])
            if grade and (fault := heat.impossible(given["heat"], grade[1])):
                self.add_error("heat", fault)
            elif grade:
                query(self, heat.doubtful(given["heat"], grade[1], grade[0]))
        return given


@reader_view
def page(request: HttpRequest, access: Access) -> HttpResponse:
    now, result = timezone.now(), None
    month = Period.containing(access.known.today(now), offset=-1)
    initial = {
        "first": month.first,
        "last": month.last,
        "premium": 0,
        "code": request.GET.get("code"),
    }
    form = TermsForm(request.GET if "tonnage" in request.GET else None, access, initial)
    if form.is_valid():
        terms = Terms(**form.cleaned_data)
        try:
            if request.method == "POST":
                limit_form(request, "calculation", 60)
                made = calculator.save(
                    access=access, terms=terms, name=request.POST.get("name", "")[:100], now=now
                )
                return redirect("portal:calculation", made.pk)
            result = calculator.settle(access, terms, now)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return render(
        request,
        "portal/calculator.html",
        {"form": form, "result": result, "saved": access.user.calculations.all()[:50]},
    )


@reader_view
def saved(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    found = get_object_or_404(access.user.calculations, pk=pk)
    result, current = calculator.result_of(found), None
    access.market(result.terms.code)
    with suppress(Refusal):
        current = calculator.settle(access, result.terms, timezone.now())
    # It may have been saved before heat values were checked.
    fault = result.terms.heat and heat.impossible(result.terms.heat, result.heat_unit.split()[0])
    moved = current is not None and (current.observations, current.provisional) != (
        result.observations,
        result.provisional,
    )
    return render(
        request,
        "portal/calculation.html",
        {"saved": found, "result": result, "current": current if moved else None, "fault": fault},
    )


@reader_view
def pdf(request: HttpRequest, access: Access, pk: int) -> FileResponse:
    found = get_object_or_404(access.user.calculations, pk=pk)
    access.market(found.series.code)
    if found.pdf is None:
        raise Http404
    return download(found.pdf, f"calculation-{found.pk}.pdf", "application/pdf")
