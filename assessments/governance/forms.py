from typing import Any

from django import forms

from assessments.access.pages import DayInput
from assessments.desk.forms import figure_field, note_field
from assessments.governance.models import Consultation, Correction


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
        label="Market or series", help_text="Its code. Define a new market first."
    )
    title = forms.CharField(max_length=150)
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
