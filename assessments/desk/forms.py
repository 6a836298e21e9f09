"""The worksheet's forms. The services hold the rules."""

from django import forms

from assessments.core.explanation import BASES
from assessments.desk.rulings import SECONDARY_TESTS


def figure_field(label: str, required: bool = True, help_text: str = "") -> forms.DecimalField:
    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
    return forms.DecimalField(
        label=label,
        required=required,
        max_digits=14,
        decimal_places=6,
        widget=widget,
        help_text=help_text,
    )


def note_field(label: str, required: bool = True, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea({"rows": 2})
    return forms.CharField(
        label=label, required=required, max_length=5000, widget=widget, help_text=help_text
    )


class JudgementForm(forms.Form):
    value = figure_field("Price")
    low = figure_field("Low", False)
    high = figure_field("High", False)
    basis = forms.ChoiceField(choices=list(BASES.items()))
    rationale = note_field(
        "Public rationale", help_text="Published with the price. Name no source."
    )
    note = note_field("Private note")


class RulingForm(forms.Form):
    note = note_field("Reason")
    weighed = forms.MultipleChoiceField(
        label="What you weighed",
        choices=list(SECONDARY_TESTS.items()),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )


class AdjustmentForm(forms.Form):
    amount = figure_field("Add to its price", help_text="Negative to take off.")
    weight = figure_field("Weight %", help_text="0 takes it out again.")
    note = note_field("Grounds")


class ChoiceForm(forms.Form):
    contract = forms.CharField(widget=forms.HiddenInput)
    value = figure_field("Value")
    note = note_field("Grounds")
