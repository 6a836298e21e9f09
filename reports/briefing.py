"""What a writer needs beside the commentary: the moves, the deals, and a first draft of the facts."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from assessments.catalogue.markets import catalogue
from assessments.core.periods import spoken
from assessments.ledger.prices import Horizon, Latest
from reports.content import Cell, Table
from reports.layouts import layout_of
from reports.models import Report
from reports.references import reference
from reports.tables import BUILDERS, View

_IN_DRAFT = 3
# Their prices are in other tables, or are too many for any one to be news.
_SKIPPED = ("pivot", "origins", "deals", "month-to-date")


@dataclass(frozen=True)
class Move:
    latest: Latest
    cell: Cell

    @property
    def name(self) -> str:
        row = self.latest.row
        return " for ".join(filter(None, (self.latest.market.name, spoken(row.period))))

    @property
    def size(self) -> Decimal:
        change, value = self.latest.change, self.latest.row.value
        return abs(change / value) if change and value else Decimal(0)

    @property
    def price_reference(self) -> str:
        return reference(self.latest)

    @property
    def change_reference(self) -> str:
        return reference(self.latest, change=True)

    @property
    def sentence(self) -> str:
        """It has no verb of direction, which a correction could make untrue."""
        change = f" ({self.change_reference})" if self.cell.change else ""
        return f"{self.name} was {self.price_reference} {self.latest.market.unit}{change}."


@dataclass(frozen=True)
class Briefing:
    # By the title of their table, with the largest first.
    moves: dict[str, list[Move]]
    deals: list[Table]

    @property
    def draft(self) -> str:
        """It types no figure, not even a count of deals, which a later release could outdate."""
        done = Counter(row.label for table in self.deals for row in table.rows)
        every = [move for moves in self.moves.values() for move in moves]
        lead = [move.sentence for move in sorted(every, key=lambda move: -move.size)[:1]]
        if done:
            where = "; ".join(name for name, _ in done.most_common(_IN_DRAFT))
            lead.append(f"Markets with deals included {where}.")
        parts = [
            f"# {title}\n" + " ".join(move.sentence for move in moves[:_IN_DRAFT])
            for title, moves in self.moves.items()
        ]
        return "\n\n".join(filter(None, [" ".join(lead), *parts]))


def brief(report: Report, day: date) -> Briefing:
    layout = layout_of(report)
    view = View(catalogue(), day, Horizon.at(None), change_over=layout.change_over)
    moves: dict[str, list[Move]] = {}
    deals, seen = [], set()
    for section in layout.sections_on(view.known, day):
        if section.table == "deals":
            deals += [table for table in BUILDERS["deals"](view, section) if table.rows]
        if section.table in _SKIPPED:
            continue
        own = view.markets(view.own_groups()) if section.table == "own-groups" else []
        for market in own or view.of(section):
            for latest in view.standing(market)[:1]:
                is_news = latest.row.date >= (view.period_starts(market) or day)
                if is_news and latest.row.value is not None and market.id not in seen:
                    seen.add(market.id)
                    title = market.group.name if own else section.title
                    moves.setdefault(title, []).append(Move(latest, view.cell(latest)))
    for each in moves.values():
        each.sort(key=lambda move: -move.size)
    return Briefing(moves, deals)
