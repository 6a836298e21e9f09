"""A series' price rows as a file, in the unit, range and contract that its page shows."""

from datetime import date

from django.http import Http404, StreamingHttpResponse
from django.http.response import HttpResponseBase

from assessments.access.pages import valid
from assessments.core.errors import Refusal
from assessments.intake.writing import XLSX_TYPE, csv_bytes, xlsx_bytes
from assessments.ledger import prices
from assessments.ledger.prices import Horizon
from assessments.ledger.streams import csv_stream
from portal.conversions import Conversion
from portal.histories.forms import ViewForm
from portal.histories.restated import PUBLISHED, restated
from portal.views.base import attachment
from reports.editions import data_table

MOST_IN_MEMORY = 50_000


def price_file(
    form: ViewForm, first: date | None, last: date | None, horizon: Horizon, extension: str
) -> HttpResponseBase:
    """With no contract chosen, a strip's file has them all."""
    if extension not in ("csv", "xlsx"):
        raise Http404
    market, simulated = form.market, form.access.known.agency.simulated
    name = f"{market.code}.{extension}"
    chosen = prices.in_force([market], first, last, horizon).filter(**form.line().lookup)
    conversion = Conversion(market, valid(form)["unit"], horizon, form.access, first, last)
    if extension == "csv" and not conversion.changes:
        disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
        return StreamingHttpResponse(
            csv_stream(chosen, simulated=simulated), content_type="text/csv", headers=disposition
        )
    if chosen.count() > MOST_IN_MEMORY:
        raise Refusal(
            f"{market.code} has over {MOST_IN_MEMORY:,} prices, too many for a workbook or a "
            "conversion. Choose a shorter range, or download the CSV in the published unit."
        )
    found = prices.rows(chosen)
    headers, rows = data_table([restated(row, conversion) for row in found], simulated)
    if conversion.changes:
        headers += PUBLISHED
        rows = [[*cells, row.value, market.unit] for cells, row in zip(rows, found, strict=True)]
    if extension == "csv":
        return attachment(csv_bytes(headers, rows), name, "text/csv; charset=utf-8")
    return attachment(xlsx_bytes(headers, rows, "Prices"), name, XLSX_TYPE)
