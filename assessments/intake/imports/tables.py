"""Choose a file's sheets and match its headings to a resource's columns."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any

from assessments.core.names import did_you_mean, folded
from assessments.intake.imports.plans import Context, Problem, Table, going_by
from assessments.intake.imports.resource import SheetResource
from assessments.intake.imports.sifting import Sifter, keep_wanted, rows_named
from assessments.intake.imports.widgets import Dated, Day, Figure, Moment, Percentage
from assessments.intake.reading.containers import read_sheets
from assessments.intake.reading.layout import Block, Heading, filled, find_block
from assessments.intake.reading.measures import (
    BARE,
    Measure,
    measure_of,
    series_measure,
    split_header,
)
from assessments.intake.reading.remarks import every_stated
from assessments.intake.reading.shapes import reshaped
from assessments.intake.reading.sheets import Cell, Row, Sheet, Unreadable, as_text
from assessments.intake.reading.spill import Spilled, SpilledRows, pages_of
from assessments.intake.reading.zones import is_zone, without_zone, zones_in

EVERY_SHEET = "*"
_PRICES = ("price", "buy", "sell", "value", "low", "high")
_UNIT_COLUMNS = ("currency", "unit", "price_unit")
_CONTENTS = re.compile(
    r"(?i)(?:table of )?contents?|index|notes?|read ?me|cover|about|info|metadata"
)


@dataclass
class Match:
    """One sheet's table, with the heading taken for each field or series."""

    block: Block
    columns: dict[str, Heading]
    fault: str = ""
    # Each column that has as good a claim to a field as another.
    rivals: dict[int, str] = field(default_factory=dict)
    # Columns that were used to choose rows.
    sifted: set[int] = field(default_factory=set)
    # In a wide file, a series' own column of dates.
    dates: dict[str, Heading] = field(default_factory=dict)
    # Fields that the sheet gives once, outside its table.
    fixed: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def used(self) -> set[int]:
        return {heading.index for heading in (*self.columns.values(), *self.dates.values())}


def _year_of(found: Match) -> str:
    year = re.search(r"(?:19|20)\d\d", found.block.sheet.name)
    return year[0] if year else ""


