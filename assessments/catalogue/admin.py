import io
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from PIL import Image
from unfold.admin import StackedInline
from unfold.widgets import UnfoldAdminFileFieldWidget

from assessments.access.actors import actor_of, user_of
from assessments.access.models import StoredFile
from assessments.access.pages import ByRole, RoleAdmin, has_role
from assessments.access.roles import DESK, EDITORS, MANAGERS, OVERSIGHT, REPORTERS, STAFF
from assessments.approvals.edits import Edit
from assessments.approvals.seconded import SecondedAdmin
from assessments.catalogue import averages
from assessments.catalogue.beginnings import gives_figures
from assessments.catalogue.forms import VersionForm
from assessments.catalogue.method_fields import unused_by
from assessments.catalogue.models import (
    Agency,
    Authorisation,
    Conflict,
    Group,
    Holiday,
    Series,
    Version,
)
from assessments.catalogue.models.versions import EDITED
from assessments.catalogue.times_admin import CalendarAdmin, CalendarForm, ZoneField

__all__ = ["CalendarAdmin", "CalendarForm"]

VERSION_FIELDSETS: list[tuple[str | None, Any]] = [
    (
        "When and how",
        {
            "fields": [
                ("valid_from", "valid_to"),
                ("method", "frequency"),
                ("calendar", "due"),
                ("clock", "close_time"),
                ("window", "window_days"),
                "strip",
                ("deal_weight", "quote_weight"),
            ]
        },
    ),
    (
        "Inputs and settings",
        {
            "fields": [
                "inputs",
                "constants",
                "formula",
                "normalise",
                "settings",
                "carry_late",
                "doubt_band",
            ]
        },
    ),
    (
        "Specification",
        {
            "fields": [
                "specification",
                ("heat_value", "so2"),
                ("heat_unit", "heat_basis"),
                ("min_size", "max_size"),
                "bases",
                ("accepts_fps", "size_applies_to_quotes"),
            ]
        },
    ),
    (
        "Rejection limits",
        {
            "classes": ["collapse"],
            "fields": [
                ("cv_min", "cv_max"),
                ("sulphur_max", "ash_max"),
                ("moisture_max", "hgi_min"),
                ("volatiles_min", "volatiles_max"),
                ("csr_min", "csr_max"),
                ("swelling_min", "swelling_max"),
                ("reflectance_min", "reflectance_max"),
                "gar_to_nar_kcal",
            ],
        },
    ),
    (
        "Survey and scrutiny",
        {
            "classes": ["collapse"],
            "fields": [
                ("survey_by_type", "survey_required"),
                ("consensus_band", "consensus_quorum"),
                ("outlier_band", "large_multiple"),
                ("mismatch_minutes", "concentration_limit"),
                ("far_band", "pull_band"),
                ("move_band", "unchanged_days"),
            ],
        },
    ),
]

_READS_HISTORY = {
    "valid_from",
    "valid_to",
    "frequency",
    "due",
    "calendar",
    "strip",
    "inputs",
    "settings",
}


class FirstVersionInline(ByRole, StackedInline):
    writers = EDITORS
    model, form, fieldsets = Version, VersionForm, VERSION_FIELDSETS
    min_num, max_num, extra, can_delete = 1, 1, 0, False
    verbose_name_plural = "Methodology"


@admin.register(Series)
class SeriesAdmin(RoleAdmin):
    viewers, writers = STAFF, EDITORS
    list_display = ["code", "name", "kind", "unit", "group", "covered"]
    list_select_related = ["group"]
    list_filter = ["kind", "covered", "group"]
    search_fields = ["code", "name"]
    actions = ["cover", "uncover"]

    def get_inlines(self, request: HttpRequest, obj: Series | None) -> list[Any]:
        return [] if obj else [FirstVersionInline]

    def get_readonly_fields(self, request: HttpRequest, obj: Series | None = None) -> list[str]:
        if obj is None:
            return []
        fixed = ["code", "kind", "unit", "methodology", *["places"] * gives_figures(obj)]
        fixed += ["volume_unit"] * obj.inputs.exists()
        running = obj.covered and obj.versions.filter(traces__isnull=False).exists()
        return fixed + ["covered"] * running

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        averages.add_missing()

    def methodology(self, series: Series) -> str:
        links = (
            (
                reverse("admin:catalogue_version_change", args=[each.pk]),
                each,
                each.valid_to or "now",
            )
            for each in series.versions.filter(adopted=True)
        )
        return format_html(
            '<div class="cf">{}<a href="{}?series={}">Propose a change</a> · <a href="{}">Move its start</a>{}</div>',
            format_html_join("", '<a href="{}">{} to {}</a><br>', links),
            reverse("governance:proposal"),
            series.code,
            reverse("governance:start", args=[series.code]),
            format_html(
                ' · <a href="{}">Fill it back</a>', reverse("governance:fill", args=[series.code])
            )
            if series.kind == Series.Kind.DERIVED
            else "",
        )

    @admin.action(description="Cover: put on the desk and in reports", permissions=["change"])
    def cover(self, request: HttpRequest, chosen: Any) -> None:
        self.message_user(request, f"Now covered: {chosen.update(covered=True)}.")

    @admin.action(description="Do not cover: keep off the desk and reports", permissions=["change"])
    def uncover(self, request: HttpRequest, chosen: Any) -> None:
        running = chosen.filter(versions__traces__isnull=False).distinct()
        if codes := list(running.values_list("code", flat=True)):
            self.message_user(
                request,
                f"Priced already, so only a consultation can end: {', '.join(codes)}.",
                "error",
            )
        if count := chosen.exclude(code__in=codes).update(covered=False):
            self.message_user(request, f"No longer covered: {count}.")


