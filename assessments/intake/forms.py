"""Forms for typing inputs and for uploading files. The import's own readers check every value."""

from typing import Any

from django import forms

from assessments.core.inputs import DEAL, QUOTE, SURVEY
from assessments.intake import entries
from assessments.intake.imports.inputs import INPUT_RESOURCES
from assessments.intake.imports.plans import BadRows
from assessments.intake.imports.resource import SheetResource
from assessments.intake.imports.widgets import Choice, Choices, CompanyName, SeriesName
from assessments.intake.models import Input
from assessments.intake.reading.encodings import CODE_PAGES
from assessments.intake.reading.sheets import check_bytes

# In the order in which a reporter hears them. The rest are folded away.
FIRST_FIELDS = {
    DEAL: (
        "market",
        "source",
        "price",
        "volume",
        "delivery",
        "buyer",
        "seller",
        "traded_at",
        "verified",
    ),
    QUOTE: ("market", "source", "side", "price", "delivery", "volume", "quoted_at"),
    SURVEY: ("market", "source", "price", "buy", "sell", "delivery", "given_at"),
}
_LABELS = {
    "cv": "Heat value",
    "cv_basis": "Heat basis",
    "price_cv": "Heat value of the price",
    "hgi": "Hardgrove",
    "csr": "CSR",
    "marks": "Mark as",
}
_HINTS = {
    "volume": "50kt",
    "market": "fob Vost",
    "delivery": "Apr, Q1, 10-20 Apr",
    "reference": "automatic",
    "received_at": "as its time",
}


class EntryForm(forms.Form):
    def __init__(self, kind: str, *args: Any, amending: bool = False, **options: Any) -> None:
        super().__init__(*args, **options)
        self.input_kind, self.resource = kind, INPUT_RESOURCES[kind]
        for name, column in self.resource.fields.items():
            if column.exported and not (amending and name == "reference"):
                self.fields[name] = self._field(name, column.widget)
                self.fields[name].label = _LABELS.get(name, name.replace("_", " ").capitalize())
        self.fields["source" if self.initial.get("market") else "market"].widget.attrs[
            "autofocus"
        ] = True

    @classmethod
    def of(cls, item: Input, data: Any) -> "EntryForm":
        """For amending a stored input."""
        shown: dict[str, Any] = dict(entries.as_record(item))
        shown |= {name: shown[name].split() for name in ("marks", "confirmed_by") if name in shown}
        return cls(item.kind, data, initial=shown, amending=True)

    def _field(self, name: str, reader: Any) -> forms.Field:
        if isinstance(reader, Choice):
            choices = [(option, option) for option in reader.options]
            if isinstance(reader, Choices):
                boxes = forms.CheckboxSelectMultiple
                return forms.MultipleChoiceField(choices=choices, required=False, widget=boxes)
            return forms.ChoiceField(choices=[("", ""), *choices], required=False)
        attrs = {"autocomplete": "off", "placeholder": _HINTS.get(name, "")}
        if name == self.resource.when:
            attrs["placeholder"] = "now, or 1430"
        if isinstance(reader, CompanyName | SeriesName) or name == "contact":
            attrs["list"] = {"market": "markets", "contact": "contacts"}.get(name, "companies")
        widget = forms.Textarea({"rows": 2}) if name == "note" else forms.TextInput(attrs)
        return forms.CharField(required=False, widget=widget)

    def first(self) -> list[forms.BoundField]:
        return [self[name] for name in FIRST_FIELDS[self.input_kind] if name in self.fields]

    def rest(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in FIRST_FIELDS[self.input_kind]]

    def rest_has_errors(self) -> bool:
        return any(field.errors for field in self.rest())

    def record(self) -> dict[str, str]:
        self.is_valid()
        return {
            name: " ".join(value) if isinstance(value, list) else value
            for name, value in self.cleaned_data.items()
        }

    def show(self, bad: BadRows) -> None:
        for problem in bad.problems:
            self.add_error(
                problem.column if problem.column in self.fields else None, problem.explanation
            )


