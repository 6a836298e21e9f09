"""Any file to sheets of cells, going by its content and not by its name."""

import re
from collections.abc import Callable, Collection

from assessments.intake.reading.delimited import read_pieces
from assessments.intake.reading.encodings import decode_in_pieces
from assessments.intake.reading.isolation import apart
from assessments.intake.reading.measures import BARE, unit_in
from assessments.intake.reading.sheets import (
    STAFF,
    Budget,
    Row,
    Sheet,
    Tally,
    Unreadable,
    check_bytes,
)

_NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
}
_CHARSET = re.compile(rb"""<meta[^>]+charset=["']?([\w-]+)""", re.IGNORECASE)
_TABLE_TAG = re.compile(r"(?:^|>)[ \t]*<table[\s>]", re.IGNORECASE | re.MULTILINE)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_sheets(
    data: bytes,
    recognise: Callable[[Row], int],
    *,
    sheet: str = "",
    encoding: str = "",
    known_names: Collection[str] = (),
    budget: Budget = STAFF,
    isolated: bool = False,
    spill: bool = False,
) -> tuple[list[Sheet], list[str]]:
    """The sheets, and notes on anything that had to be worked out.

    With `spill`, the rows of a long text file are kept on disk, and cannot be changed.
    """

    def parsed(parse: Callable[..., list[Sheet]], *arguments: object) -> list[Sheet]:
        sheets = apart(parse, budget, *arguments) if isolated else parse(*arguments, budget)
        tally = Tally(budget)
        return [_unmerged(each, tally) for each in sheets]

    check_bytes(len(data))
    for mark, what in _NOT_TABLES.items():
        if data.startswith(mark):
            raise Unreadable(f"This is {what}, not a table. Save the table as CSV or XLSX.")
    if data.startswith(_WORKBOOKS):
        from assessments.intake.reading.workbooks import read_workbook

        return parsed(read_workbook, data, sheet), []
    if not encoding and data.lstrip()[:1] == b"<" and (declared := _CHARSET.search(data[:4000])):
        encoding = declared[1].decode()
    pieces, note = decode_in_pieces(data, encoding, known_names)
    text = pieces[0].lstrip("\ufeff")
    if not any(piece.lstrip("\ufeff").strip() for piece in pieces):
        raise Unreadable("The file is empty.")
    notes = [note] if note else []
    opens_with_tag = text[:1000].lstrip().startswith("<") and any(
        re.search("(?i)<table", piece) for piece in pieces
    )
    if opens_with_tag or _TABLE_TAG.search(text[:5000]):
        from assessments.intake.reading.webpages import read_html

        return parsed(read_html, "".join(pieces).lstrip("\ufeff")), notes
    return [read_pieces(pieces, recognise, budget, spill)], notes


def _unmerged(sheet: Sheet, tally: Tally) -> Sheet:
    """A cell merged downwards holds for each of its rows, and a unit merged across for each column."""
    rows, looks = sheet.rows, sheet.looks
    signs = sheet.signs() if looks.merged else {}
    for top, left, bottom, right in looks.merged:
        if top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) == "":
            continue
        is_unit = left and isinstance(value, str) and unit_in(value) != BARE
        downs = range(top, min(bottom + 1, len(rows)))
        acrosses = range(left, min(right + 1, len(rows[top])) if is_unit else left + 1)
        count = len(downs) * len(acrosses)
        tally.add(len(downs), len(acrosses), count, count * len(str(value)))
        for down in downs:
            if down > top and not any(cell != "" for cell in rows[down]):
                continue
            for across in acrosses:
                if across < len(rows[down]) and rows[down][across] == "":
                    rows[down][across] = value
                    if (top, left) in signs:
                        signs[down, across] = signs[top, left]
                    if (top, left) in looks.struck:
                        looks.struck.add((down, across))
    if signs:
        sheet.signs = signs.copy
    return sheet
