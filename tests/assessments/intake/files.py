"""One small deal sheet, and ways to save it as other programs would."""

import csv
import io
from datetime import UTC, date, datetime
from functools import partial

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from assessments.core.errors import Refusal
from assessments.intake.models.inputs import live_inputs
from tests.support import load

utc = partial(datetime, tzinfo=UTC)
HEADER = ["reference", "market", "traded_at", "source", "price", "volume", "delivery"]
FIRST = ["D1", "cif-ara-6000", "2024-03-15 09:10", "Utility A", "112.25", "50000", "2024-04"]
SECOND = ["D2", "fob-rb-6000", "2024-04-02 17:30", "Trader B", "99.50", "75000", "2024-Q3"]
ROWS = [HEADER, FIRST, SECOND]
# London is on summer time by 2 April.
DEALS = [
    ("D1", "cif-ara-6000", utc(2024, 3, 15, 9, 10), "Utility A", 112.25, 50000, "2024-04"),
    ("D2", "fob-rb-6000", utc(2024, 4, 2, 16, 30), "Trader B", 99.5, 75000, "2024-Q3"),
]


class Percent(float):
    """A cell that the spreadsheet shows as a percentage."""


class Euros(float):
    """A cell that the spreadsheet shows with a euro sign."""


class Broken(str):
    """A cell whose formula gave this error."""


FORMATS = {Percent: "0.0%", Euros: "#,##0.00 [$€-407]"}


def stored_deals():
    fields = ("market__code", "occurred_at", "source__name", "price", "volume", "delivery")
    return list(live_inputs().order_by("reference").values_list("reference", *fields))


def deal(*changes, **same):
    """A sheet with a row for each mapping of changes to the first deal."""
    records = [
        dict(zip(HEADER, FIRST, strict=True)) | {"reference": f"D{number}"} | same | change
        for number, change in enumerate(changes or [{}], 1)
    ]
    return [list(records[0]), *(list(record.values()) for record in records)]


def renamed(rows, **headers):
    return [[headers.get(name, name) for name in rows[0]], *rows[1:]]


def column(name):
    return list(live_inputs().order_by("reference").values_list(name, flat=True))


def refusal(kind, data, **options):
    with pytest.raises(Refusal) as raised:
        load(kind, data, **options)
    return str(raised.value)


def text(rows, delimiter=",", end="\n", encoding="utf-8"):
    content = io.StringIO()
    csv.writer(content, delimiter=delimiter, lineterminator=end).writerows(rows)
    return content.getvalue().encode(encoding)


def html(rows):
    lines = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<html><body><table>{''.join(lines)}</table></body></html>".encode()


def _sheets(rows):
    return rows.items() if isinstance(rows, dict) else [("Sheet1", rows)]


def _saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(rows, **stray_cells):
    """`rows` may be a mapping of sheet names to rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in _sheets(rows):
        sheet = book.create_sheet(name)
        for down, line in enumerate(lines, 1):
            for across, value in enumerate(line, 1):
                cell = sheet.cell(down, across, value)
                cell.number_format = FORMATS.get(type(value), cell.number_format)
    for place, value in stray_cells.items():
        sheet[place] = value
    return _saved(book)


def xls(rows):
    book = xlwt.Workbook()
    formats = {**FORMATS, datetime: "dd/mm/yyyy hh:mm", date: "mmm-yy"}
    for name, lines in _sheets(rows):
        sheet = book.add_sheet(name)
        for down, line in enumerate(lines):
            for across, value in enumerate(line):
                style = xlwt.easyxf(num_format_str=formats.get(type(value), "General"))
                if isinstance(value, Broken):
                    sheet.row(down).set_cell_error(across, value.replace("#N/A", "#N/A!"))
                else:
                    sheet.write(down, across, value, style)
    return _saved(book)


def ods(rows):
    book = OpenDocumentSpreadsheet()
    for name, lines in _sheets(rows):
        table = Table(name=name)
        for line in lines:
            row = TableRow()
            for value in line:
                row.addElement(_ods_cell(value))
            table.addElement(row)
        book.spreadsheet.addElement(table)
    return _saved(book)


def _ods_cell(value):
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, Euros):
        return TableCell(valuetype="currency", currency="EUR", value=value)
    if not isinstance(value, str):
        return TableCell(
            valuetype="percentage" if isinstance(value, Percent) else "float", value=value
        )
    if isinstance(value, Broken):
        cell = TableCell(valuetype="float", value=0, formula="of:=[.A1]/[.A2]")
    else:
        cell = TableCell(valuetype="string")
    cell.addElement(P(text=value))
    return cell
