"""Text with commas, semicolons, tabs or pipes."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import cast

from assessments.intake.reading.sheets import STAFF, Budget, Row, Sheet, Unreadable, check_extent

# In order of preference where the text would split equally well on two.
DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 100_000, 200


def read_delimited(text: str, recognise: Callable[[Row], int], budget: Budget = STAFF) -> Sheet:
    """`recognise` counts the known headers in a row; the right delimiter lays them bare."""
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise Unreadable(
            f"Line {line} holds a null character, so this is not plain text. Save it as CSV or XLSX."
        )
    check_extent(max(text.count("\n"), text.count("\r")), 1, budget)
    if declared := _DECLARED.match(text):
        # The line is kept, blank, so that rows are numbered as in a text editor.
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max(DELIMITERS, key=lambda each: _fit(text, each, recognise))
    if text.count(delimiter) > budget.cells:
        raise Unreadable(f"The file is over the limit of {budget.cells:,} cells. Split it.")
    try:
        rows = _split(text, delimiter)
    except Unreadable:
        rows = _split(re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', text), delimiter)
    widest = max(map(len, rows), default=0)
    check_extent(1, widest, budget)
    if widest == 1 and text.lstrip().startswith('"'):
        # A spreadsheet that did not split the file has saved each row as one quoted cell.
        inner = "\n".join(str(row[0]) if row else "" for row in rows)
        if any(each in inner for each in DELIMITERS) and not inner.lstrip().startswith('""'):
            return read_delimited(inner, recognise, budget)
    return Sheet("", rows, delimiter)


def _fit(text: str, delimiter: str, recognise: Callable[[Row], int]) -> tuple[int, int]:
    sample = io.StringIO(text[:_SAMPLE_CHARACTERS], newline=None)
    reader = csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
    rows = [cast(Row, row) for row in islice(reader, _SAMPLE_ROWS) if len(row) > 1]
    if not rows:
        return 0, 0
    return max(map(recognise, rows[:50])), max(Counter(map(len, rows)).values())


def _split(text: str, delimiter: str) -> list[Row]:
    # Each pass through a Windows text stream can add a carriage return to a line end.
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline=None)
    rows: list[Row] = []
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append(cast(Row, row))
    except csv.Error as error:
        if "field limit" in str(error):
            raise Unreadable(
                f"Row {len(rows) + 1} has a cell of over {csv.field_size_limit():,} characters. "
                "Shorten it; or, if it opens with a quotation mark, close that."
            ) from None
        raise Unreadable(
            f"Row {len(rows) + 1} has a quotation mark that is not closed, or text after one "
            f'({error}). Inside a quoted cell, write " as "".'
        ) from None
    return rows
