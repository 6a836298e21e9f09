"""Find the table in a sheet: past the titles, under its header rows, above its footnotes."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import islice
from typing import cast

from assessments.intake.reading import totals
from assessments.intake.reading.dates import from_1904
from assessments.intake.reading.deliveries import read_day
from assessments.intake.reading.measures import (
    BARE,
    Measure,
    measure_of,
    split_ending,
    split_header,
)
from assessments.intake.reading.numbers import read_number
from assessments.intake.reading.remarks import Stated, stated_units
from assessments.intake.reading.sheets import Cell, Money, Row, Sheet, as_text, letter_of
from assessments.intake.reading.spill import ChosenRows, SpilledRows

HEADER_SEARCH_ROWS = 50
_NOTE = re.compile(r"(?:(?:data )?sources?|notes?|nb)\b ?[:.]|```", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[*†#¹²³]|//|\(?\d\)|\d/ ")
_FIGURE = re.compile(r"[\s.,:/+-]*\d[\d\s.,:/+-]*|\d.*:\d\d.*")
# 112,25 or 1,112.25 with no quotation marks round it, in a file of commas.
_SPLIT_NUMBER = re.compile(r"(?:^|,)[-$€£]?\d+,(?:\d{1,4}|\d{3}\.\d+)(?:,|$)")
_TOTAL = re.compile(r"(?:grand |sub-?)?totals?:?|sum:?|average:?", re.IGNORECASE)
_DESCRIBES = re.compile(
    r"(?i)unit|einheit|currency|währung|code|name|source|quelle|decimal|stellen|stand|update|multipl|"
    r"dimension|scale|frequen|descri|identifier|ticker|field|start|end|comment|kommentar|单位|频率|名称|来源|时间"
)
_MULTIPLIER = re.compile(r"(?i)multipl|dimension|scale|magnitude")
_MOST_SUMS = 20
_SPACE = " \t\r\n\xa0\u2007\u202f\u3000\u200b\ufeff"
# What an export puts before text that a spreadsheet would otherwise run as a formula.
_ESCAPED = re.compile(r"'+[=+\-@]")


@dataclass
class Heading:
    """One column's labels, from each header row; the main row's comes first."""

    index: int
    labels: list[str]
    measure: Measure = BARE
    # The measure is a word among others, as in "Euro area", so may be no unit at all.
    loose: bool = False

    @property
    def letter(self) -> str:
        return letter_of(self.index)

    @property
    def title(self) -> str:
        return self.labels[0] if self.labels else f"column {self.letter}"


@dataclass
class Block:
    """A sheet's table. Row numbers are those that a spreadsheet shows."""

    sheet: Sheet
    headings: list[Heading]
    titles: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    overlong: list[int] = field(default_factory=list)
    # Rows of words under the names, taken as more of the header.
    under_header: list[int] = field(default_factory=list)

    @cached_property
    def stated(self) -> dict[str, Stated]:
        return stated_units(self.remarks)

    @property
    def remarks(self) -> list[str]:
        """All the text round the table."""
        below = (text for _, text in self.skipped[:100])
        return [*self.titles, *below, *self.sheet.remarks, self.sheet.name]

    @property
    def shown_numbers(self) -> list[int]:
        origins = self.sheet.origins
        return [origins[number - 1] for number in self.numbers] if origins else self.numbers

    def drop(self, places: Collection[int]) -> None:
        """Leave out rows, by their places in `rows`."""
        if places:
            self.keep(number for at, number in enumerate(self.numbers) if at not in places)

    def keep(self, numbers: Iterable[int]) -> None:
        """Make these of the sheet's rows the table's."""
        rows = self.sheet.rows
        if isinstance(rows, SpilledRows):
            self.numbers = cast(list[int], array("i", numbers))
            self.rows = cast(list[Row], ChosenRows(rows, self.numbers))
        else:
            self.numbers = list(numbers)
            self.rows = [rows[number - 1] for number in self.numbers]

    @property
    def is_spilled(self) -> bool:
        return isinstance(self.rows, ChosenRows)

    def dates(self, index: int) -> list[Cell]:
        cells = self.column(index)
        return list(map(from_1904, cells)) if self.sheet.looks.from_1904 else cells

    def column(self, index: int) -> list[Cell]:
        if isinstance(self.rows, ChosenRows):
            return cast(list[Cell], self.rows.column(index, self._tidied))
        return self._tidied([row[index] if index < len(row) else "" for row in self.rows])

    def _tidied(self, cells: list[Cell]) -> list[Cell]:
        tidied = {cell: self._tidy(cell) for cell in set(cells)}
        return [tidied[cell] for cell in cells]

    def figures(self, index: int, in_per_cent: bool = False, dollars: bool = False) -> list[Cell]:
        """A column as it is shown: a spreadsheet holds 0.8% as 0.008, and €112 as 112."""
        cells = self.column(index)
        signs = self.sheet.signs()
        for at, number in enumerate(self.numbers if signs else ()):
            cell, sign = cells[at], signs.get((number - 1, index))
            if sign and isinstance(cell, float) and (dollars or sign != "$"):
                if sign != "%":
                    cells[at] = Money(sign, cell)
                else:
                    cells[at] = cell * 100 if in_per_cent else f"{cell * 100:.15g}%"
        return cells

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
    dated = next((n for n, row in enumerate(top) if _opens_with_date(row)), 0)
    scores = [recognise(row) if len(filled(row)) > 1 else 0 for row in top]
    if any(scores):
        best = [number for number, score in enumerate(scores) if score == max(scores)]
        # "Date:, 15 March 2024" in a title knows as many names as "Date, Settle" below it.
        main = next((number for number in best if not _has_figures(top[number])), best[0])
    else:
        candidates = [number for number, row in enumerate(top) if len(filled(row)) > 1]
        if not candidates:
            return None
        main = candidates[0]
        if dated and _has_figures(top[main]):
            main = next((n for n in candidates if n < dated and not _has_figures(top[n])), main)
    if _has_figures(top[main]) and not scores[main]:
        return _body(sheet, [], main)
    first = end = main
    while first and len(filled(top[first - 1])) > 1 and _is_names(top[first - 1], top[main]):
        first -= 1
    figures_at = next((n for n in range(main + 1, len(top)) if _has_figures(top[n])), None)
    while end + 1 < len(top) and (
        _continues_header(top[end + 1], top[main], figures_at is not None)
        or (end + 1 < dated and _describes(top[end + 1], bool(scores[main])))
    ):
        end += 1
    others = [top[number] for number in range(first, end + 1) if number != main]
    block = _body(sheet, [top[main], *others], end + 1, others_above=main - first)
    block.under_header = [n + 1 for n in range(main + 1, end + 1) if not _is_units(top[n])]
    return block


