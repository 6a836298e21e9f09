"""Price files come long (a code on each row), wide (a column a series) or plain (date and price)."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date

from assessments.core.names import did_you_mean, folded
from assessments.intake.imports.plans import Table, going_by
from assessments.intake.imports.tables import Match, Matcher
from assessments.intake.reading.dates import dates_in
from assessments.intake.reading.deliveries import is_day_or_year, read_day
from assessments.intake.reading.layout import Block, Heading
from assessments.intake.reading.measures import BARE, is_exchange_rate, series_measure, split_header
from assessments.intake.reading.numbers import MISSING, NOT_AVAILABLE, read_number
from assessments.intake.reading.sheets import MAX_ROWS, Cell, Unreadable, as_text

_SAMPLE = 60
# In a wide file these hold for every series in the row.
_SHARED = ("date", "period", "unit", "price_unit")
_DELIVERY = re.compile(r"(?i)deliver|contract|expir|maturity|tenor|strip|laycan")
_PRICED_ON = re.compile(r"(?i)trad(?:e|ing)|assess|pric(?:e|ing)|as of|交易")
_NO_PRICE = re.compile(
    r"(?i)(?:(?:daily|net) )?(?:change|chg|volume|qty|quantity|open interest|涨跌|成交量)\W*"
)
_TRADING = re.compile(r"(?i)open|settle|close|last|volume")


class PriceMatcher(Matcher):
    def target(self, label: str) -> str | None:
        if (found := super().target(label)) is not None:
            return found
        if self.options.code or self._asked_for():
            return None
        by_name = self.context.catalogue.by_name
        named = by_name.get(folded(label)) or by_name.get(folded(split_header(label[:200])[0]), [])
        return named[0].code if len(named) == 1 else None

    def complete(self, found: Match) -> None:
        columns, block = found.columns, found.block
        for header, code in self._asked_for().items():
            if self.context.catalogue[code].code not in columns:
                self._find_by_part(found, header, code)
        self._find_dates(found)
        spare = self.spare(found)
        if self._series(found) and ("code" not in columns or self._asked_for()):
            kept = (*_SHARED, *self._series(found))
            found.columns = {name: columns[name] for name in kept if name in columns}
            if found.rivals and not set(found.rivals.values()) & set(kept):
                found.fault = "" if "could each be" in found.fault else found.fault
            self._own_dates(found, self._series(found))
            self._check_wide(found)
            return
        for code in self._series(found):
            del columns[code]
        if "value" not in columns and self.options.code and self._is_dated(found):
            figures = [each for each in spare if _holds_figures(block, each)]
            if len(figures) == 1 and _NO_PRICE.fullmatch(figures[0].title):
                found.fault = (
                    f"The only figures are under {figures[0].title!r}, which may be no price. "
                    f"If it is, choose it (--column {figures[0].letter})."
                )
            elif len(figures) == 1:
                columns["value"] = figures[0]
            elif figures:
                listed = "; ".join(f"{each.letter}: {each.title}" for each in figures[:15])
                found.fault = (
                    f"Several columns hold figures. Choose one (--column). They include {listed}."
                )
        if "value" in columns:
            self._own_dates(found, ["value"])
            columns |= {"date": found.dates.pop("value")} if found.dates else {}
        if set(found.rivals.values()) == {"value"}:
            found.fault = found.fault.replace("Rename or map one (--map)", "Choose one (--column)")
        super().complete(found)
        if found.fault.startswith("No column was found for date"):
            found.fault += " For one day's prices, give the date (--date 2024-03-15)."
        if found.fault.startswith("No column was found for code"):
            found.fault += " For a file of one series, name it (--code) and its column (--column)."

    def _is_dated(self, found: Match) -> bool:
        return "date" in found.columns or "date" in found.fixed or bool(self.options.date)

    def _find_dates(self, found: Match) -> None:
        """Tell the day of a price from the period that it is for."""
        columns, block = found.columns, found.block
        # A date that could be read two ways counts as two, and so dates nothing.
        orders = [self.options.date_order] if self.options.date_order else ["dmy", "mdy"]
        titled = {
            day: text for text in block.remarks for order in orders for day in dates_in(text, order)
        }
        if "date" in columns:
            self._doubt_date(found, titled)
            return
        # "Code" or "Currency" at the head of the dates is the label of a row of the header.
        for name in ("code", "unit"):
            if name in columns and not columns[name].index and _holds_dates(block, columns[name]):
                del columns[name]
        dated = [each for each in self.spare(found) if _holds_dates(block, each)]
        # A tonnage of 45,000 could be a spreadsheet's count of days, so it comes last.
        dated = [each for each in dated if not _holds_figures(block, each)] or dated[:1]
        if "period" not in columns:
            for each in (each for each in dated if _DELIVERY.search(each.title)):
                columns.setdefault("period", each)
        dated = [each for each in dated if not _DELIVERY.search(each.title)]
        period = columns.get("period")
        # Statistics offices head their dates "Period".
        if (
            not dated
            and period
            and not _DELIVERY.search(period.title)
            and _holds_dates(block, period)
        ):
            dated = [columns.pop("period")]
        if dated and len(dated) == 1 and (self.options.date or _runs_past(block, dated[0], titled)):
            if "period" in columns or not self.options.date:
                found.fault = _may_be_deliveries(dated[0])
            columns.setdefault("period", dated[0])
        elif dated:
            columns["date"] = dated[0]
            if len(dated) > 1 and dated[1] not in _panels(block, dated[0]):
                both = " and ".join(f"{each.letter} ({each.title})" for each in dated[:5])
                found.rivals |= {each.index: "" for each in dated}
                found.fault = (
                    f"Columns {both} hold dates. Map the day of the price to date "
                    f"(--map {dated[0].letter}=date), and any delivery to period."
                )
        elif len(titled) == 1 and "period" in columns and not self.options.date:
            day, remark = titled.popitem()
            found.fixed["date"] = str(day)
            found.notes.append(f"Every price was dated {day}, going by {remark[:80]!r}.")

    def _doubt_date(self, found: Match, titled: dict[date, str]) -> None:
        """A column headed only "Date" may hold deliveries, where something else dates the prices."""
        columns, block, own = found.columns, found.block, found.columns["date"]
        if self._strength(own, "date") != 1:
            return
        panels = _panels(block, own)
        for each in self.spare(found) + [h for h in block.headings if self.target_of(h) == "date"]:
            if (
                each not in (own, *panels)
                and _PRICED_ON.search(each.title)
                and not _holds_figures(block, each)
                and _holds_dates(block, each)
                and block.column(each.index) != block.column(own.index)
            ):
                found.fault = (
                    f"Columns {own.letter} ({own.title}) and {each.letter} ({each.title}) hold "
                    f"dates. Map the day of the price to date (--map {each.letter}=date), and any "
                    "delivery to period."
                )
                return
        if "period" not in columns and _runs_past(block, own, titled):
            if self.options.date:
                columns["period"] = columns.pop("date")
            else:
                found.fault = _may_be_deliveries(own)

    def _own_dates(self, found: Match, names: list[str]) -> None:
        """A terminal gives each series its own column of dates, just before it."""
        first = found.columns.get("date")
        if first is None or self._strength(first, "date") == 2:
            return
        if panels := _panels(found.block, first):
            for name in names:
                before = [
                    each for each in (first, *panels) if each.index < found.columns[name].index
                ]
                found.dates[name] = own = before[-1] if before else first
                found.notes.append(
                    f"Column {found.columns[name].letter} was dated by column {own.letter}."
                )
            if "could each be date" in found.fault or (
                "could each be" in found.fault and "value" not in names
            ):
                found.fault = ""

    def is_ratio(self, name: str) -> bool:
        market = self.context.catalogue.by_code.get(
            self.options.code if name in self.resource.fields else name
        )
        return market is not None and is_exchange_rate(series_measure(market.unit))

    def tabulate(self, matches: list[Match]) -> Table:
        if not any(map(self._series, matches)):
            table = super().tabulate(matches)
            titles = (each.title for found in matches for each in found.block.headings)
            table.traded_range = any(map(_TRADING.search, titles))
            return _without_empty_rows(table)
        if not all(map(self._series, matches)):
            raise Unreadable("The sheets are laid out differently. Load each alone (--sheet).")
        shared = [name for name in _SHARED if any(name in found.columns for found in matches)]
        shared += ["date"] * ("date" not in shared)
        table = Table(
            {name: [] for name in ("code", "value", *shared)},
            [],
            delimiter=matches[0].block.sheet.delimiter,
        )
        for found in matches:
            block, count = found.block, len(found.block.rows)
            common: dict[str, list[Cell]] = {name: [""] * count for name in shared}
            common["date"] = [self.options.date or found.fixed.get("date", "")] * count
            for name in set(shared) & set(found.columns):
                table.titles[name] = found.columns[name].title
                common[name] = self._cells(block, name, found.columns[name])
            for code in self._series(found):
                table.titles[code] = found.columns[code].title
                table.cells["code"] += [code] * count
                if own := found.dates.get(code):
                    common["date"] = block.dates(own.index)
                for name, cells in common.items():
                    table.cells[name] += cells
                table.cells["value"] += (
                    block.column(found.columns[code].index)
                    if self.options.unit
                    else block.figures(found.columns[code].index, dollars=not self.is_ratio(code))
                )
                table.numbers += block.shown_numbers
                table.sheets += [block.sheet.name] * count if len(matches) > 1 else []
                if len(table.numbers) > MAX_ROWS:
                    raise Unreadable(f"The file holds over {MAX_ROWS:,} prices. Split it.")
        return _without_empty_rows(table)

    def _asked_for(self) -> dict[str, str]:
        """The mapping's entries that name a series."""
        return {
            h: t for h, t in self.options.mapping.items() if t and t not in self.resource.fields
        }

    def _series(self, found: Match) -> list[str]:
        return [name for name in found.columns if name not in self.resource.fields]

    def _find_by_part(self, found: Match, header: str, code: str) -> None:
        headings = found.block.headings
        near = [
            each
            for each in headings
            if len(header) > 2 and any(folded(header) in folded(label) for label in each.labels)
        ]
        if len(near) == 1:
            found.columns[code] = near[0]
        elif near:
            listed = "; ".join(f"{each.letter}: {each.title}" for each in near[:15])
            found.fault = f"{header!r} fits several columns: {listed}. Give its letter."
        else:
            hint = did_you_mean(header, {folded(each.title): each.title for each in headings})
            found.fault = f"There is no column {header!r}.{hint}"

    def _check_wide(self, found: Match) -> None:
        if not self._is_dated(found):
            found.fault = (
                found.fault
                or "No column of dates was found. Map one (--map HEADER=date), or give the date (--date 2024-03-15)."
            )
        for code in self._series(found):
            heading, unit = found.columns[code], self.context.catalogue[code].unit
            wanted, (given, remark) = series_measure(unit), self.unit_of(found, code)
            if given != BARE and (given.scale != 1 or not given.agrees_with(wanted)):
                found.fault = (
                    f"Column {heading.title!r} is in {given}{going_by(remark)}, "
                    f"but {code} is in {unit}. Convert it first, or give the right unit if that is not it (--unit U)."
                )


