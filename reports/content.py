"""An edition's content: what the PDF, the web page and the data files are all made from."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
from msgspec import Struct

CORRECTED, NOT_FINAL, NOT_ASSESSED, WITHDRAWN = "†", "*", "n.a.", "withdrawn"
CARRIED = "‡"
# In the words, {{code}}, {{code period}} and {{code change}} stand for figures from the ledger.
REFERENCE = re.compile(r"\{\{[^{}\n]{0,200}\}\}")


class Cell(Struct, omit_defaults=True):
    text: str = ""
    change: str = ""
    # Set when the price is an earlier day's, repeated.
    dated: str = ""
    corrected: bool = False
    # It rests on a late outside value, for which the last one stood in.
    carried: bool = False


class Row(Struct, omit_defaults=True):
    label: str
    cells: list[Cell]


class Table(Struct, omit_defaults=True):
    title: str
    columns: list[str]
    rows: list[Row]
    unit: str = ""
    note: str = ""
    # How many columns after the label hold words, and so are aligned left.
    words: int = 0


class Chart(Struct):
    title: str
    unit: str
    lines: dict[str, list[tuple[date, Decimal]]]


class KeyPrice(Struct):
    name: str
    unit: str
    cell: Cell


class Item(Struct):
    title: str
    body: str


class Content(Struct, kw_only=True, omit_defaults=True):
    """Stored as JSON for good: a field may be added, with a default, but never changed."""

    agency: str
    title: str
    date: date
    simulated: bool
    contact: str = ""
    logo: str = ""
    version: int = 1
    reissued_because: str = ""
    commentary: str = ""
    news: str = ""
    key_prices: list[KeyPrice] = []
    charts: list[Chart] = []
    tables: list[Table] = []
    # Tables left out because nothing in them was assessed.
    unpriced: list[str] = []
    notices: list[Item] = []
    methodology: str = ""
    release: int = 0
    digest: str = ""
    # Price rows, as in the API.
    data: list[dict[str, Any]] = []
    # What a later version is made by: the report's layout, and the groups that no report listed.
    layout: dict[str, Any] = {}
    own_groups: list[str] = []
    # The figure that each reference in the words stands for.
    quoted: dict[str, str] = {}
    # "week" or "month", if a more frequent price's change is over that.
    change_over: str = ""

    @property
    def has_corrections(self) -> bool:
        cells = [cell for table in self.tables for row in table.rows for cell in row.cells]
        cells += [each.cell for each in self.key_prices]
        is_quoted = any(CORRECTED in text for text in self.quoted.values())
        return is_quoted or any(cell.corrected for cell in cells)

    def encode(self) -> str:
        return msgspec.json.encode(self).decode()


decode = msgspec.json.Decoder(Content).decode