def _opens_with_date(row: Row) -> bool:
    return len(filled(row)) > 1 and is_date(row[0])


def _is_names(row: Row, main: Row) -> bool:
    """A row of names may have a stray number in its corner."""
    if not _has_figures(row):
        return True
    return not is_date(row[0]) and not _has_figures(row[1:]) and len(row) == len(main)


def _describes(row: Row, under_known_header: bool) -> bool:
    """A row such as "Decimals, 4", between the names and the first dated row."""
    label = as_text(row[0]) if row else ""
    if re.search(r"\d", label) or not filled(row):
        return False
    return bool(_DESCRIBES.search(label) or (label and not under_known_header))


def is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or (not is_date(cell) and _is_number(as_text(cell)))


def _has_figures(row: Row) -> bool:
    return any(
        isinstance(cell, float) or is_date(cell) or _is_number(as_text(cell)) for cell in row
    )


def _is_number(text: str) -> bool:
    if len(text) > 40:
        return False
    if _FIGURE.fullmatch(text):
        return True
    for mark in ".,":
        with suppress(ValueError):
            # "6000 kcal" in a header names a grade of coal.
            return read_number(text, mark).measure.unit not in ("kcal/kg", "Btu/lb")
    return False


def is_date(cell: Cell) -> bool:
    if not isinstance(cell, str) or not 4 < len(cell) <= 60 or cell.isdigit():
        return isinstance(cell, date)
    for order in ("dmy", "mdy"):
        with suppress(ValueError, OverflowError):
            return bool(read_day(cell.strip(), order)) and not re.fullmatch(r"\d+[.,]\d+", cell)
    return False


def _is_units(row: Row) -> bool:
    return all(measure_of(text.strip("()[]-–")) for text in filled(row))