def _may_be_deliveries(heading: Heading) -> str:
    return (
        f"Column {heading.letter} ({heading.title}) may hold deliveries, and not the days of its "
        "prices. If so, give the date (--date 2024-03-15); if not, map it to date "
        f"(--map {heading.letter}=date)."
    )


def _panels(block: Block, first: Heading) -> list[Heading]:
    """Later columns of dates, each headed as the first is and standing after some figures."""

    def bare(heading: Heading) -> str:
        return re.sub(r"[\W\d_]", "", folded(heading.labels[0])) if heading.labels else ""

    later = block.headings[first.index + 1 :][:500]
    dated = [h for h in later if _holds_dates(block, h) and not _holds_figures(block, h)]
    return [
        each
        for each in dated
        if (
            bare(each) in ("", bare(first))
            or (
                not _DELIVERY.search(each.title)
                and "date" in bare(each)
                and "date" in bare(first) != "date"
                and not _is_stamp(each)
            )
        )
        or not block.headings[each.index - 1].labels
        if any(_holds_figures(block, h) for h in later if h.index < each.index)
    ]


def _is_stamp(heading: Heading) -> bool:
    return bool(re.search(r"(?i)updat|publi|releas|revis|\bend|start", heading.title))


def _runs_past(block: Block, heading: Heading, titled: dict[date, str]) -> bool:
    """A column of months that starts about when the sheet is dated, and goes on, is a curve."""
    days = []
    for cell in _sample(block, heading):
        with suppress(ValueError):
            days.append(read_day(cell, ""))
    return (
        bool(titled and days)
        and all(day.day == 1 for day in days)
        and min(days) >= max(titled).replace(day=1)
        and max(days) > max(titled)
    )


