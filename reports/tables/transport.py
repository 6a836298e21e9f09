"""Delivered coal, competing fuels, and the weekly rail metrics."""

import re
from collections.abc import Iterator
from fractions import Fraction

from assessments.catalogue.markets import Market
from assessments.catalogue.templatetags import figures
from assessments.core.money import rounded
from freight import metrics
from reports.content import Cell, Row, Table
from reports.layouts import Section
from reports.tables.view import View, builder, hoist_date


@builder("competing-fuels")
def competing_fuels(view: View, section: Section) -> Iterator[Table]:
    """Gas is someone else's price, so it is printed only if its licence allows."""
    lines = [
        (coal, view.markets(codes=[section.options["gas"].get(destination, "")]))
        for grade, destinations in section.options["coals"].items()
        for destination in destinations
        for coal in view.markets(codes=[f"delivered-{grade}-{destination}.mmbtu"])
    ]
    with_gas = any(gas for _, gas in lines)
    rows = []
    for coal, gas in lines:
        by_ton = view.markets(codes=[coal.code.removesuffix(".mmbtu")])
        cells = [view.first_cell(by_ton[0]) if by_ton else Cell(), view.first_cell(coal)]
        if gas:
            cells = [Cell(gas[0].name), *cells, view.first_cell(gas[0])]
        elif with_gas:
            cells = [Cell(), *cells, Cell()]
        rows.append(Row(coal.name.removesuffix(", per mmBtu"), cells))
    columns = ["Coal, $/st", "Coal, $/mmBtu"]
    if with_gas:
        columns = ["Competing gas", *columns, "Gas, $/mmBtu"]
    note = section.note if with_gas else f"{section.note} Gas prices are not licensed for print."
    yield hoist_date(
        Table(section.title, columns, rows, "Delivered coal", note.strip(), int(with_gas))
    )


@builder("origins")
def origins(view: View, section: Section) -> Iterator[Table]:
    """Delivered coal, with origins down and destinations across: a table for each measure."""
    markets = view.of(section)
    for measure, suffix in section.options["measures"].items():
        found: dict[str, dict[str, Market]] = {}
        for market in markets:
            if market.code.partition(".")[2] == suffix:
                name = re.split(", (?:with SO2|per mmBtu)", market.name)[0]
                origin, _, place = name.partition(", delivered to ")
                place = place.removeprefix("the ") or "delivered"
                found.setdefault(origin, {})[place[0].upper() + place[1:]] = market
        places = list(dict.fromkeys(place for each in found.values() for place in each))
        rows = [
            Row(origin, [view.first_cell(to[at]) if at in to else Cell() for at in places])
            for origin, to in found.items()
        ]
        note = f"A blank has no route. {section.note}".strip()
        yield hoist_date(Table(section.title, places, rows, measure, note))


@builder("rail-metric")
def rail_metric(view: View, section: Section) -> Iterator[Table]:
    """These are not in the ledger, so a reissue repeats its table, whatever was loaded since."""
    if view.replaces:
        yield from (table for table in view.replaces.tables if table.title == section.title)
        return
    places = section.options.get("places", 0)

    def cells(now: Fraction | None, before: Fraction | None) -> list[Cell]:
        move = (
            ""
            if now is None or not before
            else f"{figures.change(rounded((now / before - 1) * 100, 1))}%"
        )
        return [
            *(
                Cell(figures.price(None if each is None else rounded(each, places)))
                for each in (now, before)
            ),
            Cell(change=move),
        ]

    rows = [
        Row(
            each.railroad,
            [
                Cell(f"{each.week_ending:%-d %b %Y}"),
                *cells(each.week, each.week_year_ago),
                *cells(each.four_weeks, each.four_weeks_year_ago),
            ],
        )
        for each in metrics.readings(section.options["metric"], view.day)
    ]
    columns = [
        "Week ending",
        "Week",
        "Year before",
        "Change",
        "Four-week mean",
        "Year before",
        "Change",
    ]
    yield Table(section.title, columns, rows, section.options["unit"], section.note, words=1)
