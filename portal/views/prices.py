"""The price board, curves, deals done and notices."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from assessments.access.pages import valid
from assessments.catalogue.markets import Market
from assessments.core.calendars import DAY
from assessments.core.periods import period_of
from assessments.ledger import prices
from assessments.ledger.models import Price
from assessments.ledger.replaced import old_and_new, replaced
from portal import published
from portal.accounts.entitlements import Access
from portal.completeness import declarations
from portal.completeness.status import ended_on
from portal.feeds import has_file
from portal.search.matching import search
from portal.views.base import day_field, reader_view
from reports.editions import current_versions

MOST_SHOWN = 400
_CORRECTED_SHOWN = 12
_GAPS_SHOWN = 50


def chart_data(
    unit: str, lines: dict[str, list[tuple[date, Decimal]]], by_month: bool = False
) -> dict[str, Any]:
    """For chart.js. Values stay text, so that the tooltip shows a price as it was published."""
    points = [
        {"name": name, "points": [(day.isoformat(), f"{value:f}") for day, value in line]}
        for name, line in lines.items()
    ]
    return {"unit": unit, "lines": points, "byMonth": by_month}


@reader_view
def board(request: HttpRequest, access: Access) -> HttpResponse:
    """With no search or group, the watchlist and every assessed market that has a price."""
    words, group = request.GET.get("q", "").strip(), request.GET.get("group", "")
    visible = [market for market in access.markets if market.covered]
    watched = set(access.user.watches.values_list("series", flat=True))
    if words or group:
        found = search((each for each in visible if group in ("", each.group.code)), words)
    else:
        found = [m for m in visible if m.id in watched or m.kind == "assessed"] or visible
    latest = prices.latest(found)
    found = [market for market in found if market.id in latest]
    sections = defaultdict(list)
    for market in sorted(found[:MOST_SHOWN], key=lambda market: market.id not in watched):
        sections["Watchlist" if market.id in watched else market.group.name].append(
            latest[market.id][0]
        )
    newest = (
        current_versions()
        .filter(report__in=access.reports, files__extension="pdf")
        .order_by("report_id", "-date")
        .distinct("report_id")
    )
    days = {strip[0].row.date for strip in latest.values()}
    context = {
        "sections": dict(sections),
        "more": max(0, len(found) - MOST_SHOWN),
        "groups": list(dict.fromkeys((market.group.code, market.group.name) for market in visible)),
        "editions": newest,
        "file_day": max((day for day in days if has_file(access.known, day)), default=None),
        "entitled": bool(visible),
        "lapsed_on": access.prices_lapsed_on,
        "ended": {market.id for market in found if ended_on(market, access.today)},
        "prices_url": reverse("portal:board"),
    }
    return render(request, "portal/board.html", context)


class DayForm(forms.Form):
    day = day_field("On or before")


@reader_view
def curves(request: HttpRequest, access: Access) -> HttpResponse:
    every = [market for market in access.markets if market.kind == "curve" and market.covered]
    form = DayForm(request.GET)
    day = valid(form)["day"] or date.max
    market: Market | None = (
        access.market(request.GET["code"]) if request.GET.get("code") else next(iter(every), None)
    )
    points = prices.latest([market], day).get(market.id, []) if market in every and market else []
    lines = {}
    for gap in (0, 7, 30) if market and points else ():
        strip = prices.latest([points[0].market], points[0].row.date - DAY * gap).get(
            points[0].market.id, []
        )
        months = [each.row for each in strip if each.row.position.startswith("month")]
        if months:
            lines[f"{months[0].date:%-d %b %Y}"] = [
                (period_of(row.period).first, row.value) for row in months if row.value is not None
            ]
    note = (
        Price.objects.filter(pk=points[0].row.id)
        .values_list("explanation__text", flat=True)
        .first()
        if points
        else ""
    )
    context = {
        "curves": every,
        "market": market,
        "form": form,
        "points": sorted(points, key=lambda each: each.row.position.startswith("month")),
        "note": note,
        "chart": chart_data(market.unit if market else "", lines, by_month=True),
    }
    return render(request, "portal/curves.html", context)


@reader_view
def deals(request: HttpRequest, access: Access) -> HttpResponse:
    form = DayForm(request.GET)
    newest = (
        Price.objects.filter(release__kind="assessed")
        .order_by("-date")
        .values_list("date", flat=True)
    )
    last = valid(form)["day"] or newest.first() or date(2000, 1, 1)
    done = [
        (key[0], access.known[row["code"]], row)
        for key, row in published.deals_done(access.markets, last - DAY * 13, last)
    ]
    done.sort(key=lambda each: each[0], reverse=True)
    return render(request, "portal/deals.html", {"form": form, "deals": done})


@reader_view
def notices(request: HttpRequest, access: Access) -> HttpResponse:
    page = Paginator(published.notices(access), 20).get_page(request.GET.get("page"))
    # Read together, where `published.corrected_rows` would take a query for each notice.
    revised: dict[int | None, list[tuple[Market, prices.Row]]] = defaultdict(list)
    for row in prices.rows(
        Price.objects.filter(release__in=[each.release_id for each in page]).order_by("id")
    ):
        if access.sees(market := access.known.by_id[row.series_id]):
            revised[row.release_id].append((market, row))
    before = replaced([row for rows in revised.values() for _, row in rows[:_CORRECTED_SHOWN]])
    listed = [
        (
            each,
            [
                (market, row, old_and_new(row, before.get(row.id), market.unit))
                for market, row in revised[each.release_id][:_CORRECTED_SHOWN]
            ],
            len(revised[each.release_id]) - _CORRECTED_SHOWN,
        )
        for each in page
    ]
    gaps = [
        (access.known.by_id[each.series_id], each)
        for each in (
            declarations.standing(access.markets)[:_GAPS_SHOWN] if page.number == 1 else ()
        )
    ]
    return render(request, "portal/notices.html", {"page": page, "notices": listed, "gaps": gaps})
