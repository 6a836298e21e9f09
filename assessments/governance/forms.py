from typing import Any

from django import forms
from django.utils import timezone

from assessments.access.pages import DayInput
from assessments.desk.forms import figure_field, note_field
from assessments.governance.models import Consultation, Correction
from assessments.intake.models import Contact, Input


class CorrectionForm(forms.Form):
    cause = forms.ChoiceField(
        choices=Correction.Cause,
        help_text="Information learned after publication is never a cause.",
    )
    value = figure_field("The right value")
    low = figure_field("Low", False)
    high = figure_field("High", False)
    exclude = forms.BooleanField(label="Leave this input out", required=False)
    note = note_field("What went wrong", help_text="Private.")
    public_note = note_field("For the notice", False, "Published. Name no source.")

    def __init__(self, way: str, data: Any) -> None:
        super().__init__(data, prefix="correction")
        if way != Correction.Way.VALUE:
            del self.fields["value"], self.fields["low"], self.fields["high"]
        if way != Correction.Way.INPUT:
            del self.fields["exclude"]


class ProposalForm(forms.Form):
    kind = forms.ChoiceField(choices=Consultation.Kind)
    series = forms.CharField(
        label="Market or series",
        help_text="Its code. Define a new market first, with Covered off.",
        widget=forms.TextInput({"list": "codes", "autocomplete": "off"}),
    )
    title = forms.CharField(max_length=150, widget=forms.TextInput({"data-wide": True}))
    proposal = note_field("What is proposed", help_text="Published in the notice.")
    reasons = note_field("Why", help_text="Published in the notice.")


class BacktestForm(forms.Form):
    first = forms.DateField(label="From", widget=DayInput)
    last = forms.DateField(label="To", widget=DayInput)
    public = forms.BooleanField(label="Attach to the notice, for anyone to see", required=False)


def _shortened() -> forms.CharField:
    return note_field(
        "Reason for shortening the process", False, "Only a manager may, and it is published."
    )


class NoticeForm(forms.Form):
    last_day = forms.DateField(label="Last day for comments", widget=DayInput)
    shortened_because = _shortened()


class DecisionForm(forms.Form):
    effective_date = forms.DateField(label="Takes effect on", required=False, widget=DayInput)
    decision = note_field("The decision and its grounds", help_text="Published, if the notice was.")
    shortened_because = _shortened()


class EscalationForm(forms.ModelForm):
    """The input comes from the worksheet's link, and only its source's people can be chosen."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        given = str(self.instance.input_id or self.data.get("input") or self.initial.get("input"))
        chosen = Input.objects.filter(pk=given if given.isdecimal() else 0)
        people = Contact.objects.filter(company__in=chosen.values("source"))
        for name, rows in (("input", chosen), ("contact", people)):
            if isinstance(field := self.fields.get(name), forms.ModelChoiceField):
                field.queryset = rows


class PastDayForm(forms.ModelForm):
    def clean_day(self) -> Any:
        # A day's grace, for a desk that is east of the agency's zone.
        if (self.cleaned_data["day"] - timezone.localdate()).days > 1:
            raise forms.ValidationError("That day has not come yet.")
        return self.cleaned_data["day"]


class GiftForm(PastDayForm):
    def clean_worth(self) -> Any:
        if self.cleaned_data["worth"] < 0:
            raise forms.ValidationError("It cannot be below zero.")
        return self.cleaned_data["worth"]


class AttestationForm(forms.ModelForm):
    def clean_confirmed(self) -> bool:
        if not self.cleaned_data["confirmed"]:
            raise forms.ValidationError(
                "If you cannot confirm this, declare a conflict and tell a manager."
            )
        return True
