"""Add one cargo, or a sheet of them."""

from typing import Any

from django import forms

from portal.contracts import cargoes, evaluation
from portal.contracts.cargoes import Particulars
from portal.contracts.records import Clause
from portal.views.base import day_field

# A formula's own names are kept apart from the form's.
_FIGURE = "figure_"


class CargoForm(forms.Form):
    reference = forms.CharField(label="Vessel or reference", max_length=100)
    bill_of_lading = day_field("Bill of lading", required=True)

    def __init__(self, data: Any, clause: Clause, was: Particulars | None = None) -> None:
        initial = {}
        if was:
            initial = vars(was) | {_FIGURE + name: value for name, value in was.figures.items()}
        super().__init__(data, initial=initial)
        self.clause, self.names = clause, evaluation.figures_of(clause)
        for key, name in self._numbers().items():
            self.fields[key] = forms.DecimalField(
                label=cargoes.label_of(name, clause),
                required=name == "quantity",
                max_digits=18,
                decimal_places=8,
                widget=forms.NumberInput({"step": "any"}),
            )

    def _numbers(self) -> dict[str, str]:
        return {"quantity": "quantity"} | {_FIGURE + name: name for name in self.names}

    def clean(self) -> dict[str, Any]:
        doubts = []
        for key, name in self._numbers().items():
            if (value := self.cleaned_data.get(key)) is None:
                continue
            if fault := cargoes.fault_of(name, value, self.clause):
                self.add_error(key, fault)
            elif value != self.initial.get(key):
                doubts.append(cargoes.doubt_of(name, value, self.clause))
        query(self, " ".join(filter(None, doubts)))
        return self.cleaned_data

    def particulars(self) -> Particulars:
        given = self.cleaned_data
        figures = {name: given[_FIGURE + name] for name in self.names}
        return Particulars(
            cargoes.tidy(given["reference"]),
            given["bill_of_lading"],
            given["quantity"],
            {name: value for name, value in figures.items() if value is not None},
        )


def query(form: forms.Form, doubt: str) -> None:
    """Hold the form until this very doubt is ticked away: a tick is no answer to another."""
    if doubt and form.data.get("checked") != doubt:
        form.fields["checked"] = forms.BooleanField(
            label="I have checked it, and it is right",
            required=False,
            widget=forms.CheckboxInput({"value": doubt}, check_test=lambda _: False),
        )
        form.add_error(None, doubt)


class SheetForm(forms.Form):
    file = forms.FileField(label="Sheet of cargoes", help_text="CSV, XLSX, XLS or ODS, up to 1 MB.")
    date_order = forms.ChoiceField(
        label="03/04/2026 is",
        required=False,
        choices=[("", "As the sheet shows"), ("dmy", "3 April"), ("mdy", "March 4")],
    )
    replace = forms.BooleanField(label="Replace cargoes that are already here", required=False)
    unusual = forms.BooleanField(
        label="Accept unusual figures: I have checked them", required=False
    )
