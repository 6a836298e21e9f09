"""XLSX, XLS and ODS. Calamine reads the values; it does not see formats or check sizes."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from functools import cache, partial

import xlrd
from lxml import etree
from openpyxl.utils import column_index_from_string
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assessments.intake.reading import formats
from assessments.intake.reading.sheets import (
    MAX_UNPACK_RATIO,
    MAX_UNPACKED_BYTES,
    Cell,
    Places,
    Row,
    Sheet,
    Unreadable,
    check_extent,
)

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>/]*>')
_SMALL = 10 * 2**20
# zipfile raises a RuntimeError for a password or an unknown compression.
_DAMAGED = (
    *(CalamineError, zipfile.BadZipFile, etree.XMLSyntaxError, zlib.error, xlrd.XLRDError),
    *(EOFError, RuntimeError, KeyError, ValueError),
)


def read_workbook(data: bytes, wanted: str) -> list[Sheet]:
    """The visible worksheets, and a hidden one if it is asked for by name."""
    try:
        signs, errors = _check_package(data) if data.startswith(ZIP) else formats.XLS
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for about in book.sheets_metadata:
            visible = about.visible == SheetVisibleEnum.Visible or about.name == wanted
            if visible and about.typ == SheetTypeEnum.WorkSheet:
                grid = book.get_sheet_by_name(about.name)
                check_extent(grid.total_height + 1, grid.total_width + 1)
                rows = [list(map(_cell, row)) for row in grid.to_python(skip_empty_area=False)]
                _put_back(errors(data, about.name), rows)
                sheets.append(
                    Sheet(about.name, rows, "", cache(partial(_safely, signs, data, about.name)))
                )
    except _DAMAGED as error:
        raise _damaged(error) from None
    return sheets


def _put_back(errors: Places, rows: list[Row]) -> None:
    """Calamine reads #REF! as an empty cell, which an optional column lets pass."""
    for (down, across), error in errors.items():
        rows += [[] for _ in range(down + 1 - len(rows))]
        rows[down] += [""] * (across + 1 - len(rows[down]))
        rows[down][across] = error


def _safely(signs: Callable[[bytes, str], Places], data: bytes, name: str) -> Places:
    try:
        return signs(data, name)
    except _DAMAGED as error:
        raise _damaged(error) from None


def _damaged(error: Exception) -> Unreadable:
    return Unreadable(
        f"The workbook cannot be opened ({error}). If it has a password, remove it; "
        "otherwise save it again as XLSX or CSV."
    )


def _cell(value: Cell | int | bool) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return float(value) if isinstance(value, int) else value


def _check_package(data: bytes) -> formats.Format:
    """Refuse a workbook that would fill memory, before it is parsed."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        unpacked = sum(part.file_size for part in package.infolist())
        if unpacked > min(MAX_UNPACKED_BYTES, max(_SMALL, MAX_UNPACK_RATIO * len(data))):
            raise Unreadable(
                f"The workbook unpacks to {unpacked // 2**20:,} MB, far beyond its size. "
                "Save the table as CSV."
            )
        if "content.xml" in package.namelist():
            for _, row, column, _ in formats.ods_cells(package):
                check_extent(row.stop, column.stop)
            return formats.ODS
        for name in package.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                _check_xlsx_extent(package, name)
        if "xl/workbook.xml" not in package.namelist():
            raise Unreadable("This archive is not an XLSX or ODS workbook. Save the table as one.")
        return formats.XLSX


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