class Matcher:
    """For files with one record a row. A kind with other layouts subclasses it."""

    def __init__(self, resource: SheetResource, context: Context) -> None:
        self.resource, self.context, self.options = resource, context, context.options
        self.names = resource.header_names()
        self.chosen = {folded(header): target for header, target in self.options.mapping.items()}

    def read(self, data: bytes) -> Table:
        sheets, notes = read_sheets(
            data,
            self.recognise,
            sheet=self.options.sheet,
            encoding=self.options.encoding,
            known_names=[company.name for company in self.context.companies.values()],
            budget=self.context.budget,
            isolated=self.context.isolated or self.context.actor.user is not None,
            spill=self.resource.in_batches,
        )
        self.context.plan.notes += notes
        self.context.plan.sheets = [sheet.name for sheet in sheets if sheet.name and sheet.rows]
        self.context.report_progress(10)
        matches = self._choose(
            [found for each in self._wanted(sheets) if (found := self._find(each))]
        )
        for found in matches:
            sifter = Sifter(
                found.block, self.context, found.block.sheet.name if len(matches) > 1 else ""
            )
            found.sifted |= sifter.sift(
                found.used, self.spare(found), "zone" in self.resource.fields
            )
            if "note" in found.columns:
                sifter.comments(found.columns["note"])
        self._take_notes(matches)
        table = self.tabulate(matches)
        if len(table.numbers) > (most := self.context.budget.rows):
            raise Unreadable(f"The file is over the limit of {most:,} rows. Split it.")
        if not table.numbers and not self.context.plan.problems:
            self.context.plan.notes.append("The file has headers but no rows.")
        return table

    def _find(self, sheet: Sheet) -> Match | None:
        if runs := rows_named(self.options.skip_rows):
            kept = (
                [] if any(n in run for run in runs) else row for n, row in enumerate(sheet.rows, 1)
            )
            rows: Any = (
                SpilledRows(pages_of(kept)) if isinstance(sheet.rows, Spilled) else list(kept)
            )
            sheet = replace(sheet, rows=rows)
        days = (name for name, each in self.resource.fields.items() if type(each.widget) is Day)
        note, dated_by = "", next(days, "")
        if dated_by in self.resource.fields:
            sheet, note = reshaped(sheet, self.target, dated_by)
        if not (block := find_block(sheet, self.recognise)):
            return None
        sifted, fault = keep_wanted(block, self.options.where)
        found = self.match(block)
        found.sifted |= sifted
        found.fault = fault or found.fault
        found.notes += [note] * bool(note)
        return found

    def spare(self, found: Match) -> list[Heading]:
        """The columns that are neither read nor ignored by choice."""
        taken = found.used | found.sifted
        return [h for h in found.block.headings if h.index not in taken and self.target_of(h) != ""]

    def recognise(self, row: Row) -> int:
        return len({self.target(cell) for cell in row[:500] if isinstance(cell, str)} - {None})

    def target(self, label: str) -> str | None:
        label = label[:200]
        keys = [folded(label), folded(split_header(label)[0])]
        if "zone" in self.resource.fields and re.search("(?i)time|date|at|received|traded", label):
            keys.append(folded(without_zone(label)))
        for names in (self.chosen, self.names):
            for key in keys:
                if key in names:
                    return names[key]
        return None

    def target_of(self, heading: Heading) -> str | None:
        if heading.letter in self.options.mapping and not self._is_label(heading.letter):
            return self.options.mapping[heading.letter]
        targets = (self.target(label) for label in (heading.title, *heading.labels))
        return next((target for target in targets if target is not None), None)

    def _is_label(self, text: str) -> bool:
        return any(folded(text) == folded(label) for label in self.labels)

    def match(self, block: Block) -> Match:
        self.labels = [label for heading in block.headings for label in heading.labels]
        claims: dict[str, list[Heading]] = {}
        for heading in block.headings:
            if target := self.target_of(heading):
                claims.setdefault(target, []).append(heading)
        found = Match(block, {})
        for target, headings in claims.items():
            strongest = max(self._strength(heading, target) for heading in headings)
            rivals = [each for each in headings if self._strength(each, target) == strongest]
            found.columns[target] = rivals[0]
            if len(rivals) > 1:
                found.rivals |= {each.index: target for each in rivals}
                both = " and ".join(f"{each.letter} ({each.title})" for each in rivals)
                found.fault = f"Columns {both} could each be {target}. Rename or map one (--map)."
        self.complete(found)
        self._claim_by_content(found)
        return found

    def _claim_by_content(self, found: Match) -> None:
        """A column of units or zones changes what its neighbours mean, whatever it is called."""
        fields = self.resource.fields
        for heading in self.spare(found)[:200] if "price_unit" in fields else ():
            cells = (filled(row[heading.index :][:1]) for row in found.block.rows[:200])
            texts = {each[0] for each in cells if each}
            if not texts or any(len(text) > 40 for text in texts):
                continue
            measures = [measure_of(text) for text in texts]
            if (
                all(each and each.currency for each in measures)
                and min(map(len, texts), default=0) + any(not t.isalpha() for t in texts) > 1
            ):
                name = "price_unit"
            elif all(each and each.unit in ("t", "st", "ton") for each in measures):
                name = "volume_unit"
            elif "zone" in fields and all(is_zone(text) and zones_in(text) for text in texts):
                name = "zone"
            else:
                continue
            if name in fields and name not in found.columns:
                found.columns[name] = heading

    def _strength(self, heading: Heading, target: str) -> int:
        if heading.letter in self.options.mapping or folded(heading.title) in self.chosen:
            return 2
        return int(folded(split_header(heading.title)[0]) == folded(target))

    def complete(self, found: Match) -> None:
        """Say what the sheet lacks, if anything."""
        if unknown := set(found.columns) - set(self.resource.fields):
            found.fault = f"{min(unknown)!r} is not a column of {self.resource.file_kind}."
        elif lacking := self.resource.lacking({*found.columns, *found.fixed, *self.constants()}):
            titles = ", ".join(each.title for each in found.block.headings if each.labels)
            found.fault = found.fault or (
                f"No column was found for {', '.join(lacking)}. The headers are: "
                f"{titles[:400] or 'none'}. Rename them, or map them (--map HEADER=FIELD)."
            )

    def constants(self) -> dict[str, str]:
        given = {self.resource.code_column: self.options.code, "source": self.options.sender}
        given["date"] = self.options.date
        if self.context.submitter:
            given["source"] = self.context.submitter.company.name
        return {
            name: value for name, value in given.items() if value and name in self.resource.fields
        }

    def tabulate(self, matches: list[Match]) -> Table:
        names = dict.fromkeys(
            [
                *(name for found in matches for name in (*found.columns, *found.fixed)),
                *self.constants(),
            ]
        )
        first = matches[0].block
        empty: Any = Spilled if first.is_spilled else list
        numbers: Any = array("i") if first.is_spilled else []
        table = Table({name: empty() for name in names}, numbers, delimiter=first.sheet.delimiter)
        for found in matches:
            block = found.block
            for name in names:
                if heading := found.columns.get(name):
                    table.titles.setdefault(name, heading.title)
                    measure, remark = self.unit_of(found, name)
                    table.remarks.setdefault(name, remark)
                    if table.measures.setdefault(name, measure) != measure:
                        raise Unreadable(
                            f"The sheets give {name} in different units. Load each alone."
                        )
                    table.cells[name] += self._cells(block, name, heading)
                else:
                    given = (found.fixed | self.constants()).get(name, "")
                    table.cells[name] += repeat(given, len(block.rows))
            for name, zone in self._zones(found).items():
                if table.zones.setdefault(name, zone)[0] != zone[0]:
                    raise Unreadable(
                        "The sheets give times in different zones. Load each alone (--sheet)."
                    )
            table.numbers += block.shown_numbers
            if len(matches) > 1:
                table.sheets += [block.sheet.name] * len(block.rows)
        return table

    def _zones(self, found: Match) -> dict[str, tuple[str, str]]:
        """For each column of times, the zone that the user, its header or a title gives."""
        fields, zones = self.resource.fields, {}
        for name in (name for name in fields if isinstance(fields[name].widget, Moment)):
            own = [name] if name == "received_at" else [name, "time"]
            headers = [
                t for each in own if each in found.columns for t in found.columns[each].labels
            ]
            if not headers:
                continue
            said = {zone: text for text in headers for zone in zones_in(text, about_time=True)}
            said = said or {zone: text for text in found.block.remarks for zone in zones_in(text)}
            said = {self.options.zone: ""} if self.options.zone else said
            zones[name] = ("|".join(said), next(iter(said.values()), ""))
        return zones

    def unit_of(self, found: Match, name: str) -> tuple[Measure, str]:
        """A column's own unit, or else one from a title or a footnote, with that remark."""
        heading, fields = found.columns[name], self.resource.fields
        is_price = name in _PRICES or name not in fields
        if is_price and self.options.unit:
            if (given := series_measure(self.options.unit)).scale != 1:
                raise Unreadable(
                    f"{self.options.unit!r} is no unit of price. Give one such as $/t (--unit U), "
                    "and put a volume's unit in its header."
                )
            return given, ""
        own = BARE if heading.loose and self.is_ratio(name) else heading.measure
        if name in fields and not isinstance(fields[name].widget, Figure):
            return BARE, ""
        has_column = set(_UNIT_COLUMNS if is_price else ("volume_unit",)) & set(found.columns)
        if (own != BARE and (own.currency or not is_price)) or has_column:
            return own, ""
        stated = every_stated(found.block.remarks).get("price" if is_price else name, {})
        if not stated:
            return own, ""
        currencies = " or ".join(dict.fromkeys(each.currency for each in stated if each.currency))
        units = " or ".join(dict.fromkeys(each.unit for each in stated if each.unit))
        scales, remark = {each.scale for each in stated}, next(iter(stated.values()))
        if len(scales) > 1:
            raise Unreadable(
                f"The titles give {name} in several units. Put its unit in its header."
            )
        if is_price and not units and self.is_ratio(name):
            return own, ""
        measure = Measure(currencies, own.unit or units, max(own.scale, *scales))
        if measure.scale != 1 and not is_price:
            size = "thousands" if measure.scale == 1000 else f"units of {measure.scale:,}"
            self.context.plan.notes.append(f"{name} was read in {size}{going_by(remark)}.")
        return measure, remark

    def is_ratio(self, name: str) -> bool:
        """Whether the column is an exchange rate, whose header names currencies that are no unit."""
        return False

    def _cells(self, block: Block, name: str, heading: Heading) -> list[Cell]:
        widget = self.resource.fields[name].widget
        if isinstance(widget, Figure) and not (name in _PRICES and self.options.unit):
            in_dollars = name in _PRICES and not self.is_ratio(name)
            return block.figures(heading.index, isinstance(widget, Percentage), in_dollars)
        return (block.dates if isinstance(widget, Dated) else block.column)(heading.index)

    def _wanted(self, sheets: list[Sheet]) -> list[Sheet]:
        name = self.options.sheet
        if name in ("", EVERY_SHEET) or not sheets or sheets[0].delimiter:
            return sheets
        named = [sheet for sheet in sheets if folded(sheet.name) == folded(name)]
        if not named and name.isdecimal() and 1 <= int(name) <= len(sheets):
            named = [sheets[int(name) - 1]]
        if not named:
            every = ", ".join(sheet.name for sheet in sheets)
            raise Unreadable(f"There is no sheet {name!r}. The sheets are: {every}.")
        return named

    def _choose(self, matches: list[Match]) -> list[Match]:
        if not matches:
            raise Unreadable("No table was found. It needs a header row and at least two columns.")
        tables = [found for found in matches if not _CONTENTS.fullmatch(found.block.sheet.name)]
        if any(found.block.rows and not found.fault for found in tables):
            matches = tables
        nearest = max(
            matches, key=lambda found: (not found.fault, len(found.columns), len(found.block.rows))
        )
        self._list_headings(nearest)
        usable = [found for found in matches if not found.fault and found.block.rows] or [nearest]
        # A long export goes on from "Deals" to "Deals 2".
        goes_on = any(
            folded(found.block.sheet.name) == folded(f"{self.resource.file_kind} 2")
            for found in usable
        )
        for found in usable if self.options.sheet != EVERY_SHEET and not goes_on else ():
            if not found.fault and folded(found.block.sheet.name) == folded(
                self.resource.file_kind
            ):
                return [found]
        years = [_year_of(found) for found in usable]
        by_year = all(years) and len(set(years)) == len(years)
        # A sheet like the others, but for a faulty header, must not be passed over.
        for found in (nearest, *matches):
            alike = len(found.columns) >= max(2, len(nearest.columns) - 1) and found.block.rows
            if found.fault and (found is nearest or alike or (by_year and _year_of(found))):
                way_out = "" if found is nearest else " Or choose another sheet (--sheet)."
                raise Unreadable(self._on_sheet(found, len(matches) > 1) + found.fault + way_out)
        if len(usable) == 1 or by_year or self.options.sheet == EVERY_SHEET:
            return usable
        every = ", ".join(found.block.sheet.name for found in usable)
        raise Unreadable(
            f"Several sheets fit: {every}. Choose one (--sheet), or all (--sheet '*')."
        )

    def _list_headings(self, found: Match) -> None:
        """For the preview, where a title that two columns share goes by its letter."""
        taken = {heading.index: name for name, heading in found.columns.items()} | found.rivals
        headings = found.block.headings[:200]
        uses = Counter(folded(heading.title) for heading in headings)
        for heading in headings:
            title = heading.title
            cells = (filled(row[heading.index :][:1]) for row in found.block.rows[:200])
            example = next((texts[0] for texts in cells if texts), "")
            if heading.labels or example:
                shown = f"column {heading.letter}: {title}" if uses[folded(title)] > 1 else title
                self.context.plan.headings[shown] = taken.get(heading.index, "")
                self.context.plan.examples[shown] = example[:40] if example.isprintable() else ""

    def _on_sheet(self, found: Match, say: bool) -> str:
        return f"Sheet {found.block.sheet.name}: " if say else ""

    def _take_notes(self, matches: list[Match]) -> None:
        plan = self.context.plan
        if self.options.skip_rows:
            plan.notes.append(f"Rows left out, as asked: {self.options.skip_rows}.")
        if self.options.date and (
            "date" not in self.resource.fields or any("date" in m.columns for m in matches)
        ):
            plan.notes.append(
                f"The rows have their own dates, so {self.options.date} was not used."
            )
        if len(plan.sheets) > 1:
            plan.notes.append(f"Read from: {', '.join(each.block.sheet.name for each in matches)}.")
        for found in matches:
            block, sheet = found.block, self._on_sheet(found, len(matches) > 1)
            used = found.used | found.sifted
            plan.notes += [sheet + note for note in found.notes]
            spare = [
                each.title for each in block.headings if each.labels and each.index not in used
            ]
            if spare:
                free = {key: name for key, name in self.names.items() if name not in found.columns}
                hints = "".join(did_you_mean(title, free) for title in spare[:8])
                more = f" and {len(spare) - 8} more" if len(spare) > 8 else ""
                plan.notes.append(f"{sheet}Columns not read: {'; '.join(spare[:8])}{more}.{hints}")
            for number, text in block.skipped[:20]:
                plan.notes.append(
                    f"{sheet}Row {number} was taken as a note or a total: {text[:80]!r}."
                )
            if len(block.skipped) > 20:
                plan.notes.append(f"{sheet}So were {len(block.skipped) - 20:,} more rows.")
            for number in block.under_header:
                plan.notes.append(f"{sheet}Row {number} was taken as part of the header.")
            cause = (
                f"it has more cells than the header; put quotation marks round any value that "
                f"holds a {as_text(block.sheet.delimiter)!r}"
            )
            for number in block.overlong:
                shown = block.sheet.origins[number - 1] if block.sheet.origins else number
                self.context.object_to(Problem("", shown, "", "", cause))
