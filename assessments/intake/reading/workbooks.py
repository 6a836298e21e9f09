"""XLSX, XLS and ODS. Calamine reads the values; it does not see formats or check sizes."""

import io
import re
import zipfile
from functools import partial

from lxml import etree
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assessments.intake.reading import formats, looks
from assessments.intake.reading.sheets import (
    MAX_UNPACK_RATIO,
    STAFF,
    Budget,
    Cell,
    Places,
    Row,
    Sheet,
    Tally,
    Unreadable,
    place_of,
)

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>/]*>')
_SMALL = 10 * 2**20
_SHARED_TEXT = re.compile(rb't="s"[^>]*>\s*<(?:\w+:)?v>(\d+)<')
_LOOKS = {
    formats.XLSX: looks.xlsx_looks,
    formats.XLS: looks.xls_looks,
    formats.ODS: looks.ods_looks,
}


def read_workbook(data: bytes, wanted: str, budget: Budget = STAFF) -> list[Sheet]:
    """The visible worksheets, and a hidden one if it is asked for by name."""
    try:
        kind = _check_package(data, budget) if data.startswith(ZIP) else _check_xls(data, budget)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for about in book.sheets_metadata:
            name = about.name
            visible = about.visible == SheetVisibleEnum.Visible or name == wanted
            if visible and about.typ == SheetTypeEnum.WorkSheet:
                grid = book.get_sheet_by_name(name)
                rows = [list(map(_cell, row)) for row in grid.to_python(skip_empty_area=False)]
                _put_back(kind.errors(data, name), rows)
                signs = partial(_same, kind.signs(data, name))
                sheets.append(Sheet(name, rows, "", signs, _LOOKS[kind](data, name)))
    except (Unreadable, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # Four parsers fail on damage in any number of ways, and a panic in Rust is no Exception.
    except BaseException as error:
        raise _damaged(error) from None
    return sheets


def _same(signs: Places) -> Places:
    return signs


def _put_back(errors: Places, rows: list[Row]) -> None:
    """Calamine reads #REF! as an empty cell, which an optional column lets pass."""
    for (down, across), error in errors.items():
        rows += [[] for _ in range(down + 1 - len(rows))]
        rows[down] += [""] * (across + 1 - len(rows[down]))
        rows[down][across] = error


def _damaged(error: BaseException) -> Unreadable:
    return Unreadable(
        f"The workbook cannot be opened ({str(error)[:200]}). If it has a password, remove it; "
        "otherwise save it again as XLSX or CSV."
    )


def _cell(value: Cell | int | bool) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return float(value) if isinstance(value, int) else value


def _check_xls(data: bytes, budget: Budget) -> formats.Format:
    book, tally = formats.xls_book(data, with_formats=False), Tally(budget)
    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        cells = [cell for row in range(sheet.nrows) for cell in sheet.row_values(row) if cell != ""]
        tally.add(sheet.nrows, sheet.ncols, len(cells), sum(len(str(cell)) for cell in cells))
        book.unload_sheet(number)
    return formats.XLS


def _check_package(data: bytes, budget: Budget) -> formats.Format:
    """Refuse a workbook that would fill memory, before it is parsed."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        unpacked = sum(part.file_size for part in package.infolist())
        if unpacked > min(budget.unpacked, max(_SMALL, MAX_UNPACK_RATIO * len(data))):
            raise Unreadable(
                f"The workbook unpacks to {unpacked // 2**20:,} MB, far beyond its size. "
                "Save the table as CSV."
            )
        tally = Tally(budget)
        if "content.xml" in package.namelist():
            _check_ods(package, tally)
            return formats.ODS
        if "xl/workbook.xml" not in package.namelist():
            raise Unreadable("This archive is not an XLSX or ODS workbook. Save the table as one.")
        lengths = _shared_lengths(package)
        for sheet in formats.parsed(package, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            if (part := formats.xlsx_part(package, sheet.get("name"))) in package.namelist():
                _check_xlsx(package, part, lengths, tally)
        return formats.XLSX


def _check_ods(package: zipfile.ZipFile, tally: Tally) -> None:
    current, height, width, written, characters = "", 0, 0, 0, 0
    for table, rows, columns, cell in formats.ods_cells(package):
        if table != current or rows.stop < height:
            tally.add(height, width, written, characters)
            current, height, width, written, characters = table, 0, 0, 0, 0
        # A run of spaces is written as its length.
        spaces = sum(abs(int(n)) for each in cell.iter("{*}s") for n in each.attrib.values())
        length = spaces + sum(map(len, (*cell.itertext(), *cell.attrib.values())))
        height, width, written = rows.stop, max(width, columns.stop), written + 1
        characters += length * len(rows) * len(columns)
        tally.check(height, width, tally.budget.cells, characters)
    tally.add(height, width, written, characters)


def _shared_lengths(package: zipfile.ZipFile) -> list[int]:
    lengths = []
    if "xl/sharedStrings.xml" in package.namelist():
        with package.open("xl/sharedStrings.xml") as content:
            for _, text in etree.iterparse(content, tag="{*}si", resolve_entities=False):
                lengths.append(sum(map(len, text.itertext())))
                text.clear()
    return lengths


def _check_xlsx(package: zipfile.ZipFile, name: str, lengths: list[int], tally: Tally) -> None:
    """Calamine allocates the whole rectangle, so one cell at XFD1048576 would ask for 500 GB."""
    rows, letters, written, characters, tail = 0, {b"A"}, 0, 0, b""
    with package.open(name) as part:
        while block := part.read(1 << 22):
            if cells := _FILLED_CELL.findall(tail + block):
                rows = max(rows, max(int(number) for number in {cell[1] for cell in cells}))
                letters.update(cell[0] for cell in cells)
            written += len(cells)
            characters += sum(lengths[int(number)] for number in _SHARED_TEXT.findall(block))
            tail = block[-200:]
    columns = max(place_of(f"{each.decode()}1")[1] + 1 for each in letters)
    tally.add(rows, columns, written, characters)
