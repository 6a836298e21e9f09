"""Text with commas, semicolons, tabs or pipes."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import cast

from assessments.intake.reading import spill as spilling
from assessments.intake.reading.sheets import STAFF, Budget, Row, Sheet, Unreadable, check_extent
from assessments.intake.reading.spill import SpilledRows, pages_of

# In order of preference where the text would split equally well on two.
DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 100_000, 200


def read_delimited(text: str, recognise: Callable[[Row], int], budget: Budget = STAFF) -> Sheet:
    """`recognise` counts the known headers in a row; the right delimiter lays them bare."""
    return read_pieces([text], recognise, budget)


def read_pieces(
    pieces: Sequence[str], recognise: Callable[[Row], int], budget: Budget, spill: bool = False
) -> Sheet:
    """The text comes in pieces that end at the ends of lines."""
    head = pieces[0].lstrip("\ufeff")
    if declared := _DECLARED.match(head):
        # The line is kept, blank, so that rows are numbered as in a text editor.
        head = "\n" + head[declared.end() :]

    def texts() -> Iterator[str]:
        for number, piece in enumerate(chain([head], islice(pieces, 1, None)), 1):
            yield piece.rstrip("\x1a\x00") if number == len(pieces) else piece

    lines = _count_lines(texts())
    check_extent(lines, 1, budget)
    sample = next(texts())
    delimiter = (
        declared[1] if declared else max(DELIMITERS, key=lambda each: _fit(sample, each, recognise))
    )
    if sum(text.count(delimiter) for text in texts()) > budget.cells:
        raise Unreadable(f"The file is over the limit of {budget.cells:,} cells. Split it.")
    spill = spill and lines > spilling.PAGE
    try:
        rows, widest = _split(texts(), delimiter, spill)
    except Unreadable:
        padded = re.compile(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)')
        rows, widest = _split((padded.sub('"', text) for text in texts()), delimiter, spill)
    check_extent(1, widest, budget)
    if widest == 1 and head.lstrip().startswith('"'):
        # A spreadsheet that did not split the file has saved each row as one quoted cell.
        inner = "\n".join(str(row[0]) if row else "" for row in rows)
        if any(each in inner for each in DELIMITERS) and not inner.lstrip().startswith('""'):
            return read_pieces([inner], recognise, budget, spill)
    return Sheet("", rows, delimiter)


def _count_lines(texts: Iterable[str]) -> int:
    feeds = returns = 0
    for text in texts:
        if "\x00" in text:
            line = feeds + text.count("\n", 0, text.index("\x00")) + 1
            raise Unreadable(
                f"Line {line} holds a null character, so this is not plain text. Save it as CSV or XLSX."
            )
        feeds, returns = feeds + text.count("\n"), returns + text.count("\r")
    return max(feeds, returns)


def _fit(text: str, delimiter: str, recognise: Callable[[Row], int]) -> tuple[int, int]:
    sample = io.StringIO(text[:_SAMPLE_CHARACTERS], newline=None)
    reader = csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
    rows = [cast(Row, row) for row in islice(reader, _SAMPLE_ROWS) if len(row) > 1]
    if not rows:
        return 0, 0
    return max(map(recognise, rows[:50])), max(Counter(map(len, rows)).values())


def _split(texts: Iterable[str], delimiter: str, spill: bool) -> tuple[list[Row], int]:
    """The rows, and the length of the longest."""
    rows, widest = cast(list[Row], SpilledRows() if spill else []), 0
    for page in pages_of(_rows(texts, delimiter)):
        rows += page
        widest = max(widest, *map(len, page))
    return rows, widest


def _rows(texts: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    # Each pass through a Windows text stream can add a carriage return to a line end.
    lines = chain.from_iterable(
        io.StringIO(text.replace("\r\r\n", "\n"), newline=None) for text in texts
    )
    done = 0
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            done += 1
            yield row
    except csv.Error as error:
        if "field limit" in str(error):
            raise Unreadable(
                f"Row {done + 1} has a cell of over {csv.field_size_limit():,} characters. "
                "Shorten it; or, if it opens with a quotation mark, close that."
            ) from None
        raise Unreadable(
            f"Row {done + 1} has a quotation mark that is not closed, or text after one "
            f'({error}). Inside a quoted cell, write " as "".'
        ) from None
