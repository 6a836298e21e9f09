"""Text with commas, semicolons, tabs or pipes."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import cast

from assessments.intake.reading.sheets import MAX_CELLS, Row, Sheet, Unreadable, check_extent

# In order of preference where the text would split equally well on two.
DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 100_000, 200


def read_delimited(text: str, recognise: Callable[[Row], int]) -> Sheet:
    """`recognise` counts the known headers in a row; the right delimiter lays them bare."""
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise Unreadable(
            f"Line {line} holds a null character, so this is not plain text. Save it as CSV or XLSX."
        )
    check_extent(max(text.count("\n"), text.count("\r")))
    if declared := _DECLARED.match(text):
        # The line is kept, blank, so that rows are numbered as in a text editor.
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max(DELIMITERS, key=lambda each: _fit(text, each, recognise))
    if text.count(delimiter) > MAX_CELLS:
        raise Unreadable(f"The file is over the limit of {MAX_CELLS:,} cells. Split it.")
    try:
        rows = _split(text, delimiter)
    except Unreadable:
        rows = _split(re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', text), delimiter)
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
        raise Unreadable(
            f"Row {len(rows) + 1} has a quotation mark that is not closed, or text after one "
            f'({error}). Inside a quoted cell, write " as "".'
        ) from None
    return rows
