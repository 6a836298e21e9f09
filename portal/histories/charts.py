"""What a series' page draws: one line, two, or the spread between them."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from assessments.access.pages import valid
from assessments.core.errors import Refusal
from assessments.ledger.prices import Horizon
from portal.conversions import Conversion, History
from portal.histories.forms import ViewForm
from portal.histories.lines import Line, has_contracts, spread
from portal.histories.side_by_side import Column, Table
from portal.views.prices import chart_data


@dataclass
class Drawing:
    conversion: Conversion
    own: History
    # Its own line, then any that it is compared with, then their spread if that is asked for.
    columns: list[Column]
    notes: list[str] = field(default_factory=list)

    def chart(self) -> dict[str, Any]:
        drawn = self.columns[2:] or self.columns
        data = chart_data(drawn[0].unit, {})
        for column in drawn:
            [line] = chart_data("", {column.name: list(column.values.items())})["lines"]
            data["lines"].append(line | {"unit": column.unit})
        return data

    def table(self) -> Table:
        return Table(self.columns, simulated=self.conversion.market.catalogue.agency.simulated)


def drawing(form: ViewForm, first: date | None, last: date, horizon: Horizon) -> Drawing:
    asked, line, other = valid(form), form.line(), form.compared()

    def conversion(each: Line, unit: str) -> Conversion:
        return Conversion(each.market, unit, horizon, form.access, first, last)

    ours, published = conversion(line, asked["unit"]), line.history(first, last, horizon)
    own = ours.history(published)
    made = Drawing(ours, own, [Column(line.key, line.name, ours.unit, dict(own))])
    if ours.changes:
        made.notes.append(f"Converted for display. The published price is in {line.market.unit}.")
    if lacking := len(published) - len(own):
        made.notes.append(f"Days left out for want of an exchange rate: {lacking}.")
    if other is None:
        made.notes += ["Choose a series to compare with, for a spread."] * bool(asked["draw"])
        return made
    shown = other
    if has_contracts(line.market) and has_contracts(other.market) and not other.contract:
        shown = Line(other.market, line.contract)
    try:
        theirs = conversion(other, ours.unit)
    except Refusal:
        theirs = conversion(other, "")
        made.notes.append(
            f"{other.market.name} cannot be shown in {ours.unit}, so it has its own scale"
            + (", and there is no spread." if asked["draw"] else ".")
        )
    compared = dict(theirs.history(shown.history(first, last, horizon)))
    made.columns.append(Column(shown.key, shown.name, theirs.unit, compared))
    if asked["draw"] and theirs.unit == ours.unit:
        gaps = dict(spread(line, other, (ours, theirs), first, last))
        less = shown.name
        if has_contracts(line.market) and has_contracts(other.market) and not other.contract:
            less = f"the same contract of {other.market.name}"
        made.columns.append(Column("spread", f"{line.name} less {less}", ours.unit, gaps))
        made.notes += ["The two have no price on the same day in this range."] * (not gaps)
    return made
