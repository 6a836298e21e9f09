"""Tables over several days: a week by day, and averages to date."""

from collections.abc import Iterator

from assessments.catalogue.markets import Market
from assessments.catalogue.templatetags import figures
from assessments.core.calendars import DAY, days, monday_of
from assessments.core.money import mean, rounded
from assessments.core.periods import Period, spoken
from assessments.ledger.prices import Row as PriceRow
from reports.content import NOT_ASSESSED, Cell, Row, Table
from reports.layouts import Section
from reports.tables.view import View, builder, one_unit


def _mean_cell(view: View, market: Market, history: list[PriceRow], span: Period) -> Cell:
    inside = [row for row in history if span.first <= row.date <= span.last]
    if not inside:
        return Cell(NOT_ASSESSED)
    for row in inside:
        view.show(market, row)
    value = rounded(mean(row.value or 0 for row in inside), market.places)
    return Cell(figures.price(value), corrected=any(row.revision for row in inside))


def _means(view: View, section: Section, spans: dict[str, Period]) -> Iterator[Table]:
    markets = view.of(section)
    history = view.history(markets, min(span.first for span in spans.values()))
    unit = one_unit(markets)
    rows = [
        Row(
            market.name if unit else f"{market.name}, {market.unit}",
            [_mean_cell(view, market, history[market.id], span) for span in spans.values()],
        )
        for market in markets
    ]
    yield Table(section.title, list(spans), rows, unit, section.note)


@builder("to-date")
def to_date(view: View, section: Section) -> Iterator[Table]:
    spans: dict[str, Period] = {}
    for length in ("month", "quarter"):
        running, last = (Period.containing(view.day, length, offset) for offset in (0, -1))
        spans |= {f"{spoken(running.label)} to date": running, spoken(last.label): last}
    return _means(view, section, spans)


@builder("week-means")
def week_means(view: View, section: Section) -> Iterator[Table]:
    monday = monday_of(view.day)
    spans = {
        "This week to date": Period(monday, view.day),
        "Last week": Period(monday - DAY * 7, monday - DAY),
    }
    return _means(view, section, spans)


@builder("week-by-day")
def week_by_day(view: View, section: Section) -> Iterator[Table]:
    week = days(monday_of(view.day), view.day)
    open_days = [day for day in week if any(market.is_due(day) for market in view.of(section))]
    if open_days:
        yield from _means(
            view, section, {f"{day:%a %-d %b}": Period(day, day) for day in open_days}
        )