def _continues_header(row: Row, main: Row, figures_follow: bool) -> bool:
    """Units, codes or a second language under the names. A data row has a date or a number."""
    if not filled(row) or _has_figures(row):
        return False
    titles = [*filled(main), as_text(main[0]) or "date"]
    mistyped_date = any(re.search(r"\d[-/. ]\w+[-/. ]\d", text) for text in filled(row))
    return _is_units(row) or (
        figures_follow and not mistyped_date and any(map(_is_date_header, titles))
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
        for text, row in zip(texts, header_rows, strict=True):
            _take_unit(heading, text, text == texts[0], as_text(row[0]) if index and row else "")
        if len(heading.labels) > 1:
            in_order = texts[1 : others_above + 1] + texts[:1] + texts[others_above + 1 :]
            heading.labels.append(" ".join(filter(None, in_order)))
        headings.append(heading)
    return headings


def _take_unit(heading: Heading, text: str, is_name: bool, row_label: str) -> None:
    """Add what one of a column's labels says of its unit."""
    if text and _MULTIPLIER.match(row_label):
        if text.lower() not in ("0", "1", "one", "eins", "units", "unit", "none"):
            heading.measure, heading.loose = Measure(f"multiples of {text}"), False
        return
    measure = measure_of(text.strip("()[]"))
    # As a name, "kt" is a unit, but "USD" may be an exchange rate's column.
    loose = measure is not None and is_name and not measure.unit
    if measure is None:
        measure = split_header(text)[1]
        loose = not (measure.currency and measure.unit) and split_ending(text)[1] == BARE
    held = heading.measure
    if measure == BARE or (loose and held != BARE):
        return
    if not heading.loose:
        currencies = " or ".join(dict.fromkeys(filter(None, (held.currency, measure.currency))))
        measure = Measure(currencies, measure.unit or held.unit, max(measure.scale, held.scale))
    heading.measure, heading.loose = measure, loose


def _body(sheet: Sheet, header_rows: list[Row], start: int, others_above: int = 0) -> Block:
    rows = sheet.rows
    usual = Counter(len(row) for row in rows[start : start + 1000] if len(row) > 1).most_common(1)
    header_width = max(map(len, header_rows), default=usual[0][0] if usual else 0)
    titles = [text for row in rows[: start - len(header_rows)] for text in filled(row)]
    block = Block(sheet, _headings(header_rows, header_width, others_above), titles)
    named = max((h.index + 1 for h in block.headings if h.labels), default=header_width)
    last = len(rows)
    while last > start and _is_remark(rows[last - 1], after_gap=True, at_foot=True):
        last -= 1
    main = filled(header_rows[0]) if header_rows else None
    after_gap, sums_left = False, _MOST_SUMS
    block.keep(())
    # A spilled table's rows follow from its numbers.
    holds_rows, above = not block.is_spilled, cast(Row, [])
    for number, row in enumerate(islice(rows, start, None), start + 1):
        # Most rows are plainly data, and a million of them should not each be examined.
        if not _plainly_data(row, main):
            texts = filled(row)
            if not texts or texts == main:
                after_gap = not texts and bool(block.rows)
                continue
            if _is_remark(row, after_gap, at_foot=number > last):
                block.skipped.append((number, " ".join(texts)))
                continue
            if above and _may_be_total(row, texts, above):
                sums_left -= 1
                worded = any(totals.WORDING.search(text) for text in texts)
                if worded or (sums_left >= 0 and totals.adds_up(row, block.rows)):
                    block.skipped.append((number, " ".join(texts)))
                    sums_left += 1
                    continue
        after_gap = False
        if sheet.delimiter and len(row) > named and _spills(row, named, header_width, sheet):
            block.overlong.append(number)
        else:
            block.numbers.append(number)
            above = row
            if holds_rows:
                block.rows.append(row)
    return block


def _may_be_total(row: Row, texts: list[str], above: Row) -> bool:
    """It has no date where the row above has one, and little else but figures."""
    if re.match(r"\d+[-/.]\w+[-/.]\d", texts[0]) or any(map(is_date, row)):
        return False
    words = [text for text in texts if not _is_number(text)]
    return len(words) <= 2 and any(map(is_date, above))


def _spills(row: Row, named: int, header_width: int, sheet: Sheet) -> bool:
    """Whether a separator inside a value has pushed the row's cells along."""
    if len(row) <= header_width:
        ends = row[named - 1 : named + 1] if row[named] else []
    elif filled(row[named:]):
        return True
    else:
        ends = row
    text = ",".join(as_text(cell).replace(",", " ") for cell in ends)
    return sheet.delimiter == "," and bool(_SPLIT_NUMBER.search(text))


def _plainly_data(row: Row, header: list[str] | None) -> bool:
    if len(row) - row.count("") < 5:
        return False
    first = row[0]
    if not isinstance(first, str):
        return True
    return first[:1].isalnum() and first[-1].isdigit() and not (header and first == header[0])


def _is_remark(row: Row, after_gap: bool, at_foot: bool) -> bool:
    """A footnote or a total. Anything doubtful stays a row, and so is named if it is wrong."""
    texts = filled(row)
    if not texts:
        return True
    if _TOTAL.fullmatch(texts[0]):
        dated = any(is_date(cell) or re.search(r"\d[-/:]\d", as_text(cell)) for cell in row)
        return not dated and (len(texts) == 1 or _has_figures(row))
    if _NOTE.match(texts[0]) and (at_foot or len(texts) == 1):
        return not any(map(is_date, row[1:])) or len(texts) == 2
    if _has_figures(row):
        return False
    if _FOOTNOTE.match(texts[0]):
        return at_foot or len(texts) == 1
    return len(texts) == 1 and (after_gap or len(texts[0].split()) >= 6)
