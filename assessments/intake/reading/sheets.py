"""What any container is read into, and the limits on its size."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from assessments.core.errors import Refusal

Cell = str | float | date | datetime | time | timedelta
Row = list[Cell]

MAX_BYTES = 100 * 2**20
MAX_ROWS = 1_000_000
# Titles, headers and footnotes come on top of the data rows.
SPARE_ROWS = 100
MAX_CELLS = 40_000_000
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_UNPACK_RATIO = 100


class Unreadable(Refusal):
    """The file as a whole cannot be read. The message names the cause and the way out."""


@dataclass
class Sheet:
    name: str
    rows: list[Row]
    # Only delimited text has one.
    delimiter: str = ""
    # The (row, column) of each cell that a spreadsheet shows as a percentage. Slow, so lazy.
    percent_cells: Callable[[], set[tuple[int, int]]] = set


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise Unreadable(f"The file is over the limit of {MAX_BYTES // 2**20} MB. Split it.")


def check_extent(rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS + SPARE_ROWS:
        raise Unreadable(f"The file is over the limit of {MAX_ROWS:,} rows. Split it.")
    if rows * columns > MAX_CELLS:
        raise Unreadable(
            f"A sheet spans {rows:,} rows by {columns:,} columns, over the limit of "
            f"{MAX_CELLS:,} cells. Delete stray cells far from the table, or split it."
        )


def as_text(cell: Cell) -> str:
    """A cell as its author saw it: the reference 1001 is not 1001.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
