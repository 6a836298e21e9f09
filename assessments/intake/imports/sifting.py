"""Which of a table's rows count: not those struck out, cancelled, or left out by the user."""

import re
from collections.abc import Collection
from itertools import islice

from assessments.core.names import did_you_mean, folded
from assessments.intake.imports.plans import Context, Problem
from assessments.intake.reading.layout import Block, Heading
from assessments.intake.reading.sheets import Unreadable, as_text
from assessments.intake.reading.spill import Distinct

_STATUS = re.compile(r"(?i)status|^(?:\w+ )?state$|^action$|statut|estado|状态|статус")
_DEAD = re.compile(
    r"(?i)\W*(?:(?:trade|deal) )?(?:cancel\w*|cxl'?d?|canx|void(?:ed)?|bust(?:ed)?|deleted?|withdrawn|"
    r"rejected|reversed|pulled|annul\w*|storn\w*|batal|dibatalkan|已?(?:取消|撤销|作废))(?![a-z]).*"
)
_LIVE = frozenset(
    [
        "done",
        "live",
        "active",
        "confirmed",
        "executed",
        "filled",
        "traded",
        "new",
        "ok",
        "valid",
        "firm",
        "final",
        "complete",
        "completed",
        "settled",
        "cleared",
        "booked",
        "matched",
        "verified",
        "amended",
        "corrected",
        "open",
        "closed",
        "agreed",
        "approved",
        "accepted",
        "published",
        "成交",
        "已成交",
        "",
    ]
)
_NO = frozenset({"", "no", "n", "false", "0", "否", "-"})
_YES = frozenset({"", "yes", "y", "true", "1", "x"})
# Headers of a column in which "no" means that the row does not stand.
_STANDS = re.compile(r"(?i)(?:is[ _]?)?(?:active|valid|live|done|firm|included?)\??")
_ASKS = re.compile(r"(?i)^(?:is|was)[ _]?|^是否")
# Under any header, these are asked about.
_UNSURE = re.compile(
    r"(?i)not (?:done|traded|confirmed)|failed|error|pending|duplicate|indicative|forecast|未成交"
)
_LISTED = 20


