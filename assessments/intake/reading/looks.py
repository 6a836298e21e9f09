"""Rows that a workbook hides, and cells that it merges or strikes through."""

import io
import zipfile

from lxml import etree

from assessments.intake.reading import formats
from assessments.intake.reading.formats import TABLE
from assessments.intake.reading.sheets import Looks, place_of

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_ON = ("1", "true")
# Rows hidden to the foot of the sheet are written as one, repeated a million times.
_LONGEST_RUN = 100_000


def _strikes(font: etree._Element) -> bool:
    return any(each.get("val", "1") in _ON for each in font.iter("{*}strike"))


def xlsx_looks(data: bytes, name: str) -> Looks:
    looks = Looks()
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        part = formats.xlsx_part(package, name)
        settings = formats.parsed(package, "xl/workbook.xml").find("{*}workbookPr")
        looks.from_1904 = settings is not None and settings.get("date1904") in _ON
        styles, texts = _xlsx_struck(package)
        if styles or texts or formats.holds(package, part, b"strike"):
            looks.struck = {
                place
                for place, cell in formats.xlsx_cells(package, part)
                if cell.get("s", "0") in styles
                or (cell.get("t") == "s" and cell.findtext("{*}v") in texts)
                or _strikes(cell)
            }
        if formats.holds(package, part, b'hidden="1"', b'hidden="true"', b"mergeCell ", b' ht="0"'):
            with package.open(part) as content:
                down, tags = 0, ("{*}row", "{*}mergeCell")
                for _, node in etree.iterparse(content, tag=tags, resolve_entities=False):
                    if node.tag.endswith("row"):
                        down = int(node.get("r", down + 1))
                        if node.get("hidden") in _ON or node.get("ht") == "0":
                            looks.hidden.add(down - 1)
                    elif ":" in node.get("ref", ""):
                        first, last = node.get("ref").split(":")
                        looks.merged.append((*place_of(first), *place_of(last)))
                    node.clear()
    return looks


def _xlsx_struck(package: zipfile.ZipFile) -> tuple[set[str], set[str]]:
    """The numbers of the styles, and of the shared texts, that are struck through."""
    styles, texts = set[str](), set[str]()
    if "xl/styles.xml" in package.namelist():
        root = formats.parsed(package, "xl/styles.xml")
        fonts = {
            str(n) for n, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _strikes(font)
        }
        every = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
        styles = {str(n) for n, style in every if style.get("fontId") in fonts}
    shared = "xl/sharedStrings.xml"
    if shared in package.namelist() and formats.holds(package, shared, b"strike"):
        texts = {str(n) for n, text in enumerate(formats.parsed(package, shared)) if _strikes(text)}
    return styles, texts


def xls_looks(data: bytes, name: str) -> Looks:
    book = formats.xls_book(data, with_formats=True)
    sheet = book.sheet_by_name(name)
    struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]
    return Looks(
        hidden={row for row, about in sheet.rowinfo_map.items() if about.hidden},
        struck={
            (row, column)
            for row in range(sheet.nrows if any(struck) else 0)
            for column in range(sheet.row_len(row))
            if struck[sheet.cell_xf_index(row, column)]
        },
        merged=[(top, left, end - 1, right - 1) for top, end, left, right in sheet.merged_cells],
        from_1904=bool(book.datemode),
    )


def ods_looks(data: bytes, name: str) -> Looks:
    looks = Looks()
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        looks.from_1904 = formats.holds(package, "content.xml", b'date-value="1904-01-01"')
        struck = {
            style
            for style, lineage in formats.ods_styles(package).items()
            for each in lineage
            for text in each.iter(f"{_STYLE}text-properties")
            if text.get(f"{_STYLE}text-line-through-style", "none") != "none"
            or text.get(f"{_STYLE}text-line-through-type", "none") != "none"
        }
        for table, rows, columns, cell in formats.ods_cells(package):
            if table != name:
                continue
            if cell.getparent().get(f"{TABLE}visibility", "visible") != "visible":
                looks.hidden.update(rows[:_LONGEST_RUN])
            styles = {cell.get(f"{TABLE}style-name")}
            if struck & (styles | {each.get(f"{_TEXT}style-name") for each in cell.iter("{*}*")}):
                looks.struck.update((row, column) for row in rows for column in columns)
            down = int(cell.get(f"{TABLE}number-rows-spanned", 1)) - 1
            across = int(cell.get(f"{TABLE}number-columns-spanned", 1)) - 1
            if down or across:
                looks.merged.append((rows[0], columns[0], rows[0] + down, columns[0] + across))
    return looks
