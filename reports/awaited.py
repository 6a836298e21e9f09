"""Which reports have something in them."""

from collections.abc import Iterable
from datetime import date

from assessments.catalogue.markets import Catalogue
from assessments.core.book import MAX_AGE
from assessments.core.calendars import DAY
from assessments.ledger.models import Price
from freight.models import RailWeek
from reports.layouts import Layout, claimed_groups, layout_of
from reports.models import Report


def to_issue(known: Catalogue, day: date) -> list[Report]:
    unissued = Report.objects.exclude(editions__date=day)
    due = known.passing(unissued, lambda report: layout_of(report).is_due(known, day), day)
    filled = with_prices(known, day, due)
    return [report for report in due if report.pk in filled]


def with_prices(known: Catalogue, day: date, reports: Iterable[Report]) -> set[int]:
    """The ids of those that list a series with a recent price, or have recent rail metrics."""
    layouts = {report.pk: layout_of(report) for report in reports}
    if not layouts:
        return set()
    claimed, found = claimed_groups(), set()
    for pk, layout in layouts.items():
        recent = (day - DAY * MAX_AGE[layout.frequency], day)
        listed = _listed(known, day, layout, claimed)
        if Price.objects.filter(series__in=listed, date__range=recent).exists() or (
            any(section.table == "rail-metric" for section in layout.sections)
            and RailWeek.objects.filter(week_ending__range=recent).exists()
        ):
            found.add(pk)
    return found


def _listed(known: Catalogue, day: date, layout: Layout, claimed: set[str]) -> list[int]:
    sections = layout.sections_on(known, day)
    groups = {code for section in sections for code in section.groups}
    codes = {code for section in sections for code in section.codes}
    takes_rest = any(section.table == "own-groups" for section in sections)
    return [
        market.id
        for market in known.markets
        if market.code in codes
        or market.group.code in groups
        or (takes_rest and market.group.code not in claimed)
        if market.covered and not market.lacks_licence(day)
    ]
