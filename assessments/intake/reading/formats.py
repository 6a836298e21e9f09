"""What a workbook shows that its values do not: per cent signs, currencies, units and formula errors."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import NamedTuple

import xlrd
from lxml import etree

from assessments.intake.reading.measures import measure_of
from assessments.intake.reading.sheets import Places, place_of

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_BUILT_IN = {"9": "0%", "10": "0.00%"}
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
# Quoted text, an escaped letter, a currency as in [$€-407], what shows nothing, or a bare sign.
_LITERAL = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([$/]|[^\x00-\x7f]|[A-Z]{3})'
)


def _sign(number_format: str) -> str:
    """What the format writes beside a positive number."""
    first = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', number_format[:300])[0]
    bare = _LITERAL.sub("", first)
    if "%" in bare:
        return "%"
    if not re.search("[0#]|general", bare, re.IGNORECASE):
        return ""
    return _shown("".join(map("".join, _LITERAL.findall(first))), bare.rstrip(" )").endswith(","))


def _shown(text: str, divided: bool) -> str:
    text = text.strip(" ()+-\xa0'.,/")
    if divided and (measure := measure_of(text)) and measure.scale != 1:
        # The format shows 55000 as 55 kt, so the value is in tonnes already.
        return measure.unit
    # In quotation marks a per cent sign multiplies nothing.
    return "pct" if text == "%" else text


def xlsx_signs(data: bytes, name: str) -> Places:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if "xl/styles.xml" not in package.namelist():
            return {}
        styles = parsed(package, "xl/styles.xml")
        formats = _BUILT_IN | {
            each.get("numFmtId"): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        signs = {
            str(number): sign
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if (sign := _sign(formats.get(style.get("numFmtId"), "")))
        }
        cells = xlsx_cells(package, xlsx_part(package, name)) if signs else iter(())
        return {place: signs[style] for place, cell in cells if (style := cell.get("s")) in signs}


def xlsx_errors(data: bytes, name: str) -> Places:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        part = xlsx_part(package, name)
        if not holds(package, part, b' t="e"'):
            return {}
        return {
            place: cell.findtext("{*}v") or "#VALUE!"
            for place, cell in xlsx_cells(package, part)
            if cell.get("t") == "e"
        }


def parsed(package: zipfile.ZipFile, part: str) -> etree._Element:
    return etree.fromstring(package.read(part), etree.XMLParser(resolve_entities=False))


def xlsx_part(package: zipfile.ZipFile, name: str) -> str:
    links = parsed(package, "xl/_rels/workbook.xml.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    sheets = parsed(package, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet")
    about = {sheet.get("name"): sheet.attrib for sheet in sheets}[name]
    target = targets[next((about[key] for key in about if key.endswith("}id")), "")]
    return str(target[1:] if target.startswith("/") else f"xl/{target}")


def holds(package: zipfile.ZipFile, part: str, *wanted: bytes) -> bool:
    tail = b""
    with package.open(part) as content:
        while block := content.read(1 << 22):
            if any(each in tail + block for each in wanted):
                return True
            tail = block[-100:]
    return False


def xlsx_cells(
    package: zipfile.ZipFile, part: str
) -> Iterator[tuple[tuple[int, int], etree._Element]]:
    """The cells that have content. A row or a cell that gives no place follows the one before."""
    down = 0
    with package.open(part) as content:
        for _, row in etree.iterparse(content, tag="{*}row", resolve_entities=False):
            down, anchor, steps = int(row.get("r", down + 1)), "", 0
            for cell in row:
                anchor, steps = (cell.get("r"), 0) if cell.get("r") else (anchor, steps + 1)
                if len(cell):
                    across = (place_of(anchor)[1] + 1 if anchor else 0) + steps
                    yield (down - 1, across - 1), cell
            row.clear()


def xls_book(data: bytes, with_formats: bool) -> xlrd.Book:
    return xlrd.open_workbook(
        file_contents=data,
        formatting_info=with_formats,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )


def xls_errors(data: bytes, name: str) -> Places:
    sheet = xls_book(data, with_formats=False).sheet_by_name(name)
    return {
        (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!")
        for row in range(sheet.nrows)
        for column, kind in enumerate(sheet.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    }


def xls_signs(data: bytes, name: str) -> Places:
    book = xls_book(data, with_formats=True)
    signs = [_sign(book.format_map[style.format_key].format_str or "") for style in book.xf_list]
    if not any(signs):
        return {}
    sheet = book.sheet_by_name(name)
    return {
        (row, column): sign
        for row in range(sheet.nrows)
        for column in range(sheet.row_len(row))
        if (sign := signs[sheet.cell_xf_index(row, column)])
    }


def ods_signs(data: bytes, name: str) -> Places:
    def sign(cell: etree._Element) -> str:
        if cell.get(f"{_OFFICE}value-type") == "percentage":
            return "%"
        return shown.get(cell.get(f"{TABLE}style-name")) or str(cell.get(f"{_OFFICE}currency", ""))

    with zipfile.ZipFile(io.BytesIO(data)) as package:
        styles, shown = ods_styles(package), {}
        for style, lineage in styles.items():
            named = (styles.get(each.get(f"{_STYLE}data-style-name")) for each in lineage)
            number = next((each[0] for each in named if each), None)
            if number is not None and number.tag.endswith(("}number-style", "}currency-style")):
                texts = (each.text or "" for each in number.iter("{*}text", "{*}currency-symbol"))
                divided = any("display-factor" in key for each in number for key in each.attrib)
                shown[style] = _shown("".join(texts), divided)
        return _ods_places(package, name, sign)


def ods_styles(package: zipfile.ZipFile) -> dict[str, list[etree._Element]]:
    """Each style by name, followed by its parent if it has one."""
    found = {}
    for part in {"styles.xml", "content.xml"} & set(package.namelist()):
        with package.open(part) as content:
            for event, node in etree.iterparse(content, ("start", "end"), resolve_entities=False):
                if node.tag == f"{_OFFICE}body":
                    break
                if event == "end" and (name := node.get(f"{_STYLE}name")):
                    found[name] = node
    parents = {
        name: found.get(node.get(f"{_STYLE}parent-style-name")) for name, node in found.items()
    }
    return {
        name: [each for each in (found[name], parents[name]) if each is not None] for name in found
    }


def ods_errors(data: bytes, name: str) -> Places:
    """ODS has no type for an error. Programs store it as empty text, or as the number 0."""

    def error(cell: etree._Element) -> str:
        marked = cell.get(f"{_CALC}value-type") == "error"
        shown = "".join(cell.itertext()).strip() if marked or cell.get(f"{TABLE}formula") else ""
        return shown if _ERROR.fullmatch(shown) else "#VALUE!" * marked

    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if not any(holds(package, "content.xml", mark) for mark in (b"formula=", b'"error"')):
            return {}
        return _ods_places(package, name, error)


def _ods_places(
    package: zipfile.ZipFile, name: str, text_of: Callable[[etree._Element], str]
) -> Places:
    return {
        (row, column): text
        for table, rows, columns, cell in ods_cells(package)
        if table == name and (text := text_of(cell))
        for row in rows
        for column in columns
    }


def ods_cells(package: zipfile.ZipFile) -> Iterator[tuple[str, range, range, etree._Element]]:
    """Each filled cell, with its table, rows and columns. ODS writes equal neighbours once."""
    tags = (f"{TABLE}table", f"{TABLE}table-row", f"{TABLE}table-column")
    table, top, column_styles = "", 0, list[str]()
    with package.open("content.xml") as content:
        for event, node in etree.iterparse(
            content, ("start", "end"), tag=tags, resolve_entities=False
        ):
            if node.tag == tags[0]:
                table, top = node.get(f"{TABLE}name", ""), 0
                column_styles = []
            elif node.tag == tags[2]:
                count = int(node.get(f"{TABLE}number-columns-repeated", 1)) * (event == "end")
                style = node.get(f"{TABLE}default-cell-style-name", "")
                column_styles += [style] * min(count, 1024 - len(column_styles))
            elif event == "end":
                rows = range(top, top + int(node.get(f"{TABLE}number-rows-repeated", 1)))
                left, top = 0, rows.stop
                for cell in node:
                    columns = range(
                        left, left + int(cell.get(f"{TABLE}number-columns-repeated", 1))
                    )
                    left = columns.stop
                    if cell.get(f"{_OFFICE}value-type") or cell.get(f"{_CALC}value-type"):
                        if column_styles and not cell.get(f"{TABLE}style-name"):
                            inherited = node.get(f"{TABLE}default-cell-style-name")
                            own = "".join(column_styles[columns.start :][:1])
                            cell.set(f"{TABLE}style-name", inherited or own)
                        yield table, rows, columns, cell
                node.clear()


class Format(NamedTuple):
    """Each takes a workbook and the name of a sheet."""

    signs: Callable[[bytes, str], Places]
    errors: Callable[[bytes, str], Places]


XLSX = Format(xlsx_signs, xlsx_errors)
XLS = Format(xls_signs, xls_errors)
ODS = Format(ods_signs, ods_errors)
