"""Tables that do not have one record a row, rebuilt so that they do."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial

from assessments.intake.reading.deliveries import named_period
from assessments.intake.reading.layout import HEADER_SEARCH_ROWS, is_date, is_figure
from assessments.intake.reading.measures import BARE, split_header
from assessments.intake.reading.months import month_named
from assessments.intake.reading.sheets import MAX_ROWS, Cell, Looks, Sheet, Unreadable, as_text

# A new cell is one of the old sheet's, by row and column, or a text of its own.
Part = tuple[int, int] | str
Target = Callable[[str], str | None]
_YEAR = re.compile(r"year|yr|jahr|tahun|année|año|ano|rok|год|年|年份", re.IGNORECASE)
_MONTH = re.compile(
    r"month|mo|period|monat|bulan|mois|mes|mês|miesiąc|месяц|月|月份", re.IGNORECASE
)
_DAY = re.compile(r"day|tag|tanggal|hari|jour|día|dia|dzień|день|日", re.IGNORECASE)
_WEEK_ENDING = re.compile(r"^(?:w/e|w\.e\.|(?:week|wk) end(?:ing|ed)?):? *(?=.)", re.IGNORECASE)


def reshaped(sheet: Sheet, target: Target, date_field: str) -> tuple[Sheet, str]:
    """The sheet, and a note if it was rebuilt. `target` gives the field that a label names."""
    for top in range(min(HEADER_SEARCH_ROWS, len(sheet.rows) - 1)):
        if sum(as_text(cell).strip() != "" for cell in sheet.rows[top]) < 2:
            continue
        for shape in (_date_in_parts, _contracts_across, _dates_across):
            if found := shape(sheet, top, target, date_field):
                return found
        if is_date(_cell(sheet, top, 0)) and any(map(is_figure, sheet.rows[top][1:])):
            break
    return sheet, ""


def _cell(sheet: Sheet, down: int, across: int) -> Cell:
    row = sheet.rows[down]
    return row[across] if across < len(row) else ""


def _text(sheet: Sheet, down: int, across: int) -> str:
    return as_text(_cell(sheet, down, across)).strip()


def _month(text: str) -> int | None:
    number = re.fullmatch(r"[Mm]?(\d\d?)月?", text)
    return int(number[1]) if number else month_named(text) if 2 < len(text) < 14 else None


def _date_in_parts(sheet: Sheet, top: int, target: Target, field: str) -> tuple[Sheet, str] | None:
    """Year and month in columns of their own, or years down the side and months across."""
    labels = [as_text(cell).strip() for cell in sheet.rows[top]]
    year, month, day = (
        next((at for at, label in enumerate(labels) if pattern.fullmatch(label)), None)
        for pattern in (_YEAR, _MONTH, _DAY)
    )
    below = range(top + 1, len(sheet.rows))
    if year is None or any(map(is_date, sheet.rows[top + 1][:2])):
        return None
    if month is None:
        months = {at: n for at, label in enumerate(labels) if at != year and (n := _month(label))}
        if len(months) < 2:
            return None
        rows: list[tuple[int, list[Part]]] = [(top, [field, "value"])]
        for down in below:
            if re.fullmatch(r"\d{4}", when := _text(sheet, down, year)):
                rows += [(down, [f"{when}-{n:02}", (down, at)]) for at, n in months.items()]
            else:
                rows.append((down, [(down, at) for at in range(len(sheet.rows[down]))]))
        return _rebuilt(sheet, top, rows), "Years were read down the side, and months across."
    rest = [at for at in range(len(labels)) if at not in (year, month, day)]
    if any(target(labels[at]) == field for at in rest):
        return None
    rows, held = [(top, [field, *((top, at) for at in rest)])], ""
    for down in below:
        number, own = _month(_text(sheet, down, month)), _text(sheet, down, year)
        # A year is often written only beside its first month.
        held = own or held
        when = f"{held}-{number:02}" if number else f"{own} {_text(sheet, down, month)}".strip()
        if number and day is not None:
            when += f"-{_text(sheet, down, day):0>2}"
        spilt = range(len(labels), len(sheet.rows[down]))
        rows.append((down, [when, *((down, at) for at in (*rest, *spilt))]))
    return _rebuilt(sheet, top, rows), f"The date was made from {labels[year]} and {labels[month]}."


def _contract(cell: Cell) -> str:
    if isinstance(cell, date):
        return f"{cell:%Y-%m}" if cell.day in (1, cell.year % 100) else ""
    with suppress(ValueError):
        if isinstance(cell, str) and not is_figure(cell.replace("-", "x")):
            period = named_period(split_header(cell[:80])[0])
            return period.label if period else ""
    return ""


def _contracts_across(
    sheet: Sheet, top: int, target: Target, field: str
) -> tuple[Sheet, str] | None:
    header = sheet.rows[top]
    if target("period") != "period" or any(map(is_figure, header[1:])) or is_date(header[0]):
        return None
    contracts = {at: label for at, cell in enumerate(header) if at and (label := _contract(cell))}
    rest = [at for at in range(len(header)) if at not in contracts]
    first = next((n for n in range(top + 1, len(sheet.rows))[:5] if _dated(sheet, n, rest)), None)
    if (
        not contracts
        or first is None
        or any(target(_text(sheet, top, at)) == "value" for at in rest)
    ):
        return None
    units = {}
    for at in contracts:
        stated = (
            split_header(f"price {_text(sheet, n, at)}")[1] for n in range(max(top - 1, 0), first)
        )
        units[at] = next((str(measure) for measure in stated if measure != BARE), "")
    extra = ["price_unit"] if any(units.values()) else []
    rows: list[tuple[int, list[Part]]] = [
        (top, [*((top, at) for at in rest), "period", "value", *extra])
    ]
    for down in range(top + 1, len(sheet.rows)):
        shared: list[Part] = [(down, at) for at in rest]
        cells = sheet.rows[down]
        if not _dated(sheet, down, rest) and (down < first or not any(map(is_figure, cells))):
            rows += [(down, shared)] if down > first else []
            continue
        if any(as_text(cell).strip() for cell in cells[len(header) :]):
            raise Unreadable(f"Row {down + 1} has more cells than the header. Mend the row.")
        for at, label in contracts.items():
            rows.append((down, [*shared, label, (down, at), *(units[at] for _ in extra)]))
        _check_size(rows)
    listed = ", ".join(list(contracts.values())[:12])
    return _rebuilt(sheet, top, rows), f"Contracts were read across the columns: {listed}."


def _dated(sheet: Sheet, down: int, columns: list[int]) -> bool:
    return any(is_date(_cell(sheet, down, at)) for at in columns)


def _dates_across(sheet: Sheet, top: int, target: Target, field: str) -> tuple[Sheet, str] | None:
    header = [_WEEK_ENDING.sub("", c) if isinstance(c, str) else c for c in sheet.rows[top]]
    dates = [at for at, cell in enumerate(header) if is_date(cell)]
    if len(dates) < 2 or not dates[0] or any(map(is_figure, header)):
        return None
    side = list(range(dates[0]))
    body = [n for n in range(top + 1, len(sheet.rows)) if any(_text(sheet, n, at) for at in dates)]
    if not body or any(_dated(sheet, n, side + dates) for n in body[:20]):
        return None
    # One column at the side names what each row holds. Any others say whose it is.
    named = max(
        side, key=lambda at: (sum(bool(target(_text(sheet, n, at))) for n in body[:50]), at)
    )
    if target(_text(sheet, top, named)) not in (None, field):
        named = -1
    keys = [at for at in side if at != named]
    groups: dict[tuple[str, ...], dict[str, int]] = {}
    for down in body:
        name = _text(sheet, down, named) if named >= 0 else "value"
        group = groups.setdefault(tuple(_text(sheet, down, at) for at in keys), {})
        if group.setdefault(name, down) != down:
            raise Unreadable(
                f"Rows {group[name] + 1} and {down + 1} are both {name!r}. Rename one."
            )
    names = list(dict.fromkeys(name for group in groups.values() for name in group))
    fixed = [
        n
        for n in range(top)
        if target(_text(sheet, n, 0)) not in (None, field) and _text(sheet, n, 1)
    ]
    heads: list[Part] = [field, *((top, at) for at in keys), *((n, 0) for n in fixed), *names]
    rows = [(top, heads)]
    for group in groups.values():
        down = min(group.values())
        for at in (
            at
            for at in range(dates[0], len(header))
            if at in dates or re.search(r"\d", _text(sheet, top, at))
        ):
            whose: list[Part] = [(down, key) for key in keys]
            whose += [(n, at if _text(sheet, n, at) else 1) for n in fixed]
            figures: list[Part] = [(group[name], at) if name in group else "" for name in names]
            when: Part = (top, at) if header[at] == sheet.rows[top][at] else str(header[at])
            rows.append((down, [when, *whose, *figures]))
        _check_size(rows, len(heads))
    return _rebuilt(sheet, top, rows, body[-1] + 1), f"Dates were read across row {top + 1}."


def _check_size(rows: list[tuple[int, list[Part]]], width: int = 4) -> None:
    if len(rows) * max(width, 4) > 4 * MAX_ROWS:
        raise Unreadable(f"The file holds over {MAX_ROWS:,} figures. Split it.")


def _rebuilt(
    sheet: Sheet, top: int, rows: list[tuple[int, list[Part]]], foot: int | None = None
) -> Sheet:
    """Each new row keeps its old number, and each cell its format. Titles become remarks."""
    old_signs, signs, looks = sheet.signs(), {}, Looks(from_1904=sheet.looks.from_1904)
    for down, (origin, parts) in enumerate(rows):
        if origin in sheet.looks.hidden:
            looks.hidden.add(down)
        for across, part in enumerate(parts if old_signs or sheet.looks.struck else ()):
            if isinstance(part, tuple) and part in old_signs:
                signs[down, across] = old_signs[part]
            if part in sheet.looks.struck:
                looks.struck.add((down, across))
    around = [*sheet.rows[:top], *(sheet.rows[foot:][:100] if foot else ())]
    return replace(
        sheet,
        rows=[[p if isinstance(p, str) else _cell(sheet, *p) for p in parts] for _, parts in rows],
        signs=partial(dict, signs),
        looks=looks,
        remarks=[*sheet.remarks, *(as_text(cell) for row in around for cell in row if cell != "")],
        origins=[origin + 1 for origin, _ in rows],
    )
