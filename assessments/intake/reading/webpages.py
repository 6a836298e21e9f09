"""Tables in HTML, which many sites offer under the name .xls."""

import re
from functools import partial

import lxml.html
from lxml import etree

from assessments.intake.reading.sheets import Budget, Looks, Row, Sheet, Tally, Unreadable

_MAX_COLUMN_SPAN = 100
_STRUCK = etree.XPath(
    "boolean(.//s|.//del|.//strike|(ancestor::tbody[1]|..|.|.//*)[contains(@style, 'line-through')])"
)
_HIDES = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)")
_CLASS_RULE = re.compile(r"(?:^|[\s>])([a-z0-9]*)\.([\w-]+)(?:\s+t[dh])?$", re.IGNORECASE)


def read_html(text: str, budget: Budget) -> list[Sheet]:
    try:
        document = lxml.html.document_fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except (etree.LxmlError, ValueError) as error:
        raise Unreadable(f"The page cannot be read ({error}). Save its table as CSV.") from None
    for line_break in document.iter("br", "p", "div", "h1", "h2", "h3", "caption", "title"):
        line_break.tail = "\n" + (line_break.tail or "")
    _apply_styles(document)
    for raised in document.iter("sup"):
        # Two raised digits after a whole number may be its cents, and not a footnote's mark.
        parent = raised.getparent()
        if re.fullmatch(r"[.,]?\d\d", raised.text or "") and re.fullmatch(
            r"\W*\d+[.,]?", parent.text or ""
        ):
            raised.tail = f"^{raised.text}{raised.tail or ''}"
    keys = [each for each in document.xpath("//td//span") if _is_hidden(each)]
    for unseen in [*document.iter("sup", "script", "style"), *keys]:
        if unseen.getparent() is not None:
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


def _apply_styles(document: lxml.html.HtmlElement) -> None:
    """Excel saves a row's look as a class. Rules that strike or hide go into each element's style."""
    rules: dict[tuple[str, str], str] = {}
    for sheet in document.iter("style"):
        css = re.sub(r"<!--|-->", "", sheet.text or "").lower()
        # What is hidden only in print, or on a small screen, is still part of the table.
        for rule in re.sub(r"@media[^{]*\{(?:[^{}]*\{[^{}]*\})*", "", css).split("}"):
            selectors, _, body = rule.partition("{")
            look = ";line-through" * ("line-through" in body) + ";display:none" * bool(
                _HIDES.search(body)
            )
            for selector in selectors.split(",") if look else ():
                if found := _CLASS_RULE.search(selector.strip()[-200:]):
                    rules[found[1], found[2]] = look
    for each in document.xpath("//table//*[@style or @class]"):
        classes = each.get("class", "").lower().split()
        looks = (rules.get((tag, name), "") for name in classes for tag in ("", each.tag))
        each.set("style", each.get("style", "").lower() + "".join(looks))


def _is_hidden(element: lxml.html.HtmlElement) -> bool:
    return "hidden" in element.attrib or bool(_HIDES.search(element.get("style", "")))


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
        if _is_hidden(element) or _is_hidden(element.getparent()):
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