def _without_empty_rows(table: Table) -> Table:
    """Beside a longer series, a shorter one ends in rows with no date and no value."""
    pairs = zip(table.cells["date"], table.cells["value"], strict=True)
    kept = [at for at, pair in enumerate(pairs) if pair != ("", "")]
    if len(kept) < len(table.numbers):
        table.cells = {name: [cells[at] for at in kept] for name, cells in table.cells.items()}
        table.numbers = [table.numbers[at] for at in kept]
        table.sheets = [table.sheets[at] for at in kept] if table.sheets else []
    return table


def _sample(block: Block, heading: Heading) -> list[Cell]:
    rows = block.rows[:: max(1, len(block.rows) // _SAMPLE)]
    cells = (row[heading.index] for row in rows if heading.index < len(row))
    texts = ((cell, as_text(cell).strip().lower()) for cell in cells)
    return [
        cell
        for cell, text in texts
        if text and text not in MISSING and not NOT_AVAILABLE.fullmatch(text)
    ]


def _holds_dates(block: Block, heading: Heading) -> bool:
    cells = _sample(block, heading)
    return (bool(cells) and all(map(is_day_or_year, cells))) or _mostly(
        cells, read_day, ("dmy", "mdy")
    )


def _holds_figures(block: Block, heading: Heading) -> bool:
    return _mostly(_sample(block, heading), read_number, (".", ","))


def _mostly(cells: list[Cell], read: Callable[[Cell, str], object], ways: tuple[str, str]) -> bool:
    readable = 0
    for cell in cells:
        for way in ways:
            with suppress(ValueError):
                read(cell, way)
                readable += 1
                break
    return readable > 0.6 * len(cells)
