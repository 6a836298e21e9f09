from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from import_export.admin import ImportExportMixin
from unfold.contrib.import_export.forms import ExportForm

from assessments.access.pages import FORM_CHECKS, RoleAdmin, RoleInline, has_role
from assessments.access.roles import EDITORS, OVERSIGHT, REPORTERS
from assessments.approvals.edits import Edit
from assessments.approvals.seconded import SecondedAdmin
from assessments.intake import company_changes, public_fields, writing
from assessments.intake.imports.inputs import DealResource, QuoteResource, SurveyResource
from assessments.intake.imports.sources import SourceResource
from assessments.intake.models import (
    Company,
    Contact,
    Deal,
    Input,
    Quote,
    SavedMapping,
    SurveyAnswer,
    Upload,
)
from assessments.intake.views import entry

FORM_CHECKS.append(public_fields.check_form)


class SheetAdmin(ImportExportMixin, RoleAdmin):
    """Left alone, django-import-export lets every staff user import and export."""

    resource_classes: list[Any]
    export_form_class = ExportForm
    formats = export_formats = [writing.CSV, writing.XLSX]

    def has_import_permission(self, request: HttpRequest) -> bool:
        return has_role(request, self.resource_classes[0].importers)

    def has_export_permission(self, request: HttpRequest) -> bool:
        return has_role(request, OVERSIGHT)

    def import_action(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if not self.has_import_permission(request):
            raise PermissionDenied
        return redirect("intake:import", self.resource_classes[0].file_kind)

    def process_import(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return self.import_action(request)


class ContactInline(RoleInline):
    writers = REPORTERS
    model = Contact
    can_delete = False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [] if has_role(request, EDITORS) else ["login"]


@admin.register(Company)
class CompanyAdmin(SheetAdmin, SecondedAdmin):
    writers = REPORTERS
    lead = "An editor must approve naming a company, or a new name, type or group for one in use."
    resource_classes = [SourceResource]
    inlines = [ContactInline]
    list_display = ["name", "type", "group", "may_be_named"]
    list_filter = ["type"]
    search_fields = ["name", "group"]

    def needs_second(self, edit: Edit) -> bool:
        return isinstance(edit.new, Company) and company_changes.needs_second(edit)

    def bears_on(self, edit: Edit) -> set[str]:
        return company_changes.markets_moved(edit) if isinstance(edit.new, Company) else set()

    def save_model(self, request: HttpRequest, obj: Company, form: Any, change: bool) -> None:
        if not change:
            # It is added at once, and only its leave to be named waits.
            wanted, obj.may_be_named = obj.may_be_named, False
            obj.save()
            obj.may_be_named = wanted
        super().save_model(request, obj, form, change)


class InputAdmin(SheetAdmin):
    writers = REPORTERS
    ordering = ["-id"]
    list_select_related = ["market", "source", "buyer", "seller", "sleeve", "contact"]
    list_filter = ["withdrawn", "market__group"]
    search_fields = ["=reference", "=market__code", "source__name"]

    @property
    def kind(self) -> str:
        return str(self.resource_classes[0].input_kind)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Input]:
        return super().get_queryset(request).filter(kind=self.kind, current=True)

    def get_export_queryset(self, request: HttpRequest) -> QuerySet[Input]:
        return super().get_export_queryset(request).filter(withdrawn=False).order_by("id")

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        return entry.add(request, self.kind)

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        allowed = (
            self.has_change_permission if request.method == "POST" else self.has_view_permission
        )
        if not allowed(request):
            raise PermissionDenied
        pk = int(object_id) if object_id.isdecimal() else 0
        return entry.change(request, get_object_or_404(Input, pk=pk, kind=self.kind))


@admin.register(Deal)
class DealAdmin(InputAdmin):
    resource_classes = [DealResource]
    list_display = [
        "reference",
        "market",
        "occurred_at",
        "source",
        "price",
        "volume",
        "delivery",
        "verified",
    ]
    list_filter = ["verified", *InputAdmin.list_filter]


@admin.register(Quote)
class QuoteAdmin(InputAdmin):
    resource_classes = [QuoteResource]
    list_display = ["reference", "market", "occurred_at", "source", "side", "price", "delivery"]


@admin.register(SurveyAnswer)
class SurveyAnswerAdmin(InputAdmin):
    resource_classes = [SurveyResource]
    list_display = [
        "reference",
        "market",
        "occurred_at",
        "source",
        "price",
        "buy",
        "sell",
        "delivery",
    ]


@admin.register(Upload)
class UploadAdmin(RoleAdmin):
    list_display = ["name", "kind", "state", "uploaded_by", "uploaded_at"]
    list_select_related = ["uploaded_by"]
    list_filter = ["state"]
    search_fields = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Upload]:
        return super().get_queryset(request).defer("summary")

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        return redirect("intake:upload", int(object_id) if object_id.isdecimal() else 0)


@admin.register(SavedMapping)
class SavedMappingAdmin(RoleAdmin):
    list_display = ["sender", "kind", "options"]
    list_select_related = ["sender"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, REPORTERS)
