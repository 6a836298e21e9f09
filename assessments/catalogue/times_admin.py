"""The admin's pages for calendars and clocks."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from unfold import widgets

from assessments.access.pages import RoleAdmin
from assessments.access.roles import EDITORS
from assessments.catalogue import closures, times
from assessments.catalogue.models import Calendar, Clock
from assessments.catalogue.models.clocks import zone_names
from assessments.catalogue.standard import YEARS
from assessments.core.calendars import WEEKDAY_NAMES, WEEKDAYS
from assessments.core.errors import Refusal

_SOURCE = ["country", "subdivision", "exchange"]


class ZoneField(forms.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            label="Time zone",
            choices=lambda: [("", "---------"), *((name, name) for name in zone_names())],
            widget=widgets.UnfoldAdminSelectWidget,
            **options,
        )


class CalendarForm(forms.ModelForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "weekend" in self.fields:
            self.fields["weekend"] = forms.MultipleChoiceField(
                choices=list(zip(WEEKDAYS, WEEKDAY_NAMES, strict=True)),
                required=False,
                initial=self.instance.weekend,
                widget=widgets.UnfoldAdminCheckboxSelectMultipleWidget,
            )

    def clean_first_year(self) -> int:
        first, was = int(self.cleaned_data["first_year"]), self.instance.first_year
        if self.instance.pk and first > was and times.last_priced(self.instance):
            raise ValidationError(f"It has prices, so it must still start by {was}.")
        return first

    def clean_last_year(self) -> int:
        last = int(self.cleaned_data["last_year"])
        priced = times.last_priced(self.instance) if self.instance.pk else None
        if priced and last < priced.year:
            raise ValidationError(f"It has prices for {priced.year}.")
        return last

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        try:
            if not self.errors:
                closures.published(self.instance)
        except Refusal as refusal:
            self.add_error(None, str(refusal))


@admin.register(Calendar)
class CalendarAdmin(RoleAdmin):
    writers = EDITORS
    form = CalendarForm
    lead = "With a country or an exchange, each year that you add gets its closures under Holidays."
    list_display = ["code", "name", "first_year", "last_year"]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"first_year": YEARS[0], "last_year": YEARS[-1]}

    def get_readonly_fields(self, request: HttpRequest, obj: Calendar | None = None) -> list[str]:
        if obj is None:
            return []
        return ["code", *_SOURCE, *times.SETTLED_IN_A_CALENDAR * bool(times.last_priced(obj))]

    def save_model(self, request: HttpRequest, obj: Calendar, form: Any, change: bool) -> None:
        had = (
            range(form.initial["first_year"], form.initial["last_year"] + 1) if change else range(0)
        )
        super().save_model(request, obj, form, change)
        closures.fill(obj, but=had)


@admin.register(Clock)
class ClockAdmin(RoleAdmin):
    writers = EDITORS
    lead = "Once prices are made on a clock it is fixed. Add another, and propose moving a market to it."
    list_display = ["code", "hours", "zone"]

    def hours(self, clock: Clock) -> str:
        return clock.hours().description

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name == "zone":
            return ZoneField()
        if db_field.get_internal_type() == "TimeField":
            look = {"type": "time", "class": " ".join(widgets.INPUT_CLASSES)}
            options["widget"] = forms.TimeInput(look, format="%H:%M")
        return super().formfield_for_dbfield(db_field, request, **options)

    def get_readonly_fields(self, request: HttpRequest, obj: Clock | None = None) -> list[str]:
        return ["code"] if obj else []

    def has_change_permission(self, request: HttpRequest, obj: Clock | None = None) -> bool:
        return not (obj and times.last_priced(obj)) and super().has_change_permission(request, obj)
