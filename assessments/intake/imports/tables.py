"""Choose a file's sheets and match its headings to a resource's columns."""

import re
from collections import Counter
from dataclasses import dataclass, field

from assessments.core.names import did_you_mean, folded
from assessments.intake.imports.plans import Context, Problem, Table, going_by
from assessments.intake.imports.resource import SheetResource
from assessments.intake.imports.widgets import Figure, Percentage
from assessments.intake.reading.containers import read_sheets
from assessments.intake.reading.layout import Block, Heading, filled, find_block
from assessments.intake.reading.measures import BARE, Measure, split_header
from assessments.intake.reading.sheets import MAX_ROWS, Cell, Row, Sheet, Unreadable, as_text

EVERY_SHEET = "*"
_PRICES = ("price", "buy", "sell", "value", "low", "high")


@dataclass
class Match:
    """One sheet's table, with the heading taken for each field or series."""

    block: Block
    columns: dict[str, Heading]
    fault: str = ""
    # Each column that has as good a claim to a field as another.
    rivals: dict[int, str] = field(default_factory=dict)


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
        )
        self.context.plan.notes += notes
        self.context.plan.sheets = [sheet.name for sheet in sheets if sheet.name and sheet.rows]
        self.context.report_progress(10)
        blocks = [find_block(sheet, self.recognise) for sheet in self._wanted(sheets)]
        matches = self._choose([self.match(block) for block in blocks if block])
        self._take_notes(matches)
        table = self.tabulate(matches)
        if len(table.numbers) > MAX_ROWS:
            raise Unreadable(f"The file is over the limit of {MAX_ROWS:,} rows. Split it.")
        if not table.numbers and not self.context.plan.problems:
            self.context.plan.notes.append("The file has headers but no rows.")
        return table

    def recognise(self, row: Row) -> int:
        return len({self.target(cell) for cell in row[:500] if isinstance(cell, str)} - {None})

    def target(self, label: str) -> str | None:
        keys = (folded(label), folded(split_header(label[:200])[0]))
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
        return found

    def _strength(self, heading: Heading, target: str) -> int:
        if heading.letter in self.options.mapping or folded(heading.title) in self.chosen:
            return 2
        return int(folded(split_header(heading.title)[0]) == folded(target))

    def complete(self, found: Match) -> None:
        """Say what the sheet lacks, if anything."""
        if unknown := set(found.columns) - set(self.resource.fields):
            found.fault = f"{min(unknown)!r} is not a column of {self.resource.file_kind}."
        elif lacking := self.resource.lacking({*found.columns, *self.constants()}):
            titles = ", ".join(each.title for each in found.block.headings if each.labels)
            found.fault = found.fault or (
                f"No column was found for {', '.join(lacking)}. The headers are: "
                f"{titles[:400] or 'none'}. Rename them, or map them (--map HEADER=FIELD)."
            )

    def constants(self) -> dict[str, str]:
        given = {self.resource.code_column: self.options.code, "source": self.options.sender}
        if self.context.submitter:
            given["source"] = self.context.submitter.company.name
        return {
            name: value for name, value in given.items() if value and name in self.resource.fields
        }

    def tabulate(self, matches: list[Match]) -> Table:
        names = dict.fromkeys(
            [*(name for found in matches for name in found.columns), *self.constants()]
        )
        table = Table({name: [] for name in names}, [], delimiter=matches[0].block.sheet.delimiter)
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
                    table.cells[name] += [self.constants().get(name, "")] * len(block.rows)
            table.numbers += block.numbers
            if len(matches) > 1:
                table.sheets += [block.sheet.name] * len(block.rows)
        return table

    def unit_of(self, found: Match, name: str) -> tuple[Measure, str]:
        """A column's own unit, or else one from a title or a footnote, with that remark."""
        own = found.columns[name].measure
        is_price = name in _PRICES or name not in self.resource.fields
        if own != BARE or (is_price and {"currency", "unit"} & set(found.columns)):
            return own, ""
        measure, remark = found.block.stated.get("price" if is_price else name, (BARE, ""))
        if measure.scale != 1:
            self.context.plan.notes.append(f"{name} was read in thousands{going_by(remark)}.")
        return measure, remark

    def _cells(self, block: Block, name: str, heading: Heading) -> list[Cell]:
        widget = self.resource.fields[name].widget
        if isinstance(widget, Figure):
            return block.figures(heading.index, in_per_cent=isinstance(widget, Percentage))
        return block.column(heading.index)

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
        nearest = max(
            matches, key=lambda found: (not found.fault, len(found.columns), len(found.block.rows))
        )
        self._list_headings(nearest)
        usable = [found for found in matches if not found.fault and found.block.rows] or [nearest]
        for found in usable if self.options.sheet != EVERY_SHEET else ():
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
        if len(plan.sheets) > 1:
            plan.notes.append(f"Read from: {', '.join(each.block.sheet.name for each in matches)}.")
        for found in matches:
            block, sheet = found.block, self._on_sheet(found, len(matches) > 1)
            used = {heading.index for heading in found.columns.values()}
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
            plan.problems += [Problem("", number, "", "", cause) for number in block.overlong]