@admin.register(Version)
class VersionAdmin(SecondedAdmin):
    writers = EDITORS
    lead = "Once a series has been priced, only a consultation changes its methodology."
    form = VersionForm
    fieldsets = [(None, {"fields": ["series"]}), *VERSION_FIELDSETS]
    autocomplete_fields = ["series"]
    list_display = ["series", "valid_from", "valid_to", "method", "frequency", "adopted"]
    list_select_related = ["series"]
    list_filter = ["adopted", "frequency"]
    search_fields = ["series__code"]

    def get_fieldsets(self, request: HttpRequest, obj: Version | None = None) -> Any:
        """On a page that can be edited, a script hides what the method does not use."""
        if obj is None or self.has_change_permission(request, obj):
            return self.fieldsets
        unused, shown = unused_by(obj.method), []
        for title, options in self.fieldsets:
            rows = ([row] if isinstance(row, str) else row for row in options["fields"])
            if kept := list(filter(None, ([x for x in row if x not in unused] for row in rows))):
                shown.append((title, {**options, "fields": kept}))
        return shown

    def get_readonly_fields(self, request: HttpRequest, obj: Version | None = None) -> list[str]:
        if obj is None:
            return []
        return ["series"] if obj.adopted else ["series", "valid_from", "valid_to"]

    def has_change_permission(self, request: HttpRequest, obj: Version | None = None) -> bool:
        """A running series changes only by consultation, and a proposal only until it is approved."""
        if obj is None:
            fixed = False
        elif obj.adopted:
            fixed = obj.series.versions.filter(traces__isnull=False).exists()
        else:
            fixed = obj.consultations.exclude(state="proposed").exists()
        return not fixed and super().has_change_permission(request, obj)

    def needs_second(self, edit: Edit) -> bool:
        """History is published too. These settings decide which of it a mean takes, or what
        follows it with no signature."""
        version, changed = edit.new, {field.name for field in edit.changed}
        weighty = set(_READS_HISTORY)
        if version.series.kind == Series.Kind.DERIVED:
            weighty |= {"method", "formula", "constants"}
        if version.method == "outside":
            weighty |= {"doubt_band"}
        return bool(version.adopted and changed & weighty and gives_figures(version.series))

    def save_model(self, request: HttpRequest, obj: Version, form: Any, change: bool) -> None:
        if change and not obj.adopted and Edit.of(obj).changed:
            for proposal in obj.consultations.all():
                actor_of(request).record(EDITED, proposal.subject, timezone.now())
        super().save_model(request, obj, form, change)

    def bears_on(self, edit: Edit) -> set[str]:
        return {edit.new.series.code}

    def response_post_save_change(self, request: HttpRequest, obj: Version) -> Any:
        if proposal := obj.consultations.first():
            return redirect("governance:consultation", proposal.pk)
        return super().response_post_save_change(request, obj)


@admin.register(Group)
class GroupAdmin(RoleAdmin):
    writers = EDITORS
    list_display = ["name", "code", "region", "order"]

    def get_readonly_fields(self, request: HttpRequest, obj: Group | None = None) -> list[str]:
        return ["code"] if obj else []


