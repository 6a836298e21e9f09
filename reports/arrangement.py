"""Where each table and each part of the commentary goes on the page."""

import re
from dataclasses import dataclass, field
from math import ceil

from msgspec.structs import replace

from reports.content import REFERENCE, Cell, Content, Row, Table
from reports.pasted import as_markdown, folded

# About how many characters fit across half a page.
_HALF_WIDTH = 66
_LONG_TABLE, _SHORT_BAND, _SHORT_WORDS = 22, 12, 1500
# The characters of commentary in a line's room, and the most lines that it may leave blank.
_WORDS_TO_A_LINE, _BLANK = 50, 8
# How many prices fit across a page with their changes, and how many columns make a matrix.
_ACROSS, _MATRIX = 7, 10


@dataclass
class Block:
    table: Table
    number: int
    words: str = ""
    continued: bool = False
    # Some rows of a matrix, with only the columns that they fill.
    is_panel: bool = False
    # Words that are too few to stand beside it.
    below: str = ""

    @property
    def lines(self) -> int:
        return len(self.table.rows) + 3 + bool(self.table.note) + _room_for(self.below)

    @property
    def is_short(self) -> bool:
        return self.lines <= _SHORT_BAND

    @property
    def is_narrow(self) -> bool:
        if self.is_panel:
            return False
        rows = self.table.rows
        widths = (
            max(len(heading) * 0.7, *(len(x.text + x.change + x.dated) for x in column)) + 3
            for heading, *column in zip(self.table.columns, *(x.cells for x in rows), strict=False)
            if column
        )
        # A long name may take two lines.
        return (
            min(max((len(row.label) for row in rows), default=0), 36) + sum(widths) <= _HALF_WIDTH
        )

    def panels(self) -> list["Block"]:
        """A sparse matrix, as a few tables whose rows fill much the same columns."""
        table = self.table
        filled = [{at for at, x in enumerate(row.cells) if x != Cell()} for row in table.rows]
        if table.words or len(table.columns) < _MATRIX or any(len(x) > _ACROSS for x in filled):
            return [self]
        groups: list[tuple[set[int], list[Row]]] = []
        for row, used in zip(table.rows, filled, strict=True):
            fitting = [group for group in groups if len(group[0] | used) <= _ACROSS]
            if not fitting:
                groups += (fitting := [(set(), [])])
            columns, rows = min(fitting, key=lambda group: len(used - group[0]))
            columns.update(used)
            rows.append(row)
        return [
            Block(
                replace(
                    table,
                    columns=[table.columns[at] for at in sorted(columns)],
                    rows=[Row(x.label, [x.cells[at] for at in sorted(columns)]) for x in rows],
                    note=table.note if number == len(groups) else "",
                ),
                self.number,
                self.words + self.below if number == len(groups) else "",
                continued=number > 1,
                is_panel=True,
            )
            for number, (columns, rows) in enumerate(groups, 1)
        ] or [self]

    def halves(self) -> tuple["Block", "Block"]:
        table, cut = self.table, (len(self.table.rows) + 1) // 2
        return (
            Block(replace(table, rows=table.rows[:cut], note=""), self.number),
            Block(
                replace(table, rows=table.rows[cut:]), self.number, continued=True, below=self.below
            ),
        )


@dataclass
class Band:
    """A strip across the page: one wide table, or two columns, of which the second may be words."""

    left: list[Block]
    right: list[Block] = field(default_factory=list)
    words: str = ""
    wide: bool = False

    @property
    def is_short(self) -> bool:
        """Kept on one page, as words must be with the table beside them."""
        if self.words and not self.wide:
            return True
        # A halved table that ran over would be read out of its order.
        most = _LONG_TABLE if any(block.continued for block in self.right) else _SHORT_BAND
        return max(_lines(self.left), _lines(self.right)) <= most


@dataclass
class Arrangement:
    lead: str
    bands: list[Band]
    # The number of the first table of each title, in the page's order.
    contents: dict[str, int]
    # The news and the notices are short enough to stand side by side.
    closes_in_halves: bool = False


def arrange(content: Content, halve: bool = True) -> Arrangement:
    """With `halve`, a narrow table that is long or has no neighbour runs down two columns, and
    a matrix is set in panels.
    """
    lead, beside = _divided(content)
    waiting = [
        Block(table, number, beside.pop(folded(table.title), ""))
        for number, table in enumerate(content.tables, 1)
    ]
    for block in waiting:
        if block.is_narrow and block.lines - _room_for(block.words) > _BLANK:
            block.words, block.below = "", block.words
    if halve:
        waiting = [panel for block in waiting for panel in block.panels()]
    bands = []
    while waiting:
        bands.append(_band(waiting.pop(0), waiting, halve))
    contents: dict[str, int] = {}
    for band in bands:
        for block in band.left + band.right:
            contents.setdefault(block.table.title, block.number)
    closing = (len(content.news), sum(len(x.title + x.body) for x in content.notices))
    return Arrangement(lead, bands, contents, halve and all(0 < x <= _SHORT_WORDS for x in closing))


def _band(first: Block, waiting: list[Block], halve: bool) -> Band:
    """Takes the tables that it sets beside the first out of `waiting`."""
    rows = len(first.table.rows)
    if not first.is_narrow or len(first.words) > _SHORT_WORDS:
        return Band([first], words=first.words, wide=True)
    band = Band([first], words=first.words)
    if first.words:
        return band
    for other in [] if rows > _LONG_TABLE else list(waiting):
        shorter, longer = sorted((band.left, band.right), key=_lines)
        evens = other.lines < 2 * (_lines(longer) - _lines(shorter))
        if evens and other.is_narrow and not other.words:
            shorter.append(other)
            waiting.remove(other)
    if halve and not band.right and rows > 3:
        band.left, band.right = ([half] for half in first.halves())
    return band


def _room_for(words: str) -> int:
    return ceil(len(REFERENCE.sub("000.00", words)) / _WORDS_TO_A_LINE)


def _lines(blocks: list[Block]) -> int:
    return sum(block.lines for block in blocks)


def _divided(content: Content) -> tuple[str, dict[str, str]]:
    """The lead, and the words under each heading that is a table's title."""
    titles = {folded(table.title) for table in content.tables}
    lead, beside = "", dict[str, str]()
    for part in re.split(r"(?m)^(?=#{1,6} )", as_markdown(content.commentary)):
        heading, _, words = part.partition("\n")
        title = folded(heading).strip("# ")
        if heading.startswith("#") and title in titles:
            beside[title] = f"{beside.get(title, '')}\n\n{words}".strip()
        else:
            lead += part
    return lead.strip(), beside
