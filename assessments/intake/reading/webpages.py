"""Tables in HTML, which many sites offer under the name .xls."""

import re
from functools import partial

import lxml.html
from lxml import etree

from assessments.intake.reading.sheets import Budget, Looks, Row, Sheet, Tally, Unreadable

_MAX_COLUMN_SPAN = 100
_STRUCK = etree.XPath(
    "boolean(.//s|.//del|.//strike|(..|.|.//*)[contains(@style, 'line-through')])"
)


def read_html(text: str, budget: Budget) -> list[Sheet]:
    try:
        document = lxml.html.document_fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except (etree.LxmlError, ValueError) as error:
        raise Unreadable(f"The page cannot be read ({error}). Save its table as CSV.") from None
    for line_break in document.iter("br", "p", "div", "h1", "h2", "h3", "caption", "title"):
        line_break.tail = "\n" + (line_break.tail or "")
    for unseen in list(document.iter("sup", "script", "style")):
        unseen.drop_tree()
    tables = [table for table in document.iter("table") if table.find(".//table") is None]
    tally = Tally(budget)
    sheets = [_sheet(f"Table {number}", table, tally) for number, table in enumerate(tables, 1)]
    for sheet, table in zip(sheets, tables, strict=True):
        sheet.remarks = [each.text_content()[:500] for each in table.iter("caption")]
        table.drop_tree()
    around = [line.strip()[:500] for line in document.text_content().splitlines() if line.strip()]
    for sheet in sheets:
        sheet.remarks += around[:50]
    return sheets


def _sheet(name: str, table: lxml.html.HtmlElement, tally: Tally) -> Sheet:
    rows: list[Row] = []
    looks = Looks()
    # By column: the text of a cell that spans rows, and the row at which it ends.
    carried: dict[int, tuple[str, int]] = {}

    def carry(row: Row) -> None:
        while (above := carried.get(len(row))) and above[1] > len(rows):
            row.append(above[0])

    for number, element in enumerate(table.iter("tr")):
        row: Row = []
        if "hidden" in element.attrib or re.search(r"display: *none", element.get("style", "")):
            looks.hidden.add(number)
        for cell in element.iterchildren("td", "th"):
            carry(row)
            text = " ".join(cell.text_content().split())
            if text and _STRUCK(cell):
                looks.struck.add((number, len(row)))
            across, down = min(_span(cell, "colspan"), _MAX_COLUMN_SPAN), _span(cell, "rowspan")
            if across > 1:
                looks.merged.append((number, len(row), number, len(row) + across - 1))
            for value in [text] + [""] * (across - 1):
                if down > 1:
                    carried[len(row)] = (value, number + down)
                row.append(value)
            tally.check(1, len(row), len(row))
        carry(row)
        rows.append(row)
        tally.add(1, len(row), len(element), sum(len(str(cell)) for cell in row))
        tally.check(len(rows), 1, len(rows))
    return Sheet(name, rows, "", partial(dict), looks)


def _span(cell: lxml.html.HtmlElement, attribute: str) -> int:
    span = cell.get(attribute, "1").strip()[:9]
    return max(int(span), 1) if span.isdecimal() else 1
