"""Find the table in a sheet: past the titles, under its header rows, above its footnotes."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date

from openpyxl.utils import get_column_letter

from assessments.intake.reading.measures import BARE, Measure, measure_of, split_header
from assessments.intake.reading.sheets import Cell, Row, Sheet, as_text

HEADER_SEARCH_ROWS = 50
_FOOTNOTE = re.compile(r"[*†#¹²³]|//|\(?\d\)|\d/ |(?:sources?|notes?|nb)\b ?[:.]", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand |sub-?)?totals?:?|sum:?|average:?", re.IGNORECASE)
_SPACE = " \t\r\n\xa0\u2007\u202f\u3000\u200b\ufeff"
# What an export puts before text that a spreadsheet would otherwise run as a formula.
_ESCAPED = re.compile(r"'+[=+\-@]")


@dataclass
class Heading:
    """One column's labels, from each header row; the main row's comes first."""

    index: int
    labels: list[str]
    measure: Measure = BARE

    @property
    def letter(self) -> str:
        return str(get_column_letter(self.index + 1))

    @property
    def title(self) -> str:
        return self.labels[0] if self.labels else f"column {self.letter}"


@dataclass
class Block:
    """A sheet's table. Row numbers are those that a spreadsheet shows."""

    sheet: Sheet
    headings: list[Heading]
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    overlong: list[int] = field(default_factory=list)

    def column(self, index: int) -> list[Cell]:
        cells = [row[index] if index < len(row) else "" for row in self.rows]
        tidied = {cell: self._tidy(cell) for cell in set(cells)}
        return [tidied[cell] for cell in cells]

    def _tidy(self, cell: Cell) -> Cell:
        if not isinstance(cell, str):
            return cell
        cell = cell.strip(_SPACE)
        if self.sheet.delimiter and cell[:1] in ("'", "="):
            if _ESCAPED.match(cell):
                return cell[1:]
            if literal := re.fullmatch(r'="([^"]*)"', cell):
                return literal[1]
        return cell


def filled(row: Row) -> list[str]:
    return [text for cell in row if (text := as_text(cell).strip(_SPACE))]


def find_block(sheet: Sheet, recognise: Callable[[Row], int]) -> Block | None:
    """The header is the row with most known names; failing that, the last one above the figures."""
    top = sheet.rows[:HEADER_SEARCH_ROWS]
    scores = [recognise(row) if len(filled(row)) > 1 else 0 for row in top]
    if any(scores):
        main = scores.index(max(scores))
    else:
        candidates = [number for number, row in enumerate(top) if len(filled(row)) > 1]
        if not candidates:
            return None
        main = candidates[0]
    if _has_figures(top[main]) and not scores[main]:
        return _body(sheet, [], main)
    first = end = main
    while first and len(filled(top[first - 1])) > 1 and not _has_figures(top[first - 1]):
        first -= 1
    figures_at = next((n for n in range(main + 1, len(top)) if _has_figures(top[n])), None)
    while end + 1 < len(top) and _continues_header(top[end + 1], top[main], figures_at is not None):
        end += 1
    others = [top[number] for number in range(first, end + 1) if number != main]
    return _body(sheet, [top[main], *others], end + 1, others_above=main - first)


def _has_figures(row: Row) -> bool:
    return any(
        isinstance(cell, float | date)
        or re.fullmatch(r"[\d\s.,:/+-]*\d[\d\s.,:/+-]*|\d{4}M\d\d|\d.*:\d\d.*", as_text(cell))
        for cell in row
    )


def _continues_header(row: Row, main: Row, figures_follow: bool) -> bool:
    """Units, codes or a second language under the names. A data row has a date, so a digit."""
    texts = filled(row)
    if not texts or _has_figures(row):
        return False
    if all(measure_of(text.strip("()[]")) for text in texts):
        return True
    dated = any(re.search(r"\d{4}|\d[-/ ]\w+[-/ ]\d", text) for text in texts)
    return (
        figures_follow
        and not dated
        and any(map(_is_date_header, [*filled(main), as_text(main[0]) or "date"]))
    )


def _is_date_header(text: str) -> bool:
    return bool(re.search(r"date|time|[_ ]at$|when|week|month|day|period", text, re.IGNORECASE))


def _headings(header_rows: list[Row], width: int, others_above: int) -> list[Heading]:
    headings = []
    for index in range(width):
        texts = [
            " ".join(as_text(row[index]).split()) if index < len(row) else "" for row in header_rows
        ]
        heading = Heading(index, [text for text in texts if text])
        for text in heading.labels:
            measure = measure_of(text.strip("()[]")) if text != texts[0] else None
            measure = measure or split_header(text)[1]
            heading.measure = heading.measure if measure == BARE else measure
        if len(heading.labels) > 1:
            in_order = texts[1 : others_above + 1] + texts[:1] + texts[others_above + 1 :]
            heading.labels.append(" ".join(filter(None, in_order)))
        headings.append(heading)
    return headings


def _body(sheet: Sheet, header_rows: list[Row], start: int, others_above: int = 0) -> Block:
    rows = sheet.rows
    usual = Counter(len(row) for row in rows[start : start + 1000] if len(row) > 1).most_common(1)
    header_width = max(map(len, header_rows), default=usual[0][0] if usual else 0)
    block = Block(sheet, _headings(header_rows, header_width, others_above))
    named = max((h.index + 1 for h in block.headings if h.labels), default=header_width)
    width = max(header_width, usual[0][0] if usual else 0)
    main = filled(header_rows[0]) if header_rows else None
    after_gap = False
    for number, row in enumerate(rows[start:], start + 1):
        # Most rows are plainly data, and a million of them should not each be examined.
        if not _plainly_data(row, main):
            texts = filled(row)
            if not texts or texts == main:
                after_gap = not texts and bool(block.rows)
                continue
            if _is_remark(texts, row, after_gap):
                block.skipped.append((number, " ".join(texts)))
                continue
        after_gap = False
        too_long = len(row) > width or (len(row) > header_width and bool(filled(row[named:])))
        if sheet.delimiter and too_long:
            block.overlong.append(number)
        else:
            block.rows.append(row)
            block.numbers.append(number)
    return block


def _plainly_data(row: Row, header: list[str] | None) -> bool:
    if len(row) - row.count("") < 5:
        return False
    first = row[0]
    if not isinstance(first, str):
        return True
    return first[:1].isalnum() and first[-1].isdigit() and not (header and first == header[0])


def _is_remark(texts: list[str], row: Row, after_gap: bool) -> bool:
    """A footnote or a total. Anything doubtful stays a row, and so is named if it is wrong."""
    if _TOTAL.fullmatch(texts[0]):
        dated = any(
            isinstance(cell, date) or re.search(r"\d[-/:]\d", as_text(cell)) for cell in row
        )
        return not dated and (len(texts) == 1 or _has_figures(row))
    if _has_figures(row):
        return False
    if _FOOTNOTE.match(texts[0]):
        return True
    return len(texts) == 1 and (after_gap or len(texts[0].split()) >= 6)