def rows_named(text: str) -> list[range]:
    """ "2-4, 9" is rows 2, 3, 4 and 9."""
    runs = []
    for part in filter(None, text.replace(" ", "").split(",")):
        if not (found := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", part)):
            raise Unreadable(f"Write the rows to leave out as 2-4, 9, not {text[:40]!r}.")
        runs.append(range(int(found[1]), int(found[2] or found[1]) + 1))
    return runs


def keep_wanted(block: Block, where: dict[str, str]) -> tuple[set[int], str]:
    """Drop the rows that `where` does not ask for. Returns its columns, and any fault."""
    columns: set[int] = set()
    for header, wanted in where.items():
        named = [h for h in block.headings if folded(header) in map(folded, h.labels)]
        named = named or [h for h in block.headings if h.letter == header]
        if not named:
            hint = did_you_mean(header, {folded(h.title): h.title for h in block.headings})
            return columns, f"There is no column {header!r} to choose rows by.{hint}"
        cells = block.column(named[0].index)
        kept = {cell for cell in Distinct(cells) if folded(as_text(cell)) == folded(wanted)}
        if not kept:
            held = ", ".join(as_text(cell)[:40] for cell in islice(Distinct(cells), _LISTED))
            return columns, f"No row has {wanted!r} under {named[0].title}. It holds: {held}."
        block.drop({at for at, cell in enumerate(cells) if cell not in kept})
        columns.add(named[0].index)
    return columns, ""


class Sifter:
    """For one sheet. `used` are the columns that are read, and `spare` those nobody has settled."""

    def __init__(self, block: Block, context: Context, sheet: str) -> None:
        self.block, self.context, self.sheet = block, context, sheet

    def sift(self, used: Collection[int], spare: list[Heading], strict: bool) -> set[int]:
        """Returns the spare columns that turned out to be a status."""
        self._struck(used)
        self._hidden()
        return {heading.index for heading in spare if self._status(heading, strict)}

    def _struck(self, used: Collection[int]) -> None:
        block, gone = self.block, set()
        struck = block.sheet.looks.struck
        touched = {row for row, column in struck if column in used}
        for at, number in enumerate(block.numbers if touched else ()):
            if number - 1 in touched:
                row = block.rows[at]
                cells = [n for n in used if n < len(row) and row[n] != ""]
                crossed = [n for n in cells if (number - 1, n) in struck]
                if len(crossed) * 2 > len(cells):
                    gone.add(at)
                elif crossed:
                    cause = "it is struck through, and the rest of its row is not; strike the whole row, or none of it"
                    self._query(at, block.headings[crossed[0]], cause)
        self._leave_out(gone, "struck through")

    def _hidden(self) -> None:
        block, choice = self.block, self.context.options.hidden_rows
        hidden = block.sheet.looks.hidden
        found = {at for at, n in enumerate(block.numbers if hidden else ()) if n - 1 in hidden}
        if choice == "skip":
            self._leave_out(found, "hidden")
        elif found and self.context.submitter:
            raise Unreadable(f"{self._rows(found)} hidden or filtered out. Show or delete each.")
        elif found:
            way_out = "" if choice else " Hidden rows can be left out (--hidden-rows skip)."
            self.context.plan.notes.append(
                f"{self._rows(found)} hidden or filtered out, and read all the same.{way_out}"
            )

    def _status(self, heading: Heading, strict: bool) -> bool:
        cells = self.block.column(heading.index)
        is_status = bool(_STATUS.search(heading.title))
        marks_dead = _DEAD.fullmatch(_ASKS.sub("", heading.title))
        marks_live = _STANDS.fullmatch(heading.title)
        plain = is_status or marks_dead
        every = ((cell, as_text(cell)[:100]) for cell in Distinct(cells))
        texts = {
            cell: text
            for cell, text in every
            if plain or marks_live or _DEAD.fullmatch(text) or _UNSURE.fullmatch(text)
        }
        if marks_live:
            dead = {cell for cell, text in texts.items() if folded(text) not in _YES | _LIVE}
        elif marks_dead:
            dead = {cell for cell, text in texts.items() if folded(text) not in _NO}
        else:
            dead = {cell for cell, text in texts.items() if not plain or _DEAD.fullmatch(text)}
        unknown = {c for c, text in texts.items() if folded(text) not in _LIVE} - dead
        is_region = "state" in heading.title.lower() and len(unknown) == len(texts.keys() - {""})
        doubtful = (unknown if is_status and strict and not is_region else set()) if plain else dead
        if not dead and not doubtful:
            return is_status and not unknown
        cause = (
            "it may mean that the row does not stand; delete the row or leave it out (--skip-rows N), "
            f"or ignore this column (--map {heading.letter}=)"
        )
        for at, cell in enumerate(cells):
            if cell in doubtful:
                self._query(at, heading, cause)
        if plain:
            words = ", ".join(sorted(texts[cell] for cell in dead)[:5])
            gone = {at for at, cell in enumerate(cells) if cell in dead}
            self._leave_out(gone, f"marked {words} under {heading.title}")
        return bool(plain)

    def comments(self, heading: Heading) -> None:
        """A comment that opens with "cancelled" may be the only sign of it."""
        cells = self.block.column(heading.index)
        dead = {cell for cell in Distinct(cells) if _DEAD.fullmatch(as_text(cell)[:100])}
        places = {at for at, cell in enumerate(cells if dead else ()) if cell in dead}
        # Our own exports head it "note", and must import back.
        if places and heading.title == "note":
            self.context.plan.notes.append(
                f"{self._rows(places)} noted as cancelled or the like, and read all the same."
            )
            return
        cause = (
            "it may mean that the row does not stand; delete the row or leave it out "
            "(--skip-rows N), or head this column note"
        )
        for at in sorted(places):
            self._query(at, heading, cause)

    def _query(self, at: int, heading: Heading, cause: str) -> None:
        value = as_text(self.block.rows[at][heading.index])
        self.context.object_to(Problem(self.sheet, self._number(at), heading.title, value, cause))

    def _leave_out(self, places: set[int], why: str) -> None:
        if places:
            self.context.plan.notes.append(f"{self._rows(places)} {why}, and left out.")
            self.block.drop(places)

    def _number(self, at: int) -> int:
        number, origins = self.block.numbers[at], self.block.sheet.origins
        return origins[number - 1] if origins else number

    def _rows(self, places: set[int]) -> str:
        numbers = sorted({self._number(at) for at in places})
        listed = ", ".join(map(str, numbers[:_LISTED]))
        more = f" and {len(numbers) - _LISTED:,} more" if len(numbers) > _LISTED else ""
        start = f"Sheet {self.sheet}: " if self.sheet else ""
        return start + (f"Row {listed} is" if len(numbers) == 1 else f"Rows {listed}{more} are")