class HolidayForm(forms.ModelForm):
    def clean_date(self) -> Any:
        calendar, day = self.cleaned_data.get("calendar"), self.cleaned_data["date"]
        priced = Version.objects.filter(calendar=calendar, traces__date=day)
        if {"calendar", "date"} & set(self.changed_data) and priced.exists():
            raise ValidationError(f"Prices on the {calendar} calendar are published for that day.")
        return day

    def clean_worked(self) -> bool:
        calendar, day = self.cleaned_data.get("calendar"), self.cleaned_data.get("date")
        worked = bool(self.cleaned_data["worked"])
        if worked and calendar and day and day.weekday() not in calendar.weekend_days:
            raise ValidationError(f"A {day:%A} is worked anyway. To open a holiday, delete it.")
        return worked


@admin.register(Holiday)
class HolidayAdmin(SecondedAdmin):
    writers = EDITORS
    form = HolidayForm
    list_display = ["date", "calendar", "name", "worked"]
    list_select_related = ["calendar"]
    list_filter = ["calendar"]
    date_hierarchy = "date"

    def needs_second(self, edit: Edit) -> bool:
        """A day among those already priced decides which values a mean takes."""
        return bool(self.bears_on(edit))

    def bears_on(self, edit: Edit) -> set[str]:
        if not {"calendar", "date", "worked"} & {field.name for field in edit.changed}:
            return set()
        ours = Series.objects.exclude(kind=Series.Kind.OUTSIDE)
        return {
            code
            for day in edit.sides
            for code in ours.filter(versions__calendar=day.calendar_id)
            .filter(Exists(Series.objects.filter(pk=OuterRef("pk"), prices__date__gte=day.date)))
            .values_list("code", flat=True)
        }

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, EDITORS)


@admin.register(Authorisation)
class AuthorisationAdmin(RoleAdmin):
    writers = MANAGERS
    list_display = ["market", "user", "backup"]
    list_select_related = ["market", "user"]
    list_filter = ["backup"]
    autocomplete_fields = ["market"]
    search_fields = ["market__code", "user__username"]

    def formfield_for_foreignkey(self, field: Any, request: HttpRequest, **options: Any) -> Any:
        if field.name == "user":
            options["queryset"] = field.related_model.objects.filter(role__in=REPORTERS)
        return super().formfield_for_foreignkey(field, request, **options)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, MANAGERS)


@admin.register(Conflict)
class ConflictAdmin(RoleAdmin):
    """People declare their own. Someone else, a manager, ends one."""

    viewers, writers = DESK, REPORTERS
    lead = "Declaring a conflict bars you from that market at once, until a manager ends it."
    list_display = ["user", "market", "interest", "declared_at", "ended"]
    list_select_related = ["market", "user"]
    autocomplete_fields = ["market"]

    def get_queryset(self, request: HttpRequest) -> Any:
        every = super().get_queryset(request)
        return every if has_role(request, OVERSIGHT) else every.filter(user=request.user)

    def get_fields(self, request: HttpRequest, obj: Conflict | None = None) -> list[str]:
        return ["user", "market", "interest", "ended"] if obj else ["market", "interest"]

    def get_readonly_fields(self, request: HttpRequest, obj: Conflict | None = None) -> list[str]:
        return ["user", "market", "interest"] if obj else []

    def has_change_permission(self, request: HttpRequest, obj: Conflict | None = None) -> bool:
        return has_role(request, MANAGERS) and (obj is None or obj.user != request.user)

    def save_model(self, request: HttpRequest, obj: Conflict, form: Any, change: bool) -> None:
        if not change:
            obj.user = user_of(request)
        obj.save()


class AgencyForm(forms.ModelForm):
    zone = ZoneField(required=False, help_text=Agency._meta.get_field("zone").help_text)
    new_logo = forms.ImageField(
        required=False,
        widget=UnfoldAdminFileFieldWidget,
        help_text="PNG or JPEG, for the masthead.",
    )

    def clean_zone(self) -> str:
        return str(self.cleaned_data["zone"] or self.instance.zone)

    def clean_new_logo(self) -> Any:
        upload = self.cleaned_data["new_logo"]
        if upload:
            # Drawn again as a small PNG, so that nothing but pixels is ever served or rendered.
            try:
                picture, content = Image.open(upload).convert("RGBA"), io.BytesIO()
            except OSError:
                raise ValidationError("This picture cannot be read.") from None
            picture.thumbnail((600, 200))
            picture.save(content, "PNG")
            self.instance.logo = StoredFile.keep(content)
        return upload


@admin.register(Agency)
class AgencyAdmin(RoleAdmin):
    writers = MANAGERS
    form = AgencyForm

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
