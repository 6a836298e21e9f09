"""XLSX, XLS and ODS. Calamine reads the values; it does not see formats or check sizes."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial

import openpyxl
import xlrd
from lxml import etree
from openpyxl.utils import column_index_from_string
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assessments.intake.reading.sheets import (
    MAX_UNPACK_RATIO,
    MAX_UNPACKED_BYTES,
    Cell,
    Sheet,
    Unreadable,
    check_extent,
)

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>/]*>')
_SMALL = 10 * 2**20


def read_workbook(data: bytes, wanted: str) -> list[Sheet]:
    """The visible worksheets, and a hidden one if it is asked for by name."""
    try:
        percent_cells = _check_package(data) if data.startswith(ZIP) else _xls_percentages
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for about in book.sheets_metadata:
            visible = about.visible == SheetVisibleEnum.Visible or about.name == wanted
            if visible and about.typ == SheetTypeEnum.WorkSheet:
                grid = book.get_sheet_by_name(about.name)
                check_extent(grid.total_height + 1, grid.total_width + 1)
                rows = [list(map(_cell, row)) for row in grid.to_python(skip_empty_area=False)]
                sheets.append(Sheet(about.name, rows, "", partial(percent_cells, data, about.name)))
    except (CalamineError, zipfile.BadZipFile, etree.XMLSyntaxError, zlib.error, EOFError) as error:
        raise Unreadable(
            f"The workbook cannot be opened ({error}). If it has a password, remove it; "
            "otherwise save it again as XLSX or CSV."
        ) from None
    return sheets


def _cell(value: Cell | int | bool) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return float(value) if isinstance(value, int) else value


def _check_package(data: bytes) -> Callable[[bytes, str], set[tuple[int, int]]]:
    """Refuse a workbook that would fill memory, before it is parsed."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        unpacked = sum(part.file_size for part in package.infolist())
        if unpacked > min(MAX_UNPACKED_BYTES, max(_SMALL, MAX_UNPACK_RATIO * len(data))):
            raise Unreadable(
                f"The workbook unpacks to {unpacked // 2**20:,} MB, far beyond its size. "
                "Save the table as CSV."
            )
        if "content.xml" in package.namelist():
            for _, row, column, _ in _ods_cells(package):
                check_extent(row.stop, column.stop)
            return _ods_percentages
        for name in package.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                _check_xlsx_extent(package, name)
        return _xlsx_percentages


def _check_xlsx_extent(package: zipfile.ZipFile, name: str) -> None:
    """Calamine allocates the whole rectangle, so one cell at XFD1048576 would ask for 500 GB."""
    rows, letters, tail = 0, {b"A"}, b""
    with package.open(name) as part:
        while block := part.read(1 << 22):
            if cells := _FILLED_CELL.findall(tail + block):
                rows = max(rows, max(int(number) for number in {cell[1] for cell in cells}))
                letters.update(cell[0] for cell in cells)
            tail = block[-200:]
            check_extent(rows, max(column_index_from_string(each.decode()) for each in letters))


def _shows_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def _xlsx_percentages(data: bytes, name: str) -> set[tuple[int, int]]:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        styles = package.read("xl/styles.xml") if "xl/styles.xml" in package.namelist() else b""
    if not re.search(rb'numFmtId="(9|10)"|formatCode="[^"]*%', styles):
        return set()
    sheet = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)[name]
    sheet.reset_dimensions()
    return {
        (cell.row - 1, cell.column - 1)
        for row in sheet.iter_rows()
        for cell in row
        if isinstance(cell.value, int | float) and _shows_percent(cell.number_format)
    }


def _xls_percentages(data: bytes, name: str) -> set[tuple[int, int]]:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    styles = {
        index
        for index, style in enumerate(book.xf_list)
        if _shows_percent(book.format_map[style.format_key].format_str or "")
    }
    sheet = book.sheet_by_name(name)
    return {
        (row, column)
        for row in range(sheet.nrows)
        for column in range(sheet.row_len(row))
        if sheet.cell_xf_index(row, column) in styles
    }


def _ods_percentages(data: bytes, name: str) -> set[tuple[int, int]]:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        return {
            (row, column)
            for table, rows, columns, value_type in _ods_cells(package)
            if table == name and value_type == "percentage"
            for row in rows
            for column in columns
        }


def _ods_cells(package: zipfile.ZipFile) -> Iterator[tuple[str, range, range, str]]:
    """Each filled cell's table, rows, columns and type. ODS writes equal neighbours once."""
    tags = (f"{_TABLE}table", f"{_TABLE}table-row")
    table, top = "", 0
    with package.open("content.xml") as content:
        for event, node in etree.iterparse(
            content, ("start", "end"), tag=tags, resolve_entities=False
        ):
            if node.tag == tags[0]:
                table, top = node.get(f"{_TABLE}name", ""), 0
            elif event == "end":
                rows = range(top, top + int(node.get(f"{_TABLE}number-rows-repeated", 1)))
                left, top = 0, rows.stop
                for cell in node:
                    columns = range(
                        left, left + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                    )
                    left = columns.stop
                    if value_type := cell.get(_VALUE_TYPE):
                        yield table, rows, columns, value_type
                node.clear()