class UploadForm(forms.Form):
    file = forms.FileField(required=False, help_text="CSV, text, XLSX, XLS or ODS, up to 100 MB.")
    sender = forms.CharField(
        required=False,
        widget=forms.TextInput({"list": "companies"}),
        help_text="Optional. Applies the layout saved for them, and stands in for a source column.",
    )
    pasted = forms.CharField(
        label="Or paste cells from a spreadsheet, with their headers",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6}),
    )

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["file"]) == bool(
            self.cleaned_data["pasted"].strip()
        ):
            raise forms.ValidationError("Choose a file or paste some cells, but not both.")

    def content(self) -> tuple[str, bytes]:
        if file := self.cleaned_data["file"]:
            check_bytes(file.size)
            return file.name, file.read()
        return "pasted.tsv", self.cleaned_data["pasted"].encode()


class OptionsForm(forms.Form):
    """What the preview lets a user say about a file."""

    sheet = forms.ChoiceField(required=False)
    date_order = forms.ChoiceField(
        required=False,
        choices=[
            ("", "Work it out"),
            ("dmy", "Day first"),
            ("mdy", "Month first"),
            ("ymd", "Year first"),
        ],
    )
    decimal = forms.ChoiceField(
        label="Decimal mark",
        required=False,
        choices=[("", "Work it out"), ("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5")],
    )
    encoding = forms.ChoiceField(
        required=False, choices=[("", "Work it out"), ("utf-8", "UTF-8"), *CODE_PAGES.items()]
    )
    code = forms.CharField(
        label="Market or series",
        required=False,
        widget=forms.TextInput({"list": "series"}),
        help_text="If the file has no column for it.",
    )
    sender = forms.CharField(required=False, widget=forms.TextInput({"list": "companies"}))
    prefix = forms.CharField(  # type: ignore[assignment]
        label="Reference prefix",
        required=False,
        max_length=15,
        help_text="If two senders' references clash.",
    )
    date = forms.CharField(
        required=False,
        max_length=30,
        help_text="If the file is one day's prices, with no column for it.",
    )
    unit = forms.CharField(
        label="Unit of the prices",
        required=False,
        max_length=60,
        help_text="If a header or a title gives the wrong one. Nothing is converted.",
    )
    zone = forms.CharField(
        label="Time zone",
        required=False,
        max_length=60,
        help_text="Such as Asia/Singapore or +08:00.",
    )
    where = forms.CharField(
        label="Keep only the rows where",
        required=False,
        max_length=500,
        help_text="Such as Hub=North. Put ; between several.",
    )
    skip_rows = forms.CharField(
        label="Leave out rows", required=False, max_length=200, help_text="Such as 2-4, 9."
    )
    hidden_rows = forms.ChoiceField(
        required=False, choices=[("", "Read them, and say so"), ("skip", "Leave them out")]
    )
    remember = forms.BooleanField(label="Save this layout for the sender", required=False)

    def __init__(
        self, *args: Any, sheets: list[str], resource: type[SheetResource], **options: Any
    ) -> None:
        super().__init__(*args, **options)
        choices = [("", "Work it out"), *((name, name) for name in sheets), ("*", "Every sheet")]
        self.fields["sheet"] = forms.ChoiceField(required=False, choices=choices)
        if len(sheets) < 2:
            del self.fields["sheet"]
        if not resource.code_column:
            del self.fields["code"]
        if "reference" not in resource.fields:
            del self.fields["prefix"]
        for name, needs in (("zone", "zone"), ("unit", "price_unit"), ("date", "period")):
            if needs not in resource.fields:
                del self.fields[name]
        where = self.initial.get("where", {})
        self.initial = {**self.initial, "where": "; ".join(map("=".join, where.items()))}

    def clean_where(self) -> dict[str, str]:
        parts = [
            each.rpartition("=") for each in self.cleaned_data["where"].split(";") if each.strip()
        ]
        if not all(header for header, _, _ in parts):
            raise forms.ValidationError("Write a header, then =, then a value: Hub=North.")
        return {header.strip(): value.strip() for header, _, value in parts}
