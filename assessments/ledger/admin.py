from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from assessments.access.pages import RoleAdmin
from assessments.catalogue.markets import catalogue
from assessments.intake.admin import SheetAdmin
from assessments.ledger.imports.resource import PriceResource
from assessments.ledger.models import NotAssessed, Price, Release
from assessments.ledger.prices import without_superseded


def url_of(price: Price) -> str:
    path = reverse("ledger:price", args=[price.series.code, price.date])
    return f"{path}?period={price.period}&revision={price.revision}"


@admin.register(Price)
class PriceAdmin(SheetAdmin):
    resource_classes = [PriceResource]
    ordering = ["-id"]
    list_display = ["series", "date", "period", "value", "status", "method", "published_at"]
    list_select_related = ["series"]
    search_fields = ["series__code"]
    search_help_text = "A code, or part of one"

    def get_search_results(self, request: HttpRequest, prices: Any, term: str) -> tuple[Any, bool]:
        known, term = catalogue(), term.strip().lower()
        if not term:
            return prices, False
        found = (
            [known.by_code[term]]
            if term in known.by_code
            else [m for m in known.markets if term in m.code]
        )
        return prices.filter(series_id__in=[market.id for market in found]), False

    def get_export_queryset(self, request: HttpRequest) -> QuerySet[Price]:
        return without_superseded(
            super().get_export_queryset(request), Price.objects.all()
        ).order_by("id")

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return redirect(
            url_of(get_object_or_404(Price, pk=int(object_id) if object_id.isdecimal() else 0))
        )


@admin.register(Release)
class ReleaseAdmin(RoleAdmin):
    list_display = ["number", "kind", "released_at", "released_by", "channel", "size", "digest"]
    list_select_related = ["released_by"]
    list_filter = ["kind"]


@admin.register(NotAssessed)
class NotAssessedAdmin(RoleAdmin):
    ordering = ["-date"]
    lead = "Open one to take it back."
    list_display = ["series", "date", "reason", "declared_by", "lifted_at"]
    list_select_related = ["series", "declared_by"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[NotAssessed]:
        return NotAssessed.with_lifted.order_by(*self.ordering)

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        return redirect("governance:declaration", int(object_id) if object_id.isdecimal() else 0)
