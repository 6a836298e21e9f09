"""An edition's workbook: the data sheet, then a sheet for each table as it is printed."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from assessments.intake.writing import xlsx_bytes
from reports.content import CARRIED, CORRECTED, NOT_FINAL, Cell, Content, Table

_NUMBER = re.compile(r"([+−-]?[\d,]*\d(?:\.(\d+))?)([%*]?)")
_MARKS = (
    f"{CORRECTED} corrected; {CARRIED} from an earlier day's outside value; {NOT_FINAL} not final."
)


def workbook(content: Content, headers: list[str], rows: list[list[object]]) -> bytes:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(xlsx_bytes(headers, rows, "Prices")))
    for number, table in enumerate(content.tables, 1):
        _fill(book.create_sheet(_name(number, table, content)), content, table)
    made = io.BytesIO()
    book.save(made)
    return made.getvalue()


def _name(number: int, table: Table, content: Content) -> str:
    """Excel allows 31 characters, so the unit that tells two tables of one title apart is kept."""
    is_shared = any(x.title == table.title and x.unit != table.unit for x in content.tables)
    unit = f" {table.unit.replace('/', '-')[:18]}" * is_shared
    name = f"{number} {table.title}"[: 31 - len(unit)].strip() + unit
    return re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", name).strip()


def _fill(sheet: Any, content: Content, table: Table) -> None:
    from openpyxl.styles import Alignment, Font

    source = f"{content.agency} {content.title}, {content.date:%-d %B %Y}"
    source += f", version {content.version}" * (content.version > 1)
    _put(sheet, 1, 1, ", ".join(filter(None, (table.title, table.unit)))).font = Font(
        bold=True, size=13
    )
    _put(sheet, 2, 1, source + ". Simulated prices" * content.simulated)
    for across, (heading, cells) in enumerate(_columns(table), 1):
        head = _put(sheet, 4, across, heading)
        is_figure = across > table.words + 1
        head.font, head.alignment = Font(bold=True), Alignment("right" if is_figure else "left")
        for down, cell in enumerate(cells, 5):
            _put(sheet, down, across, cell.text, cell if is_figure else None)
        longest = max(len(text) for text in (heading, *(cell.text for cell in cells)))
        sheet.column_dimensions[head.column_letter].width = max(11, longest + 3)
    _put(sheet, len(table.rows) + 6, 1, f"{table.note} {_MARKS}".strip())
    sheet.freeze_panes = "B5"


def _columns(table: Table) -> Iterator[tuple[str, list[Cell]]]:
    """A cell's change and date each get a column of their own."""
    yield "Name", [Cell(row.label) for row in table.rows]
    for at, heading in enumerate(table.columns):
        cells = [row.cells[at] for row in table.rows]
        has_text = any(cell.text for cell in cells)
        if has_text or at < table.words:
            yield heading, cells
        if any(cell.change for cell in cells):
            yield heading + " change" * has_text, [Cell(cell.change) for cell in cells]
        if any(cell.dated for cell in cells):
            yield f"{heading} assessed", [Cell(cell.dated) for cell in cells]


def _put(sheet: Any, down: int, across: int, text: str, figure: Cell | None = None) -> Any:
    """A figure is a number, with its marks in its format. Anything else stays text."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    cell = sheet.cell(down, across)
    marks = CORRECTED * figure.corrected + CARRIED * figure.carried if figure else ""
    if figure and (found := _NUMBER.fullmatch(text)):
        digits, decimals, suffix = found.groups("")
        cell.value = Decimal(digits.replace(",", "").replace("−", "-"))
        form = "#,##0" + f".{'0' * len(decimals)}" * bool(decimals)
        form += f'"{suffix}{marks}"' * bool(suffix or marks)
        cell.number_format = f"+{form};-{form};{form}" if digits[0] == "+" else form
    elif text:
        cell.value = ILLEGAL_CHARACTERS_RE.sub("", text + marks)
        cell.data_type = "s"
    return cell
