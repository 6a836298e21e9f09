from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import RoleInline
from assessments.access.roles import EDITORS, REPORTERS
from assessments.approvals.edits import Edit
from assessments.approvals.seconded import SecondedAdmin
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Series
from assessments.intake.admin import SheetAdmin
from freight import definitions, editing, models, standard
from freight.imports import RailMetricResource, RatingResource


class DatedInline(RoleInline):
    writers = EDITORS


class CodedForm(forms.ModelForm):
    def clean_code(self) -> str:
        """It becomes part of series' codes, so it follows their rule."""
        Series._meta.get_field("code").run_validators(self.cleaned_data["code"])
        return str(self.cleaned_data["code"])


class DatedAdmin(SecondedAdmin):
    writers = EDITORS
    lead = (
        "Add a row for new figures. Another editor must approve any change to days already priced."
    )

    def needs_second(self, edit: Edit) -> bool:
        return editing.needs_second(edit)

    def bears_on(self, edit: Edit) -> set[str]:
        return editing.bears_on(edit)

    def held(self, request: HttpRequest, owner: Any, made: list[Edit]) -> bool:
        """The other editors hear of a row for days to come, before any price reads it."""
        if super().held(request, owner, made):
            return True
        editing.tell_editors(actor_of(request), owner, made, timezone.now(), request.path)
        return False


class NetworkAdmin(DatedAdmin):
    form: Any = CodedForm

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [name for name in ("code", "rate") if hasattr(obj, name)]

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        standard.add_railroad_series()


class CarSizeInline(DatedInline):
    model = models.CarSize


@admin.register(models.Carrier)
class CarrierAdmin(NetworkAdmin):
    inlines = [CarSizeInline]
    list_display = ["name", "code", "listed"]


class TermsInline(DatedInline):
    model = models.ProgrammeTerms


class AnnouncementInline(DatedInline):
    model = models.Announcement


@admin.register(models.Programme)
class ProgrammeAdmin(NetworkAdmin):
    inlines = [TermsInline, AnnouncementInline]
    list_display = ["name", "code"]


class MileageInline(DatedInline):
    model = models.Mileage


class RouteForm(forms.ModelForm):
    def clean_carriers(self) -> Any:
        """A new carrier needs the series for its rate with surcharge, or all that makes one."""
        known, route = catalogue(), self.instance
        rate: Any = route.rate if route.pk else self.cleaned_data.get("rate")
        had = set(route.carriers.all()) if route.pk else set()
        for carrier in self.cleaned_data["carriers"] if rate else ():
            made = definitions.with_surcharge(rate, carrier.code, carrier.name)
            if carrier in had or (code := made.fields["code"]) in known.by_code:
                continue
            if lack := standard.lacking(made, known):
                raise ValidationError(
                    f"{carrier} has no {lack}. Define that first, or else {code}."
                )
        return self.cleaned_data["carriers"]


@admin.register(models.Route)
class RouteAdmin(NetworkAdmin):
    form = RouteForm
    inlines = [MileageInline]
    list_select_related = ["rate"]
    search_fields = ["rate__code"]


class NoxInline(DatedInline):
    model = models.NoxRate


class WholeMixes(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        rows = (form.cleaned_data for form in self.forms if form.is_valid())
        editing.check_mixes(
            (x["valid_from"], x["share"]) for x in rows if x and not x.get("DELETE")
        )


class MixInline(DatedInline):
    model, formset = models.MixShare, WholeMixes
    autocomplete_fields = ["coal"]


@admin.register(models.Region)
class RegionAdmin(NetworkAdmin):
    inlines = [MixInline, NoxInline]
    list_display = ["name", "code", "example"]


class ConstantForm(forms.ModelForm):
    def clean_value(self) -> Any:
        value = self.cleaned_data["value"]
        editing.check_constant(self.cleaned_data.get("name", ""), value)
        return value


@admin.register(models.Constant)
class ConstantAdmin(DatedAdmin):
    form = ConstantForm
    list_display = ["name", "value", "valid_from"]


@admin.register(models.RailWeek)
class RailWeekAdmin(SheetAdmin):
    resource_classes = [RailMetricResource]
    ordering = ["-week_ending", "railroad"]
    list_display = ["week_ending", "railroad", *models.METRICS]
    list_select_related = ["railroad"]
    list_filter = ["railroad"]


@admin.register(models.Rating)
class RatingAdmin(SheetAdmin):
    writers = REPORTERS
    resource_classes = [RatingResource]
    list_display = ["date", "railroad", "source", "rating"]
    list_select_related = ["railroad", "source"]
    list_filter = ["railroad"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.save()
        detail = f"{obj}, {obj.date}: {obj.rating}"
        actor_of(request).record("recorded a rating", f"rating:{obj.pk}", timezone.now(), detail)
