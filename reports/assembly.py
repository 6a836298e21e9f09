"""Gather one edition's content from the ledger."""

from collections import Counter
from datetime import date, datetime, time

import msgspec

from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.models import Holiday
from assessments.core.calendars import DAY
from assessments.core.periods import period_of, spoken
from assessments.governance.models import Notice
from assessments.ledger.models import NotAssessed, Release
from assessments.ledger.prices import Horizon
from assessments.ledger.replaced import old_and_new, replaced
from reports.content import NOT_ASSESSED, Chart, Content, Item, KeyPrice, Table
from reports.layouts import ChartLayout, Layout, layout_of
from reports.models import Edition, Report
from reports.tables import BUILDERS, View

KEY_PRICES = 4
NOTICES_FOR, HOLIDAYS_AHEAD = DAY * 7, DAY * 14
_CORRECTIONS_LISTED = 6


def assemble(
    report: Report, day: date, horizon: Horizon, replaces: Content | None = None
) -> tuple[Content, set[int]]:
    """The content without the editors' words, and the ids of the prices that it carries."""
    known, layout = catalogue(), layout_of(report, replaces)
    change_over = (replaces or layout).change_over
    view = View(known, day, horizon, replaces, change_over)
    tables, unpriced, listed = [], [], []
    for section in layout.sections_on(known, day):
        listed += view.of(section)
        for table in BUILDERS[section.table](view, section):
            if _has_prices(table):
                tables.append(table)
            elif table.rows:
                unpriced.append(table.title)
    key_prices = _key_prices(view, layout)
    release = Release.objects.filter(number=max((horizon.release, *horizon.corrections))).first()
    content = Content(
        agency=known.agency.name,
        contact=known.agency.contact,
        logo=known.agency.logo_id or "",
        simulated=known.agency.simulated,
        title=report.name,
        date=day,
        key_prices=key_prices,
        charts=_charts(view, layout),
        tables=tables,
        unpriced=list(dict.fromkeys(unpriced)),
        notices=_notices(view, report, layout, {market.id for market in listed}),
        methodology=_methodology(view),
        release=release.number if release else 0,
        digest=release.digest if release else "",
        data=[row.public(market) for market, row in view.shown.values()],
        layout=msgspec.to_builtins(layout),
        own_groups=view.own_groups(),
        change_over=change_over,
    )
    return content, view.carried


def unpublished(report: Report, day: date) -> list[Market]:
    """Those due in the report that still lack a price, or part of their strip."""
    view = View(catalogue(), day, Horizon.at(None))
    sections, declared = layout_of(report).sections_on(view.known, day), view.declared(day)
    return [
        market
        for market in dict.fromkeys(market for section in sections for market in view.of(section))
        if market.is_due(day) and (market.id, day) not in declared
        if len(view.standing(market)) < len(market.contracts(day))
    ]


def _has_prices(table: Table) -> bool:
    cells = (cell for row in table.rows for cell in row.cells[table.words :])
    return any(cell.text not in ("", NOT_ASSESSED, "not assessed") for cell in cells)


def _headline_codes(view: View, preferred: list[str]) -> list[str]:
    """The layout's choice where those are priced, and otherwise whatever the report does carry."""
    carried = dict.fromkeys(market.code for market, _ in view.shown.values())
    priced = [market.code for market in view.markets(codes=preferred) if view.standing(market)]
    return priced or list(carried)[:KEY_PRICES]


def _key_prices(view: View, layout: Layout) -> list[KeyPrice]:
    found = []
    for market in view.markets(codes=_headline_codes(view, layout.key_prices)):
        for first in view.standing(market)[:1]:
            name = ", ".join(filter(None, (market.name, spoken(first.row.period))))
            found.append(KeyPrice(name, market.unit, view.cell(first)))
    return found


def _charts(view: View, layout: Layout) -> list[Chart]:
    charts = [chart for each in layout.charts if (chart := _chart(view, each)).lines]
    if not charts and view.shown:
        charts = [
            _chart(view, ChartLayout("Prices, last year", _headline_codes(view, [])[:1], 365))
        ]
    return [chart for chart in charts if chart.lines]


def _chart(view: View, layout: ChartLayout) -> Chart:
    markets = view.markets(codes=layout.codes)
    history = {} if layout.by_delivery else view.history(markets, view.day - DAY * layout.days)
    lines = {}
    for market in markets:
        if layout.by_delivery:
            months = (
                each.row for each in view.standing(market) if each.row.position.startswith("month")
            )
            line = [
                (period_of(row.period).first, row.value) for row in months if row.value is not None
            ]
        else:
            line = [(row.date, row.value) for row in history[market.id] if row.value is not None]
        if line:
            lines[market.name.removesuffix(" forward curve")] = line
    return Chart(layout.title, markets[0].unit if markets else "", lines)


def _notices(view: View, report: Report, layout: Layout, series_ids: set[int]) -> list[Item]:
    day, items = view.day, []
    end = datetime.combine(day + DAY, time(6), view.known.zone)
    # A weekly report reaches back to its last edition, so that no notice falls between two.
    earlier = Edition.objects.filter(report_id=report.pk or 0, date__lt=day, version=1)
    last_issue = earlier.values_list("issued_at", flat=True)
    start = min([end - NOTICES_FOR, *last_issue[:1]])
    recent = Notice.objects.filter(published_at__range=(start, end))
    for notice in (
        recent | Notice.objects.filter(release__in=view.horizon.corrections)
    ).select_related("release"):
        if notice.release is None:
            items.append(Item(notice.title, notice.body))
        elif revised := list(
            notice.release.prices.filter(series__in=series_ids, date__lte=day)
            .select_related("series")
            .order_by("id")
        ):
            before = replaced(revised[:_CORRECTIONS_LISTED])
            said = [
                f"{each.series.name} {spoken(each.period)}".strip()
                + f", {each.date:%-d %b %Y}: "
                + old_and_new(each, before.get(each.pk))
                for each in revised[:_CORRECTIONS_LISTED]
            ]
            more = f"; and {len(revised) - len(said)} more" if len(revised) > len(said) else ""
            items.append(Item(notice.title, f"{notice.body} {'; '.join(said)}{more}."))
    declared = NotAssessed.objects.filter(
        date=day, series__in=series_ids, declared_by__isnull=False
    )
    items += [
        Item(f"Not assessed: {each.series.name}", each.reason)
        for each in declared.select_related("series")
    ]
    closures = Holiday.objects.filter(
        calendar__code__in=layout.calendars, date__range=(day + DAY, day + HOLIDAYS_AHEAD)
    )
    for closure in closures.select_related("calendar"):
        items.append(
            Item(
                f"Holiday: {closure.date:%A %-d %B}",
                f"{closure.name} ({closure.calendar.name}). That calendar's markets have no prices.",
            )
        )
    return items


def _methodology(view: View) -> str:
    markets = {market for market, _ in view.shown.values() if not market.imported_on(view.day)}
    starts = Counter(market.version(view.day).valid_from for market in markets)
    return "; ".join(
        f"from {start:%-d %B %Y} ({count} series)" for start, count in sorted(starts.items())
    )
