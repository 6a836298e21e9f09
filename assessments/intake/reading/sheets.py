"""What any container is read into, and the limits on its size."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from assessments.core.errors import Refusal


class Money(NamedTuple):
    """A number that its spreadsheet shows with a currency sign or a unit."""

    sign: str
    amount: float

    def __str__(self) -> str:
        amount = f"{self.amount:.15g}"
        return self.sign + amount if len(self.sign) == 1 else f"{amount} {self.sign}"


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
MAX_COLUMNS = 16_384
# Up to here a workbook may be as empty as it likes. Past it, one cell in ten must be filled.
_SPARSE_CELLS, _SPARSENESS = 1_000_000, 10


class Budget(NamedTuple):
    """What a whole file may cost, counting what its repeats and spans expand to."""

    rows: int = MAX_ROWS
    cells: int = MAX_CELLS
    characters: int = 200_000_000
    unpacked: int = MAX_UNPACKED_BYTES
    memory: int = 3 * 2**30
    seconds: float = 600


STAFF = Budget()
CONTRIBUTORS = Budget(5_000, 250_000, 5_000_000, 20 * 2**20, 512 * 2**20, 20)


class Unreadable(Refusal):
    """The file as a whole cannot be read. The message names the cause and the way out."""


@dataclass
class Looks:
    """What a sheet shows beside its values. Rows and columns are counted from 0."""

    hidden: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    # The top, left, bottom and right of each.
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    from_1904: bool = False


@dataclass
class Sheet:
    name: str
    rows: list[Row]
    # Only delimited text has one.
    delimiter: str = ""
    # The per cent signs, currencies and units that a spreadsheet's formats add.
    signs: Callable[[], Places] = dict
    looks: Looks = field(default_factory=Looks)
    # Text that belongs to the sheet but is in none of its rows.
    remarks: list[str] = field(default_factory=list)
    # For a sheet that was rebuilt, each row's number in the file.
    origins: list[int] = field(default_factory=list)


class Tally:
    """The cost of a file so far. `written` counts the cells that the file itself spells out."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.cells, self.written, self.characters = budget, 0, 0, 0

    def check(self, rows: int, columns: int, written: int, characters: int = 0) -> None:
        check_extent(rows, columns, self.budget)
        allowed = max(_SPARSE_CELLS, _SPARSENESS * (self.written + written))
        if self.cells + rows * columns > (limit := min(self.budget.cells, allowed)):
            raise Unreadable(
                f"The file spans more cells than it fills, and is over the limit of {limit:,} for "
                "one of its size. Delete stray cells far from the table, or save the table as CSV."
            )
        if self.characters + characters > self.budget.characters:
            raise Unreadable(
                f"The file's text is over the limit of {self.budget.characters:,} characters. "
                "Shorten its long cells, or split it."
            )

    def add(self, rows: int, columns: int, written: int, characters: int = 0) -> None:
        self.check(rows, columns, written, characters)
        self.cells += rows * columns
        self.written += written
        self.characters += characters


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise Unreadable(f"The file is over the limit of {MAX_BYTES // 2**20} MB. Split it.")


def check_extent(rows: int, columns: int = 1, budget: Budget = STAFF) -> None:
    if rows * columns > budget.cells:
        raise Unreadable(
            f"A sheet spans {rows:,} rows by {columns:,} columns, over the limit of "
            f"{budget.cells:,} cells. Delete stray cells far from the table, or split it."
        )
    if rows > budget.rows + SPARE_ROWS:
        raise Unreadable(
            f"The file is over the limit of {budget.rows:,} rows. Split it, or delete stray cells "
            "far below the table."
        )
    if columns > MAX_COLUMNS:
        raise Unreadable(
            f"A row is over the limit of {MAX_COLUMNS:,} columns. Put each record on its own line."
        )


def letter_of(index: int) -> str:
    """Column 0 is A, and 26 is AA."""
    return (letter_of(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def place_of(reference: str) -> tuple[int, int]:
    """B3 is row 2 and column 1."""
    if not (found := re.fullmatch(r"\$?([A-Z]{1,3})\$?(\d+)", reference.upper())):
        raise ValueError(f"{reference[:20]!r} is not a cell")
    across = sum((ord(each) - 64) * 26**power for power, each in enumerate(found[1][::-1]))
    return int(found[2]) - 1, across - 1


def as_text(cell: Cell) -> str:
    """A cell as its author saw it: the reference 1001 is not 1001.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
