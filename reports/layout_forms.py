"""The form for a report's layout: its days and key prices, then a row for each chart and table."""

from typing import Any

import yaml
from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict

from assessments.access.pages import DayInput
from assessments.catalogue.markets import Catalogue
from assessments.core.schedule import DUE_DAYS, FREQUENCIES
from reports.definitions import MOST_CHARTS, MOST_TABLES, TABLES
from reports.layouts import WHEN
from reports.tables import BUILDERS

_CODES = "Codes, with commas between."


class CodesField(forms.CharField):
    """`among` is the list on the page that completes each code as it is typed."""

    def __init__(self, among: str, **options: Any) -> None:
        typing = {"list": among, "data-codes": "", "data-wide": "", "autocomplete": "off"}
        super().__init__(required=False, widget=forms.TextInput(typing), **options)

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return list(dict.fromkeys(super().clean(value).replace(",", " ").split()))


class OptionsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return yaml.safe_dump(value, sort_keys=False, allow_unicode=True, default_flow_style=None)

    def clean(self, value: Any) -> dict[str, Any]:
        text = super().clean(value)
        try:
            if any(isinstance(each, yaml.AliasToken) for each in yaml.scan(text)):
                raise ValueError
            options = yaml.safe_load(text) or {}
        except (yaml.YAMLError, ValueError, RecursionError):
            options = None
        if not isinstance(options, dict):
            raise ValidationError("Write each option as name: value, as in a rulebook.")
        return options


class ReportForm(forms.Form):
    name = forms.CharField(max_length=100)
    code = forms.SlugField(max_length=50, help_text="For addresses and files. It cannot change.")
    frequency = forms.ChoiceField(choices=[(each, each.capitalize()) for each in FREQUENCIES])
    due = forms.ChoiceField(
        choices=[("", "The usual day"), *DUE_DAYS.items()],
        required=False,
        help_text="Usually Friday, or the last business day of a month or quarter.",
    )
    calendars = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple, help_text="It is due when any of these is open."
    )
    key_prices = CodesField("series-codes", help_text=f"{_CODES} They head the first page.")
    retired = forms.BooleanField(required=False, help_text="It is due no more. Its editions stay.")
    day = forms.DateField(label="Preview for", required=False, widget=DayInput)
    seen = forms.CharField(required=False, widget=forms.HiddenInput)


class ChartForm(forms.Form):
    title = forms.CharField(max_length=200)
    days = forms.IntegerField(label="Days back", initial=90)
    by_delivery = forms.BooleanField(label="A curve, by delivery month", required=False)
    codes = CodesField("series-codes", label="Series", help_text=_CODES)


class SectionForm(forms.Form):
    title = forms.CharField(max_length=200, required=False)
    table = forms.ChoiceField(
        label="Shows",
        initial="prices",
        choices=lambda: [(name, TABLES.get(name, name)) for name in {**TABLES, **BUILDERS}],
    )
    when = forms.ChoiceField(choices=list(WHEN.items()), required=False)
    groups = CodesField(
        "group-codes", help_text=f"{_CODES} A series added to one appears by itself."
    )
    codes = CodesField("series-codes", label="Other series")
    note = forms.CharField(required=False, widget=forms.TextInput({"data-wide": ""}))
    options = OptionsField(max_length=4000, required=False, widget=forms.Textarea({"rows": 2}))


class LayoutForms:
    def __init__(self, data: QueryDict | None, start: dict[str, Any], known: Catalogue) -> None:
        self.whole = ReportForm(data, initial=start)
        # In the layout's own order, since its first calendar sets the week.
        codes = [*start.get("calendars", ()), *(each.code for each in known.calendars.values())]
        self.whole.fields["calendars"].choices = [(x, x) for x in dict.fromkeys(codes)]  # type: ignore[attr-defined]
        self.whole.fields["code"].disabled = "code" in start
        self.charts = _rows(ChartForm, MOST_CHARTS, data, "charts", start)
        self.sections = _rows(SectionForm, MOST_TABLES, data, "sections", start)

    def is_valid(self) -> bool:
        return all([self.whole.is_valid(), self.charts.is_valid(), self.sections.is_valid()])

    def mapping(self) -> dict[str, Any]:
        values = self.whole.cleaned_data
        whole = {name: values[name] for name in values if name not in ("code", "day", "seen")}
        return whole | {"charts": _ordered(self.charts), "sections": _ordered(self.sections)}


def _rows(form: Any, most: int, data: QueryDict | None, name: str, start: dict[str, Any]) -> Any:
    rows = forms.formset_factory(
        form, extra=0, can_order=True, can_delete=True, max_num=most, absolute_max=2 * most
    )
    rows.ordering_widget = rows.deletion_widget = forms.HiddenInput
    # Given its first values when bound, it would take a row that still has them for an empty one.
    return rows(data, prefix=name) if data else rows(prefix=name, initial=start.get(name))


def _ordered(rows: Any) -> list[dict[str, Any]]:
    return [
        {name: value for name, value in row.cleaned_data.items() if not name.isupper()}
        for row in rows.ordered_forms
    ]
