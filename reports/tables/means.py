"""Tables over several days: a week by day, and averages to date."""

from collections.abc import Iterator
from datetime import date

from assessments.catalogue.markets import Market
from assessments.catalogue.templatetags import figures
from assessments.core.calendars import DAY, days
from assessments.core.periods import Period, spoken
from assessments.ledger.means import Mean, Means
from reports.content import NOT_ASSESSED, NOT_FINAL, WITHDRAWN, Cell, Row, Table
from reports.layouts import Section
from reports.tables.view import View, builder, one_unit

_NOT_FINAL_NOTE = f"{NOT_FINAL} marks a mean that is not final, since a due price is missing."


def _mean_cell(view: View, market: Market, mean: Mean, in_data: bool) -> Cell:
    rows = [*mean.rows, *filter(None, [mean.published])]
    if not rows:
        return Cell(NOT_ASSESSED)
    for row in mean.rows if in_data else ():
        view.show(view.known.by_id[row.series_id], row)
    view.carried.update(row.id for row in rows)
    corrected = any(row.revision for row in rows)
    if mean.value is None:
        return Cell(WITHDRAWN, corrected=corrected)
    awaited = any(day <= view.day for day in mean.awaited)
    return Cell(figures.price(mean.value) + NOT_FINAL * awaited, corrected=corrected)


def _means(
    view: View, section: Section, spans: dict[str, Period], in_data: bool = True
) -> Iterator[Table]:
    markets, first = view.of(section), min(span.first for span in spans.values())
    means, unit = Means(markets, first, view.day, view.horizon), one_unit(markets)
    rows = [
        Row(
            market.name if unit else f"{market.name}, {market.unit}",
            [
                _mean_cell(view, market, means.over(market, span), in_data)
                for span in spans.values()
            ],
        )
        for market in markets
    ]
    marked = any(cell.text.endswith(NOT_FINAL) for row in rows for cell in row.cells)
    note = f"{section.note} {_NOT_FINAL_NOTE * marked}".strip()
    yield Table(section.title, list(spans), rows, unit, note)


@builder("to-date")
def to_date(view: View, section: Section) -> Iterator[Table]:
    spans: dict[str, Period] = {}
    for length in ("month", "quarter"):
        running, last = (Period.containing(view.day, length, offset) for offset in (0, -1))
        spans |= {f"{spoken(running.label)} to date": running, spoken(last.label): last}
    return _means(view, section, spans)


@builder("month-to-date")
def month_to_date(view: View, section: Section) -> Iterator[Table]:
    """The earlier days' prices stay out of the data files, which in a daily hold the day's."""
    running = Period.containing(view.day)
    return _means(view, section, {f"{spoken(running.label)} to date": running}, in_data=False)


def _week_starts(view: View, section: Section) -> date:
    """By the calendar of the table's first series."""
    return next((market.week(view.day).first for market in view.of(section)), view.day)


@builder("week-means")
def week_means(view: View, section: Section) -> Iterator[Table]:
    first = _week_starts(view, section)
    spans = {
        "This week to date": Period(first, view.day),
        "Last week": Period(first - DAY * 7, first - DAY),
    }
    return _means(view, section, spans)


@builder("week-by-day")
def week_by_day(view: View, section: Section) -> Iterator[Table]:
    week = days(_week_starts(view, section), view.day)
    open_days = [day for day in week if any(market.is_due(day) for market in view.of(section))]
    if open_days:
        yield from _means(
            view, section, {f"{day:%a %-d %b}": Period(day, day) for day in open_days}
        )
