"""Tables of the day's prices: lists, strips, pivots, deals done and curves."""

import re
from collections.abc import Iterator
from itertools import groupby

from msgspec.structs import replace

from assessments.catalogue.markets import Market
from assessments.catalogue.templatetags import figures
from assessments.core.derived.curves import quarters_after
from assessments.core.money import mean, rounded
from assessments.core.periods import Period, spoken
from assessments.ledger import prices
from assessments.ledger.prices import Latest
from freight.models import Region
from reports.content import NOT_ASSESSED, WITHDRAWN, Cell, Row, Table
from reports.layouts import Section
from reports.tables.view import View, builder, hoist_date, one_unit


@builder("prices")
def price_list(view: View, section: Section) -> Iterator[Table]:
    markets = view.of(section)
    if section.options.get("only_when_due"):
        markets = [market for market in markets if market.is_due(view.day)]
    if frequency := section.options.get("frequency"):
        markets = [market for market in markets if market.frequency(view.day) == frequency]
    lines = [(market, next(iter(view.standing(market)), None)) for market in markets]
    stored = [latest.row for _, latest in lines if latest]
    shown = {
        "Period": any(row.period for row in stored),
        "Unit": not one_unit(markets),
        "Assessed": any(row.date != view.day for row in stored),
        "Low": any(row.low is not None for row in stored),
        "High": any(row.low is not None for row in stored),
        "Price": True,
        "Change": True,
    }
    rows = []
    for market, latest in lines:
        cell = view.cell(latest)
        cells = {"Unit": Cell(market.unit), "Price": Cell("not assessed")}
        if latest:
            cells |= {
                "Period": Cell(spoken(latest.row.period)),
                "Assessed": Cell(f"{latest.row.date:%-d %b}"),
                "Price": Cell(cell.text, corrected=cell.corrected, carried=cell.carried),
                "Change": Cell(change=cell.change),
            }
            if latest.row.low is not None:
                cells |= {
                    "Low": Cell(figures.price(latest.row.low)),
                    "High": Cell(figures.price(latest.row.high)),
                }
        rows.append(Row(market.name, [cells.get(name, Cell()) for name in shown if shown[name]]))
    heading = section.options.get("heading", "Price")
    words = sum(shown[name] for name in ("Period", "Unit", "Assessed"))
    yield Table(
        section.title,
        [heading if name == "Price" else name for name in shown if shown[name]],
        rows,
        one_unit(markets),
        section.note,
        words,
    )


@builder("strips")
def strips(view: View, section: Section) -> Iterator[Table]:
    """One table for each run of markets with the same contracts and unit."""

    def shape(market: Market) -> tuple[str, list[str]]:
        standing = view.standing(market)
        last_due = view.day if market.is_due(view.day) else market.previous_due(view.day)
        return market.unit, [
            contract.period
            for contract in market.contracts(standing[0].row.date if standing else last_due)
        ]

    for (unit, periods), markets in groupby(view.of(section), key=shape):
        rows = []
        for market in markets:
            by_period = {each.row.period: each for each in view.standing(market)}
            rows.append(Row(market.name, [view.cell(by_period.get(period)) for period in periods]))
        yield hoist_date(
            Table(section.title, [spoken(period) for period in periods], rows, unit, section.note)
        )


@builder("own-groups")
def own_groups(view: View, section: Section) -> Iterator[Table]:
    for code in view.own_groups():
        markets = view.markets([code])
        for build, has_strip in ((price_list, False), (strips, True)):
            if chosen := [
                market.code for market in markets if bool(market.strip(view.day)) == has_strip
            ]:
                yield from build(view, replace(section, title=markets[0].group.name, codes=chosen))


@builder("pivot")
def pivot(view: View, section: Section) -> Iterator[Table]:
    columns: dict[str, str] = section.options["columns"]
    patterns = {
        label: re.compile(re.escape(form).replace(r"\{\}", "([^.]+)"))
        for label, form in columns.items()
    }
    found: dict[tuple[str, ...], dict[str, Market]] = {}
    for market in view.of(section):
        for label, pattern in patterns.items():
            if parts := pattern.fullmatch(market.code):
                found.setdefault(parts.groups(), {})[label] = market
    rows = []
    for members in found.values():
        name = next(members[label] for label in columns if label in members).name
        cells = [
            view.first_cell(members[label]) if label in members else Cell() for label in columns
        ]
        rows.append(Row(re.split(section.options.get("trim", "$"), name)[0], cells))
    note = section.note
    if section.options.get("examples") and Region.objects.filter(example=True).exists():
        note = f"{note} Coal mixes and NOx rates are example figures, not yet set by the agency.".strip()
    unit = one_unit(market for members in found.values() for market in members.values())
    yield hoist_date(Table(section.title, list(columns), rows, unit, note))


