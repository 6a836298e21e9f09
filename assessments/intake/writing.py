"""CSV and XLSX in which text stays text and numbers stay numbers.

django-import-export's own escaping leaves ==1+1 live and turns numbers into text.
"""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from importlib import import_module
from typing import Any

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMULA = re.compile(r"'*[=+\-@]|[\t\r]")
# Excel opens no more than this, header and all. A longer table goes on to another sheet.
SHEET_ROWS = 1_048_576
Rows = Iterable[Sequence[Any]]


def csv_cell(value: Any) -> Any:
    """An apostrophe stops a spreadsheet running text as a formula. The reader takes it off again."""
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return f"{value:f}" if isinstance(value, Decimal) else value


def csv_bytes(headers: Sequence[str], rows: Rows, *, mark: bool = True) -> bytes:
    """With `mark`, it starts with the byte-order mark that tells Excel it is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headers)
    writer.writerows([csv_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig" if mark else "utf-8")


def xlsx_bytes(headers: Sequence[str], rows: Rows, title: str = "Data") -> bytes:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)

    def new_sheet() -> Any:
        number = len(book.worksheets) + 1
        sheet = book.create_sheet(title if number == 1 else f"{title[:26]} {number}")
        sheet.freeze_panes = "A2"
        for column, header in enumerate(headers, 1):
            sheet.column_dimensions[get_column_letter(column)].width = max(14, len(header) + 2)
        sheet.append(list(headers))
        return sheet

    sheet = new_sheet()
    for count, row in enumerate(rows):
        if count and not count % (SHEET_ROWS - 1):
            sheet = new_sheet()
        sheet.append([_xlsx_cell(sheet, value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _xlsx_cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import cell as cells

    if value is None or value == "":
        return None
    if isinstance(value, str):
        cell = cells.WriteOnlyCell(sheet, cells.ILLEGAL_CHARACTERS_RE.sub("", value))
        cell.data_type, cell.number_format = "s", "@"
        return cell
    cell = cells.WriteOnlyCell(sheet, value)
    if isinstance(value, Decimal) and (places := -int(value.as_tuple().exponent)) > 0:
        cell.number_format = "0." + "0" * places
    return cell


def __getattr__(name: str) -> Any:
    """The admin's formats, which load every spreadsheet library, are fetched only by name."""
    if name in ("CSV", "XLSX"):
        return getattr(import_module("assessments.intake.export_formats"), name)
    raise AttributeError(name)
