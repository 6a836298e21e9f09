"""What the market form shows under a formula as it is typed. Nothing is stored."""

from datetime import date
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from assessments.access.pages import staff_view, valid
from assessments.access.roles import EDITORS
from assessments.catalogue import formulas, graph
from assessments.catalogue.forms import PairsField
from assessments.catalogue.markets import Catalogue, catalogue
from assessments.catalogue.models import Series, Version
from assessments.core.errors import Refusal
from assessments.core.formula import Mistake
from assessments.desk import trials
from assessments.ledger.charts import line_chart

_DAYS_LISTED = 6


class TrialForm(forms.ModelForm):
    version = forms.IntegerField(required=False)
    series = forms.IntegerField(required=False)
    unit = forms.CharField(required=False, max_length=30)
    places = forms.IntegerField(required=False, min_value=0, max_value=6)
    may_be_negative = forms.BooleanField(required=False)
    gar_to_nar_kcal = forms.DecimalField(required=False, max_digits=20)

    class Meta:
        model = Version
        fields = [
            *("method", "frequency", "calendar", "due", "clock", "heat_basis", "heat_unit"),
            "heat_value",
            *("inputs", "constants", "formula", "normalise"),
        ]
        field_classes = dict.fromkeys(("inputs", "constants"), PairsField)


@staff_view(EDITORS)
@require_POST
def preview(request: HttpRequest) -> HttpResponse:
    try:
        shown = _tried(TrialForm(request.POST), catalogue())
    except Mistake as mistake:
        text, start, end = mistake.text, mistake.start, mistake.end
        shown = {"problem": mistake.problem, "parts": (text[:start], text[start:end], text[end:])}
    except Refusal as refusal:
        shown = {"problem": str(refusal)}
    return render(request, "desk/formula.html", shown)


def _tried(form: TrialForm, known: Catalogue) -> dict[str, Any]:
    values, version = valid(form), form.instance
    series = version.series = _series_of(values, known)
    if version.clock not in known.clocks:
        raise Refusal("Choose a clock.")
    version.valid_from = date(version.calendar.first_year, 1, 1)
    if values["gar_to_nar_kcal"] is not None:
        version.gar_to_nar_kcal = values["gar_to_nar_kcal"]
    if version.method != "formula":
        formulas.check(version.recipe(), "")
        rows = trials.on_recent_deals(version, series) if version.normalise else []
        return {"words": formulas.in_words(version.recipe(), known.by_code), "rows": rows}
    graph.check(version, series, known)
    rows = trials.on_recent_prices(version, series, known)
    line = [(row.day, row.value) for row in reversed(rows) if row.value is not None]
    return {
        "words": formulas.in_words(version.recipe(), known.by_code),
        "inputs": [(role, known[ref.code]) for role, ref in version.recipe().inputs.items()],
        "rows": rows[:_DAYS_LISTED],
        "chart": line_chart({"By this formula": line}, series.unit),
        "unit": series.unit,
    }


def _series_of(values: dict[str, Any], known: Catalogue) -> Series:
    """The one that is being edited, or else as much as is known of a new one."""
    for market in known.markets:
        if market.id == values["series"]:
            return market.series
    if stored := Series.objects.filter(versions=values["version"] or 0).first():
        return stored
    return Series(
        code="(this series)",
        kind=Series.Kind.DERIVED,
        unit=values["unit"],
        places=2 if values["places"] is None else values["places"],
        may_be_negative=values["may_be_negative"],
    )
