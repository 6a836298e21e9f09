"""The base of every kind of file: a django-import-export resource, read a column at a time.

The library's row loop saves as it goes and manages a few hundred rows a second. Here each
distinct cell is cleaned once, every row is checked, and only then is anything stored.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any, ClassVar

from import_export.fields import Field
from import_export.resources import Resource

from assessments.access.roles import REPORTERS, Roles
from assessments.core.names import folded
from assessments.intake.imports.plans import Context, Problem, Table, TooManyProblems, going_by
from assessments.intake.imports.widgets import Figure, Reader
from assessments.intake.models import Upload
from assessments.intake.reading import spill
from assessments.intake.reading.measures import BARE, Measure, measure_of, series_measure, unit_in
from assessments.intake.reading.numbers import Measured
from assessments.intake.reading.sheets import as_text
from assessments.intake.reading.spill import Distinct, pages_of

SAMPLE_ROWS = 20
Values = dict[str, list[Any]]


class Column(Field):
    """`aliases` are other headers that mean this column, separated by commas."""

    widget: Reader

    def __init__(
        self,
        widget: Reader,
        aliases: str = "",
        *,
        required: bool = False,
        attribute: str | None = None,
        example: str = "",
        exported: bool = True,
    ) -> None:
        super().__init__(attribute=attribute, widget=widget)
        self.aliases = [folded(alias) for alias in aliases.split(",") if alias]
        self.required, self.example, self.exported = required, example, exported


class Bad(str):
    """Why a cell could not be read."""


class SheetResource(Resource):
    file_kind: ClassVar[str]
    title: ClassVar[str]
    importers: ClassVar[Roles] = REPORTERS
    # The column that `--code` stands in for, if the file lacks it.
    code_column: ClassVar[str] = ""
    # A changed row needs no confirming on the command line, since it leaves published prices alone.
    amends_freely: ClassVar[bool] = False
    # `plan_rows` can take a long file's rows a batch at a time, and add to the plan.
    in_batches: ClassVar[bool] = False
    fields: dict[str, Column]
    context: Context
    table: Table

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for name, column in self.fields.items():
            column.attribute = column.attribute or name
        self.bad: set[int] = set()
        # Each column's cells that have been cleaned, so that one seen again is not.
        self._cleaned: dict[str, dict[Any, Any]] = {}

    @classmethod
    def get_display_name(cls) -> str:
        return cls.title

    def get_export_fields(self, selected_fields: Any = None) -> list[Column]:
        return [column for column in self.fields.values() if column.exported]

    def get_user_visible_fields(self) -> list[Column]:
        return self.get_export_fields()

    def header_names(self) -> dict[str, str]:
        """Folded headers and aliases, each with its field."""
        aliases = {alias: name for name, column in self.fields.items() for alias in column.aliases}
        return aliases | {folded(name): name for name in self.fields}

    def lacking(self, present: Collection[str]) -> list[str]:
        return [
            name for name, column in self.fields.items() if column.required and name not in present
        ]

    def check(self, table: Table, context: Context) -> None:
        """Fill in `context.plan`."""
        self.table, self.context = table, context
        context.plan.rows = len(table.numbers)
        with suppress(TooManyProblems):
            self._study_columns()
            if table.is_spilled:
                self._plan_batches(table)
            else:
                self.plan_rows(self._clean_columns())
        self._cleaned.clear()
        context.plan.problems.sort(key=lambda problem: problem[:2])

    def _plan_batches(self, whole: Table) -> None:
        """`self.table` and `self.bad` are each batch's in turn."""
        context, report = self.context, self.context.report_progress
        columns = zip(*map(pages_of, whole.cells.values()), strict=True)
        context.report_progress = lambda percent: None
        try:
            for number, numbers in enumerate(pages_of(whole.numbers)):
                report(20 + 75 * number * spill.PAGE // len(whole.numbers))
                cells = dict(zip(whole.cells, next(columns), strict=True))
                self.table, self.bad = replace(whole, cells=cells, numbers=numbers), set()
                self.plan_rows(self._clean_columns())
        finally:
            context.report_progress = report

    def plan_rows(self, values: Values) -> None:
        """Check the cleaned rows, compare them with what is stored, and set the plan's payload."""
        raise TypeError(f"{type(self).__name__} must define plan_rows")

    def store(self, upload: Upload | None) -> None:
        """Write the plan's payload. The caller holds a transaction and the intake lock."""
        raise TypeError(f"{type(self).__name__} must define store")

    def reject(self, index: int, name: str, cause: str) -> None:
        table = self.table
        value = as_text(table.cells[name][index]) if name in table.cells else ""
        sheet = table.sheets[index] if table.sheets else ""
        problem = Problem(sheet, table.numbers[index], self.title_of(name, index), value, cause)
        self.bad.add(index)
        self.context.object_to(problem)

    def title_of(self, name: str, index: int) -> str:
        return self.table.titles.get(name, name)

    def good_rows(self) -> list[int]:
        return [index for index in range(len(self.table.numbers)) if index not in self.bad]

    def settle_units(
        self, name: str, figures: list[Any], expected: Callable[[int], Measure | None]
    ) -> None:
        """Replace each figure that came with a unit by its value, if the unit is the right one."""
        for index, figure in enumerate(figures):
            if type(figure) is Measured:
                figures[index], wanted = figure.value, expected(index)
                if wanted is not None and not figure.measure.agrees_with(wanted):
                    right = f"must be in {wanted}" if wanted != BARE else "takes no unit"
                    under = figure.measure == self.table.measures.get(name)
                    why = going_by(self.table.remarks.get(name, "") if under else "")
                    way_out = "convert it first"
                    if under and wanted.currency and not self.context.submitter:
                        way_out += ", or give the right unit if that is not it (--unit U)"
                    self.reject(
                        index,
                        name,
                        f"it is in {figure.measure}{why}, and this figure {right}; {way_out}",
                    )
                elif wanted is not None and wanted.scale != 1 and not wanted.currency:
                    # 50kt has been read as 50,000 t, and this market counts in thousands.
                    figures[index] = figure.value / wanted.scale

    def check_unit_column(
        self, name: str, texts: list[Any], markets: list[Any], cause: str
    ) -> None:
        """`cause` may have places for the row's market and its measure."""
        fits: dict[tuple[str, str], bool] = {}
        for index, text in enumerate(texts):
            if text and markets[index] and (unit := markets[index].unit):
                if (text, unit) not in fits:
                    stated = measure_of(text) or unit_in(text)
                    agrees = stated != BARE and stated.agrees_with(series_measure(unit))
                    fits[text, unit] = text == unit or (agrees and stated.scale == 1)
                if not fits[text, unit]:
                    self.reject(
                        index,
                        name,
                        cause.format(market=markets[index], measure=series_measure(unit)),
                    )

    def _present(self) -> dict[str, Column]:
        return {name: column for name, column in self.fields.items() if name in self.table.cells}

    def _study_columns(self) -> None:
        """The decimal mark and the order of dates are settled over the whole file."""
        table, proved = self.table, set()
        for name, column in self._present().items():
            column.widget.context = self.context
            if isinstance(column.widget, Figure):
                column.widget.heading = table.measures.get(name, BARE)
            proved |= column.widget.study(Distinct(table.cells[name]))
        for column in self._present().values():
            column.widget.settle(proved, table.delimiter)

    def _clean_columns(self) -> Values:
        table, present, values = self.table, self._present(), {}
        for done, (name, column) in enumerate(present.items()):
            self.context.report_progress(20 + 40 * done // len(present))
            known = self._cleaned.setdefault(name, {})
            cleaned = {
                cell: known[cell] if cell in known else self._clean(column, cell)
                for cell in dict.fromkeys(table.cells[name])
            }
            if self.in_batches and len(known) < spill.PAGE:
                known |= cleaned
            values[name] = [cleaned[cell] for cell in table.cells[name]]
            if any(type(value) is Bad for value in cleaned.values()):
                for index, value in enumerate(values[name]):
                    if type(value) is Bad:
                        self.reject(index, name, str(value))
                        values[name][index] = None
        return values

    def _clean(self, column: Column, cell: Any) -> Any:
        if cell == "":
            return Bad("it is blank, and is required") if column.required else None
        if not column.required and type(cell) is str and column.widget.is_blank(cell):
            return None
        try:
            return column.widget.clean(cell)
        except (ValueError, OverflowError) as error:
            return Bad(error)
