"""Cargoes from a sheet, through the reader of every other file; and their results as a sheet."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from assessments.access.actors import Actor
from assessments.core.errors import Refusal
from assessments.intake.imports import widgets
from assessments.intake.imports.plans import BadRows, Context, Options
from assessments.intake.imports.resource import Column, SheetResource, Values
from assessments.intake.imports.tables import Matcher
from assessments.intake.reading.measures import BARE, Measure, measure_of
from portal.contracts import cargoes, evaluation
from portal.contracts.cargoes import Particulars
from portal.contracts.models import Statement
from portal.contracts.records import Clause

MOST_ROWS = 5000
_ALIASES = {
    "cv": "heat,heat value,calorific value,ncv,gcv",
    "sulphur": "sulfur,total sulphur,total sulfur,ts",
    "moisture": "total moisture,tm",
    "rate": "exchange rate,fx rate",
}
_DATES = "bl date,b/l date,b/l,bl,bill of lading date,bol,bol date,date"
# The reader's advice names flags of the command line.
_FLAG = re.compile(r" \(--[^)]*\)")


class CargoResource(SheetResource):
    file_kind, title = "cargoes", "Cargoes"

    reference = Column(widgets.Text(100), "vessel,cargo,ship,ref,vessel name", required=True)
    bill_of_lading = Column(widgets.Day(), _DATES, required=True)
    quantity = Column(widgets.Figure("whole"), "tonnage,tonnes,tons,volume,weight", required=True)

    def __init__(self, clause: Clause, unusual: bool) -> None:
        super().__init__()
        self.clause, self.unusual, self.names = clause, unusual, evaluation.figures_of(clause)
        for name in self.names:
            widget = widgets.Figure("whole") if name == "cv" else widgets.Figure(least="any")
            widget = widgets.Percentage() if name in cargoes.PERCENTAGES else widget
            self.fields[name] = Column(widget, _ALIASES.get(name, ""), attribute=name)

    def plan_rows(self, values: Values) -> None:
        given = [name for name in self.names if name in values]
        for name in ("quantity", *given):
            unit = self._unit_of(name)
            self.settle_units(name, values[name], lambda _, unit=unit: unit)  # type: ignore[misc]
        plan, seen = self.context.plan, dict[str, int]()
        if lacking := [name for name in self.names if name not in values]:
            plan.notes.append(f"The sheet has no column for {', '.join(lacking)}.")
        plan.payload = []
        for index in self.good_rows():
            reference = cargoes.tidy(values["reference"][index])
            day = values["bill_of_lading"][index]
            if (first := seen.setdefault(reference, index)) != index:
                self.reject(index, "reference", f"row {self.table.numbers[first]} has it too")
            if not 1900 <= day.year < 2100:
                self.reject(index, "bill_of_lading", "the year must be from 1900 to 2099")
            figures = {x: values[x][index] for x in given if values[x][index] is not None}
            for name, value in {"quantity": values["quantity"][index], **figures}.items():
                doubt = "" if self.unusual else cargoes.doubt_of(name, value, self.clause)
                if cause := cargoes.fault_of(name, value, self.clause) or doubt:
                    self.reject(index, name, cause)
            plan.payload.append(Particulars(reference, day, values["quantity"][index], figures))

    def _unit_of(self, name: str) -> Measure | None:
        units = {"quantity": self.clause.measure, "cv": self.clause.heat_unit}
        if name in cargoes.PERCENTAGES:
            return Measure(unit="%")
        found = measure_of(units.get(name, ""))
        return None if found == BARE else found


def read(
    *,
    actor: Actor,
    clause: Clause,
    data: bytes,
    now: datetime,
    date_order: str = "",
    unusual: bool = False,
) -> tuple[list[Particulars], list[str]]:
    """Every row or none, with the reader's notes. The file is not kept: it is no input of the agency's."""
    resource = CargoResource(clause, unusual)
    context = Context(actor, now, Options(date_order=date_order))
    try:
        table = Matcher(resource, context).read(data)
    except Refusal as refusal:
        raise Refusal(_FLAG.sub("", str(refusal)).replace(", or map them", "")) from None
    if len(table.numbers) > MOST_ROWS:
        raise Refusal(f"The sheet has over {MOST_ROWS:,} rows. Split it.")
    resource.check(table, context)
    if problems := context.plan.problems:
        raise BadRows([each._replace(cause=_FLAG.sub("", each.cause)) for each in problems])
    return context.plan.payload, context.plan.notes


def headers(clause: Clause) -> list[str]:
    """With units that the reader checks."""
    units = {"quantity": clause.measure, "cv": clause.heat_unit}
    units |= dict.fromkeys(cargoes.PERCENTAGES, "%")
    names = ("reference", "bill_of_lading", "quantity", *evaluation.figures_of(clause))
    return [f"{x} ({units[x]})" if units.get(x) and measure_of(units[x]) else x for x in names]


RESULT_HEADERS = ("price", "price_unit", "amount", "state", "reason", "statement")


def rows(clause: Clause, statements: Iterable[Statement]) -> Iterator[list[Any]]:
    names = evaluation.figures_of(clause)
    for each in statements:
        made = each.settlement
        yield [
            *(made.reference, made.bill_of_lading, made.quantity, *map(made.figures.get, names)),
            *(
                each.value,
                made.clause.unit,
                each.amount,
                each.state,
                made.result.reason,
                each.number,
            ),
        ]
