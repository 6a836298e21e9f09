"""What the first manager is asked."""

from datetime import date, time
from typing import Any

import yaml
from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils.text import slugify

from assessments.catalogue import closures
from assessments.catalogue.models import Calendar
from assessments.catalogue.models.clocks import zone_names
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from portal.rulebooks import document, reading, sources, standard
from portal.rulebooks.reading import Rulebook

# Each way to start, with its label and the fields that it needs.
STARTS = {
    "market": ("One market of our own, with a daily report", ("market", "unit", "closes")),
    "file": ("Our own rulebook", ("file",)),
    "groups": ("Some groups of the standard catalogue", ("groups",)),
    "standard": ("The whole standard catalogue: about 1,200 series and six reports", ()),
    "example": ("An example rulebook", ("example",)),
}
_NEW_PASSWORD = {"autocomplete": "new-password"}


class AgencyForm(forms.Form):
    name = forms.CharField(label="The agency's name", max_length=80)
    zone = forms.ChoiceField(
        label="Time zone", choices=lambda: [(name, name) for name in ("", *zone_names())]
    )


class PersonForm(forms.Form):
    username = forms.CharField(label="User name", max_length=150)
    email = forms.EmailField(required=False, help_text="For password links and notices.")


class ManagerForm(PersonForm):
    password = forms.CharField(
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput(_NEW_PASSWORD, render_value=True),
    )
    again = forms.CharField(
        label="Password, again",
        strip=False,
        widget=forms.PasswordInput(_NEW_PASSWORD, render_value=True),
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        again = values.pop("again", None)
        if values.get("password", again) != again:
            self.add_error("again", "The two passwords differ.")
        return values


class CatalogueForm(forms.Form):
    start = forms.ChoiceField(
        choices=[(name, label) for name, (label, _) in STARTS.items()],
        initial="market",
        widget=forms.RadioSelect,
    )
    market = forms.CharField(label="The market's name", max_length=150, required=False)
    unit = forms.CharField(max_length=30, required=False, help_text="Such as $/t, €/t or ₹/t.")
    closes = forms.TimeField(
        label="Closes at",
        initial=time(17),
        required=False,
        widget=forms.TimeInput({"type": "time"}),
    )
    country = forms.CharField(
        label="Holidays of", max_length=3, required=False, help_text="A country's code, such as IN."
    )
    file = forms.FileField(
        label="Rulebook", required=False, widget=forms.FileInput({"accept": ".yaml,.yml"})
    )
    groups = forms.MultipleChoiceField(
        choices=lambda: list(standard.group_names().items()),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Any series that these are made from comes too.",
    )
    example = forms.ChoiceField(
        choices=lambda: [(name, name) for name in sources.examples()], required=False
    )

    def clean_country(self) -> str:
        country = str(self.cleaned_data["country"]).upper()
        try:
            if self.cleaned_data.get("start") == "market":
                closures.published(Calendar(country=country, first_year=2024, last_year=2024))
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from None
        return country

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        for name in STARTS[values["start"]][1] if "start" in values else ():
            if not values.get(name) and name not in self.errors:
                self.add_error(name, ValidationError("This is needed for that choice."))
        if values.get("start") != "groups":
            values["groups"] = []
        return values

    def rulebook(self, zone: str, today: date) -> Rulebook:
        values = self.cleaned_data
        match values["start"]:
            case "market":
                return reading.read(yaml.safe_dump(_one_market(values, zone, today)))
            case "file":
                return reading.read(document.decoded(values["file"].read(document.MOST_BYTES + 1)))
            case "example":
                return sources.shipped(values["example"])
            case "groups" | "standard":
                return sources.shipped(sources.STANDARD, values["groups"])
        raise Refusal("Choose what to start with.")


def _one_market(values: dict[str, Any], zone: str, today: date) -> dict[str, Any]:
    """It starts a week back, so that there is a closed day to price at once."""
    code, name = slugify(values["market"])[:60].strip("-_") or "market", values["market"]
    calendar = {"name": "Business days", "years": [today.year - 10, today.year + 10]}
    if values["country"]:
        calendar["country"] = values["country"]
    clock = {"zone": zone, "closes": f"{values['closes']:%H:%M}", "from": "previous-close"}
    series = {"code": code, "name": name, "unit": values["unit"], "valid_from": today - DAY * 7}
    series |= {"calendar": "local", "clock": "local-close", "frequency": "daily", "window": "any"}
    report = {"name": "Daily Prices", "calendars": ["local"], "frequency": "daily"}
    return {
        "rulebook": reading.FORMAT,
        "calendars": {"local": calendar},
        "clocks": {"local-close": clock},
        "groups": [{"code": "markets", "name": "Markets", "series": [series]}],
        "reports": {
            "daily": report
            | {
                "key_prices": [code],
                "charts": [{"title": "The last three months", "codes": [code]}],
                "sections": [
                    {"table": "prices", "title": "Prices", "groups": ["markets"]},
                    {"table": "own-groups"},
                    {"table": "deals", "title": "Deals done", "groups": ["markets"]},
                ],
            }
        },
    }
