"""Price files come long (a code on each row), wide (a column a series) or plain (date and price)."""

from collections.abc import Callable
from contextlib import suppress

from assessments.core.names import did_you_mean, folded
from assessments.intake.imports.plans import Table, going_by
from assessments.intake.imports.tables import Match, Matcher
from assessments.intake.reading.deliveries import read_day
from assessments.intake.reading.layout import Block, Heading
from assessments.intake.reading.measures import measure_of, split_header
from assessments.intake.reading.numbers import MISSING, read_number
from assessments.intake.reading.sheets import MAX_ROWS, Cell, Unreadable, as_text

_SAMPLE = 60
# In a wide file these hold for every series in the row.
_SHARED = ("date", "period", "unit")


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
        spare = [
            each for each in block.headings if all(each is not used for used in columns.values())
        ]
        if "date" not in columns and (
            dated := [each for each in spare if _holds_dates(block, each)]
        ):
            # A tonnage of 45,000 could be a spreadsheet's count of days, so it comes last.
            columns["date"] = min(dated, key=lambda each: _holds_figures(block, each))
        # Statistics offices head their dates "Period".
        if "date" not in columns and "period" in columns and _holds_dates(block, columns["period"]):
            columns["date"] = columns.pop("period")
        if self._series(found) and ("code" not in columns or self._asked_for()):
            kept = (*_SHARED, *self._series(found))
            found.columns = {name: columns[name] for name in kept if name in columns}
            self._check_wide(found)
            return
        for code in self._series(found):
            del columns[code]
        if "value" not in columns and self.options.code and "date" in columns:
            figures = [
                each
                for each in spare
                if each is not columns["date"] and _holds_figures(block, each)
            ]
            if len(figures) == 1:
                columns["value"] = figures[0]
            elif figures:
                listed = "; ".join(f"{each.letter}: {each.title}" for each in figures[:15])
                found.fault = (
                    f"Several columns hold figures. Choose one (--column). They include {listed}."
                )
        super().complete(found)
        if found.fault.startswith("No column was found for code"):
            found.fault += " For a file of one series, name it (--code) and its column (--column)."

    def tabulate(self, matches: list[Match]) -> Table:
        if not any(map(self._series, matches)):
            return super().tabulate(matches)
        if not all(map(self._series, matches)):
            raise Unreadable("The sheets are laid out differently. Load each alone (--sheet).")
        shared = [name for name in _SHARED if any(name in found.columns for found in matches)]
        table = Table(
            {name: [] for name in ("code", "value", *shared)},
            [],
            delimiter=matches[0].block.sheet.delimiter,
        )
        for found in matches:
            block, count = found.block, len(found.block.rows)
            common: dict[str, list[Cell]] = {name: [""] * count for name in shared}
            for name in set(shared) & set(found.columns):
                table.titles[name] = found.columns[name].title
                common[name] = block.column(found.columns[name].index)
            for code in self._series(found):
                table.titles[code] = found.columns[code].title
                table.cells["code"] += [code] * count
                for name, cells in common.items():
                    table.cells[name] += cells
                table.cells["value"] += block.figures(found.columns[code].index)
                table.numbers += block.numbers
                table.sheets += [block.sheet.name] * count if len(matches) > 1 else []
                if len(table.numbers) > MAX_ROWS:
                    raise Unreadable(f"The file holds over {MAX_ROWS:,} prices. Split it.")
        return table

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
        if "date" not in found.columns:
            found.fault = (
                found.fault or "No column of dates was found. Map one (--map HEADER=date)."
            )
        for code in self._series(found):
            heading, unit = found.columns[code], self.context.catalogue[code].unit
            wanted, (given, remark) = measure_of(unit), self.unit_of(found, code)
            if wanted and (given.scale != 1 or not given.agrees_with(wanted)):
                found.fault = (
                    f"Column {heading.title!r} is in {given}{going_by(remark)}, "
                    f"but {code} is in {unit}."
                )


def _sample(block: Block, heading: Heading) -> list[Cell]:
    rows = block.rows[:: max(1, len(block.rows) // _SAMPLE)]
    cells = (row[heading.index] for row in rows if heading.index < len(row))
    return [cell for cell in cells if as_text(cell).strip().lower() not in MISSING | {""}]


def _holds_dates(block: Block, heading: Heading) -> bool:
    return _mostly(_sample(block, heading), read_day, ("dmy", "mdy"))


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
