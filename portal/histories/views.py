"""The page of several series side by side, and its files."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from assessments.access.pages import valid
from assessments.intake.writing import XLSX_TYPE
from assessments.ledger.prices import Horizon
from portal.accounts.entitlements import Access
from portal.histories import side_by_side
from portal.histories.forms import TableForm, series_choices
from portal.histories.lines import Line, line_named
from portal.views.base import attachment, reader_view

_SHOWN = 30


def table_file(table: side_by_side.Table, name: str, extension: str) -> HttpResponse:
    types = {"csv": "text/csv; charset=utf-8", "xlsx": XLSX_TYPE}
    if extension not in types:
        raise Http404
    return attachment(table.file(extension), f"{name}.{extension}", types[extension])


def _lines(request: HttpRequest, access: Access) -> list[Line]:
    keys = dict.fromkeys(key for each in request.GET.getlist("code") for key in each.split(","))
    return [line_named(access, key) for key in keys if key]


def _table(access: Access, lines: list[Line], form: TableForm) -> side_by_side.Table:
    asked = valid(form)
    return side_by_side.table(
        access,
        lines,
        first=asked["from"],
        last=asked["to"],
        horizon=Horizon.at(form.moment()),
        as_of=form.moment(),
        unit=asked["unit"],
        average=asked["average"],
    )


@reader_view
def page(request: HttpRequest, access: Access) -> HttpResponse:
    lines = _lines(request, access)
    form = TableForm(request.GET, lines, access)
    context: dict[str, Any] = {
        "form": form,
        "lines": lines,
        "groups": series_choices([market for market in access.markets if market.covered]),
    }
    if lines and form.is_valid():
        table = _table(access, lines, form)
        days = list(table.days())
        context |= {
            "table": table,
            "count": len(days),
            "rows": [
                (
                    day,
                    [
                        (value, c.key in waiting)
                        for value, c in zip(values, table.columns, strict=True)
                    ],
                )
                for day, values, waiting in days[: -_SHOWN - 1 : -1]
            ],
        }
    return render(request, "portal/side_by_side.html", context)


@reader_view
def file(request: HttpRequest, access: Access, extension: str) -> HttpResponse:
    lines = _lines(request, access)
    table = _table(access, lines, TableForm(request.GET, lines, access))
    return table_file(table, "prices", extension)
