"""Any file to sheets of cells, going by its content and not by its name."""

import re
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from assessments.intake.reading.delimited import read_delimited
from assessments.intake.reading.encodings import decode
from assessments.intake.reading.sheets import Row, Sheet, Unreadable, check_bytes, check_extent

if TYPE_CHECKING:
    from lxml.html import HtmlElement

_NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
}
_CHARSET = re.compile(rb"""<meta[^>]+charset=["']?([\w-]+)""", re.IGNORECASE)
_MAX_SPAN = 100


def read_sheets(
    data: bytes,
    recognise: Callable[[Row], int],
    *,
    sheet: str = "",
    encoding: str = "",
    known_names: Collection[str] = (),
) -> tuple[list[Sheet], list[str]]:
    """The sheets, and notes on anything that had to be worked out."""
    from assessments.intake.reading.workbooks import OLE, ZIP, read_workbook

    check_bytes(len(data))
    for mark, what in _NOT_TABLES.items():
        if data.startswith(mark):
            raise Unreadable(f"This is {what}, not a table. Save the table as CSV or XLSX.")
    if data.startswith((ZIP, OLE)):
        return read_workbook(data, sheet), []
    if not encoding and data.lstrip()[:1] == b"<" and (declared := _CHARSET.search(data[:4000])):
        encoding = declared[1].decode()
    text, note = decode(data, encoding, known_names)
    text = text.lstrip("\ufeff")
    if not text.strip():
        raise Unreadable("The file is empty.")
    is_markup = text[:1000].lstrip().startswith("<") and re.search("<table", text, re.IGNORECASE)
    sheets = _read_html(text) if is_markup else [read_delimited(text, recognise)]
    return sheets, [note] if note else []


def _read_html(text: str) -> list[Sheet]:
    import lxml.html

    document = lxml.html.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    for line_break in document.iter("br"):
        line_break.tail = " " + (line_break.tail or "")
    for footnote_mark in list(document.iter("sup")):
        footnote_mark.drop_tree()
    tables = [table for table in document.iter("table") if table.find(".//table") is None]
    return [Sheet(f"Table {number}", _html_rows(table)) for number, table in enumerate(tables, 1)]


def _html_rows(table: "HtmlElement") -> list[Row]:
    rows: list[Row] = []
    # A cell that spans rows holds for each of them. One that spans columns keeps the rest in line.
    carried: dict[tuple[int, int], str] = {}
    for number, element in enumerate(table.iter("tr")):
        row: Row = []
        for cell in element.xpath("td|th"):
            while (number, len(row)) in carried:
                row.append(carried.pop((number, len(row))))
            text = " ".join(cell.text_content().split())
            for value in [text] + [""] * (_span(cell, "colspan") - 1):
                carried.update(
                    {(number + n, len(row)): value for n in range(1, _span(cell, "rowspan"))}
                )
                row.append(value)
        while (number, len(row)) in carried:
            row.append(carried.pop((number, len(row))))
        rows.append(row)
        check_extent(len(rows), len(row))
    return rows


def _span(cell: "HtmlElement", attribute: str) -> int:
    span = cell.get(attribute, "1").strip()
    return min(max(int(span), 1), _MAX_SPAN) if span.isdecimal() else 1