@builder("deals")
def deals(view: View, section: Section) -> Iterator[Table]:
    markets = {market.id: market for market in view.of(section)}
    done = prices.in_force(markets.values(), view.day, view.day, view.horizon)
    listed = []
    for pk, series_id, explanation in done.values_list("pk", "series_id", "explanation"):
        for deal in (explanation or {}).get("deals_done", []):
            view.carried.add(pk)
            listed.append((list(markets).index(series_id), markets[series_id], deal))
    named = any("buyer" in deal for *_, deal in listed)
    rows = []
    for _, market, deal in sorted(listed, key=lambda each: each[0]):
        parties = [
            Cell(f"{deal['buyer']} from {deal['seller']}" if "buyer" in deal else "")
        ] * named
        heat = f" at {deal['heat']}" if "heat" in deal else ""
        volume = f"{figures.quantity(deal['volume'])} {market.mass_unit}"
        rows.append(
            Row(
                market.name,
                [
                    *parties,
                    Cell(deal.get("basis", "")),
                    Cell(spoken(deal["delivery"])),
                    Cell(volume),
                    Cell(f"{deal['price']} {market.unit}{heat}"),
                ],
            )
        )
    yield Table(
        section.title,
        [*["Parties"] * named, "Basis", "Delivery", "Volume", "Price"],
        rows,
        "",
        f"Deals that counted towards today's prices. {section.note}".strip(),
        2 + named,
    )


@builder("curves")
def curves(view: View, section: Section) -> Iterator[Table]:
    quarters = [quarter.label for quarter in quarters_after(view.day)]
    rows, notes = [], [section.note]
    markets = view.of(section)
    for market in markets:
        points = {each.row.period: each for each in view.standing(market)}
        for point in points.values():
            view.show(market, point.row)
        labels = dict.fromkeys(
            points[quarter].row.method for quarter in quarters if quarter in points
        )
        cells = [view.cell(points.get(quarter)) for quarter in quarters]
        rows.append(
            Row(
                market.name.removesuffix(" forward curve"),
                [Cell(market.unit), Cell(", ".join(labels) or NOT_ASSESSED), *cells],
            )
        )
    firsts = prices.in_force(markets, view.day, view.day, view.horizon).filter(position="month-1")
    notes += [
        f"{view.known.by_id[series_id].name}: {explanation['text']}"
        for series_id, explanation in firsts.values_list("series_id", "explanation")
        if explanation and explanation.get("text")
    ]
    yield Table(
        section.title, ["Unit", "Made by", *map(spoken, quarters)], rows, "", " ".join(notes), 2
    )


@builder("curve-months")
def curve_months(view: View, section: Section) -> Iterator[Table]:
    months = [Period.containing(view.day, "month", offset).label for offset in range(1, 7)]
    rows = []
    for market in view.of(section):
        points = {each.row.period: each for each in view.standing(market)}
        cells = [view.cell(points.get(month)) for month in months]
        rows.append(Row(market.name.removesuffix(" forward curve"), [Cell(market.unit), *cells]))
    yield hoist_date(
        Table(section.title, ["Unit", *map(spoken, months)], rows, "", section.note, 1)
    )


@builder("curve-years")
def curve_years(view: View, section: Section) -> Iterator[Table]:
    years = [Period.containing(view.day, "year", offset) for offset in range(1, 5)]
    rows = []
    for market in view.of(section):
        points = {each.row.period: each for each in view.standing(market)}
        cells = [_year_cell(view, points, year) for year in years]
        rows.append(Row(market.name.removesuffix(" forward curve"), [Cell(market.unit), *cells]))
    note = f"Each is the mean of its twelve published months. {section.note}".strip()
    yield hoist_date(
        Table(
            section.title,
            ["Unit", *(f"Cal {year.first.year}" for year in years)],
            rows,
            "",
            note,
            1,
        )
    )


def _year_cell(view: View, points: dict[str, Latest], year: Period) -> Cell:
    """Made as a curve's quarters are."""
    months = [points[month.label] for month in year.months() if month.label in points]
    if len(months) < 12:
        return Cell(NOT_ASSESSED)
    cells = [view.cell(month) for month in months]
    now = [month.row.value for month in months if month.row.value is not None]
    then = [m.before.value for m in months if m.before and m.before.value is not None]
    if len(now) < 12:
        return Cell(WITHDRAWN, corrected=True)
    places = -int(now[0].as_tuple().exponent)
    value = rounded(mean(now), places)
    change = value - rounded(mean(then), places) if len(then) == 12 else None
    corrected = any(cell.corrected for cell in cells)
    return replace(
        cells[0], text=figures.price(value), change=figures.change(change), corrected=corrected
    )
