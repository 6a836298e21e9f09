"""What any container is read into, and the limits on its size."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from assessments.core.errors import Refusal


class Money(NamedTuple):
    """A number that its spreadsheet shows with a currency sign."""

    sign: str
    amount: float

    def __str__(self) -> str:
        return f"{self.sign}{self.amount:.15g}"


Cell = str | float | date | datetime | time | timedelta | Money
Row = list[Cell]
# Text by row and column, each counted from 0.
Places = dict[tuple[int, int], str]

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
    # The per cent and currency signs that a spreadsheet's formats add. Slow, so lazy.
    signs: Callable[[], Places] = dict


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise Unreadable(f"The file is over the limit of {MAX_BYTES // 2**20} MB. Split it.")


def check_extent(rows: int, columns: int = 1) -> None:
    if rows * columns > MAX_CELLS:
        raise Unreadable(
            f"A sheet spans {rows:,} rows by {columns:,} columns, over the limit of "
            f"{MAX_CELLS:,} cells. Delete stray cells far from the table, or split it."
        )
    if rows > MAX_ROWS + SPARE_ROWS:
        raise Unreadable(
            f"The file is over the limit of {MAX_ROWS:,} rows. Split it, or delete stray cells "
            "far below the table."
        )


def as_text(cell: Cell) -> str:
    """A cell as its author saw it: the reference 1001 is not 1001.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
