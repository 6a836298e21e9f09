"""The `table/` route."""

from datetime import date
from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request

from assessments.intake.writing import XLSX_TYPE
from assessments.ledger.means import LENGTHS
from portal.api import shapes
from portal.api.base import Key, ListRoute, Rows
from portal.api.schema import ERRORS, page_of
from portal.histories import side_by_side
from portal.histories.lines import Line
from portal.views.base import attachment

TYPES = {"csv": "text/csv; charset=utf-8", "xlsx": XLSX_TYPE}


class TableQuery(shapes.HistoryQuery, shapes.UnitQuery):
    code = s.CharField(
        help_text="Codes, separated by commas. A strip's can name a contract or a position: "
        "swap-ara:2024-Q3, swap-ara:quarter-2."
    )
    format = s.ChoiceField(
        ("json", "csv", "xlsx"), default="json", help_text="A file has every row at once."
    )
    average = s.ChoiceField(LENGTHS, required=False, help_text="One row for each such period.")


class TableRow(s.Serializer):
    date = s.DateField(help_text="For an average, the period's first day.")
    values = s.DictField(
        child=s.CharField(allow_null=True), help_text="By code. Null where there is no price."
    )
    units = s.DictField(child=s.CharField())
    not_final = s.ListField(child=s.CharField(), help_text="The averages that may still change.")


class SideBySide(ListRoute):
    query, row, key_type = TableQuery, TableRow, tuple[date]

    @extend_schema(
        operation_id="table",
        parameters=[TableQuery],
        responses={
            (200, "application/json"): page_of(TableRow),
            (200, "text/csv"): OpenApiTypes.STR,
            (200, XLSX_TYPE): OpenApiTypes.BINARY,
            **ERRORS,
        },
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Several series side by side, one row a date."""
        return super().get(request)

    def prepare(self) -> None:
        named = (key.partition(":") for key in self.codes())
        asked = self.asked
        self.table = side_by_side.table(
            self.access,
            [Line.of(self.market(code), contract) for code, _, contract in named],
            first=asked.get("from"),
            last=asked.get("to"),
            horizon=self.horizon,
            as_of=asked.get("as_of"),
            **{name: asked.get(name, "") for name in ("unit", "currency", "average")},
        )

    def reply(self, request: Request, after: Key | None) -> HttpResponseBase:
        if (kind := self.asked["format"]) == "json":
            return super().reply(request, after)
        return attachment(self.table.file(kind, mark=False), f"prices.{kind}", TYPES[kind])

    def rows(self, after: Key | None) -> Rows:
        units = {column.key: column.unit for column in self.table.columns}
        for day, values, waiting in self.table.days():
            texts = (None if value is None else f"{value:f}" for value in values)
            row: dict[str, Any] = {"date": day, "values": dict(zip(units, texts, strict=True))}
            yield (day,), row | {"units": units, "not_final": waiting}
