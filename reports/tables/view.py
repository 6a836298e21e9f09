"""The ledger as one edition sees it, keeping note of each price that it carries."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import cached_property

from assessments.catalogue.markets import Catalogue, Market
from assessments.catalogue.templatetags import figures
from assessments.core.book import MAX_AGE
from assessments.core.calendars import DAY
from assessments.ledger import prices
from assessments.ledger.models import NotAssessed, Price
from assessments.ledger.prices import Horizon, Latest, Row
from reports.content import NOT_ASSESSED, WITHDRAWN, Cell, Content, Table
from reports.layouts import Section, claimed_groups, shipped

Builder = Callable[["View", Section], Iterable[Table]]
BUILDERS: dict[str, Builder] = {}


def builder(name: str) -> Callable[[Builder], Builder]:
    def register(build: Builder) -> Builder:
        BUILDERS[name] = build
        return build

    return register


class View:
    def __init__(
        self,
        known: Catalogue,
        day: date,
        horizon: Horizon,
        replaces: Content | None = None,
        change_over: str = "",
    ) -> None:
        """`replaces` is the version that stands, when this is a reissue."""
        self.known, self.day, self.horizon, self.replaces = known, day, horizon, replaces
        self.change_over = change_over
        self.carried: set[int] = set()
        self.shown: dict[int, tuple[Market, Row]] = {}
        # The ids of the series whose latest prices rest on a carried outside value.
        self._rest_on_carried: set[int] = set()
        self._latest: dict[int, list[Latest]] = {}

    def markets(self, groups: Iterable[str] = (), codes: Iterable[str] = ()) -> list[Market]:
        """Those that may be printed: covered, running, and ours or licensed for it."""
        wanted = set(groups)
        found = [m for m in self.known.markets if m.group.code in wanted]
        found += [self.known.by_code[code] for code in codes if code in self.known.by_code]
        found = [
            market
            for market in found
            if market.covered and market.version_on(self.day) and not market.lacks_licence(self.day)
        ]
        if unread := [market for market in found if market.id not in self._latest]:
            self._latest |= {market.id: [] for market in unread} | prices.latest(
                unread, self.day, self.horizon
            )
            self._lengthen_changes(unread)
            made = [
                each.row.id
                for market in unread
                for each in self._latest[market.id][:1]
                if market.kind == "derived" or each.row.method == "netback"
            ]
            marked = Price.objects.filter(pk__in=made, explanation__has_key="carried")
            self._rest_on_carried.update(marked.values_list("series", flat=True))
        return found

    def period_starts(self, market: Market) -> date | None:
        """The first day of the week or month that the report covers, if it is not a daily."""
        if self.change_over == "week":
            return market.week(self.day).first
        return self.day.replace(day=1) if self.change_over else None

    def _lengthen_changes(self, markets: list[Market]) -> None:
        """A price made more often than the report is held against the period before's last."""
        oftener = {"week": ("daily",), "month": ("daily", "weekly")}.get(self.change_over, ())
        by_start: dict[date, list[Market]] = {}
        for market in markets:
            if market.frequency(self.day) in oftener and (start := self.period_starts(market)):
                by_start.setdefault(start, []).append(market)
        for start, members in by_start.items():
            oldest = start - DAY * 7 if self.change_over == "week" else (start - DAY).replace(day=1)
            earlier = prices.latest(members, start - DAY, self.horizon)
            for market in members:
                then = [each for each in earlier.get(market.id, []) if each.row.date >= oldest]
                self._latest[market.id] = [
                    each.against(then if each.row.date >= start else [])
                    for each in self._latest[market.id]
                ]

    def of(self, section: Section) -> list[Market]:
        own = self.own_groups() if section.options.get("own_groups") else []
        return self.markets([*section.groups, *own], section.codes)

    def own_groups(self) -> list[str]:
        """Groups that an agency added, which no report lists."""
        if self.replaces and self.replaces.layout:
            return self.replaces.own_groups
        groups = dict.fromkeys(market.group.code for market in self.known.markets)
        return [code for code in groups if code not in self._claimed]

    @cached_property
    def _claimed(self) -> set[str]:
        return claimed_groups(shipped().values() if self.replaces else None)

    def standing(self, market: Market) -> list[Latest]:
        """Its prices from the last day that it was due. An older price is not repeated."""
        strip = self._latest[market.id]
        if not strip:
            return []
        dated = strip[0].row.date
        if market.imported_on(self.day):
            return strip if (self.day - dated).days <= MAX_AGE[market.frequency(self.day)] else []
        missed = (self.day - dated).days > 100 or market.due_between(dated + DAY, self.day)
        return [] if missed else strip

    def cell(self, latest: Latest | None) -> Cell:
        if latest is None:
            return Cell(NOT_ASSESSED)
        row = latest.row
        self.show(latest.market, row)
        if latest.before:
            self.carried.add(latest.before.id)
        return Cell(
            WITHDRAWN if row.value is None else figures.price(row.value),
            figures.change(latest.change),
            "" if row.date == self.day else f"{row.date:%-d %b}",
            row.revision > 0,
            row.series_id in self._rest_on_carried,
        )

    def first_cell(self, market: Market) -> Cell:
        return self.cell(next(iter(self.standing(market)), None))

    def show(self, market: Market, row: Row) -> None:
        self.shown[row.id] = (market, row)
        self.carried.add(row.id)

    def history(self, markets: list[Market], first: date) -> dict[int, list[Row]]:
        """Each market's leading price from a day up to the report's, withdrawn or not."""
        found: dict[int, list[Row]] = {market.id: [] for market in markets}
        stored = prices.in_force(markets, first, self.day, self.horizon)
        for row in prices.rows(stored.filter(position__in=("", "month-1", "quarter-1"))):
            if row.position == self.known.by_id[row.series_id].first_position(row.date):
                found[row.series_id].append(row)
        return found

    def declared(self, first: date) -> set[tuple[int, date]]:
        """Each series id and day declared not assessed, from a day up to the report's."""
        found = NotAssessed.objects.filter(date__range=(first, self.day))
        return set(found.values_list("series", "date"))


def one_unit(markets: Iterable[Market]) -> str:
    units = {market.unit for market in markets}
    return units.pop() if len(units) == 1 else ""


def hoist_date(table: Table) -> Table:
    """If every price in a table is from one earlier day, say so once."""
    cells = [
        cell
        for row in table.rows
        for cell in row.cells[table.words :]
        if cell.text not in ("", NOT_ASSESSED)
    ]
    dates = {cell.dated for cell in cells}
    if len(dates) == 1 and (dated := dates.pop()):
        table.unit = ", ".join(filter(None, (table.unit, f"assessed {dated}")))
        for cell in cells:
            cell.dated = ""
    return table
