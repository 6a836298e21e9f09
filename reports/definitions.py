"""A report's layout as a rulebook or the admin gives it: checked, stored, and given back."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Annotated, Any, Literal

import msgspec
from django.db import transaction
from msgspec import Meta, Struct
from msgspec.structs import replace

from assessments.access.actors import Actor
from assessments.access.roles import EDITORS
from assessments.access.storage import lock
from assessments.catalogue.markets import Catalogue, catalogue
from assessments.core.errors import Refusal, Stale
from assessments.core.names import did_you_mean, folded
from assessments.core.schedule import FREQUENCIES, check_due
from assessments.intake.naming import check_public
from reports.layouts import WHEN, ChartLayout, Layout, Section, layout_of
from reports.models import Report
from reports.tables import BUILDERS

MOST_KEY_PRICES, MOST_CHARTS, MOST_LINES, MOST_TABLES, LONGEST_CHART = 8, 8, 8, 60, 36_500
TABLES = {
    "prices": "Prices and changes",
    "strips": "Prices by contract",
    "deals": "Deals done",
    "to-date": "Means of the month and quarter",
    "month-to-date": "Means of the month to date",
    "week-means": "Means of this week and last",
    "week-by-day": "The week, day by day",
    "curves": "Forward curves",
    "curve-months": "Forward curves by month",
    "curve-years": "Forward curves by calendar year",
    "origins": "Delivered coal, origins by destinations",
    "pivot": "Prices side by side",
    "own-groups": "Every group that no report lists",
    "competing-fuels": "Competing fuels",
    "rail-metric": "A rail metric",
}
_NEED_NO_SERIES = ("own-groups", "competing-fuels", "rail-metric")


class _Options(Struct, forbid_unknown_fields=True, kw_only=True):
    own_groups: bool = False


class _Prices(_Options):
    heading: Annotated[str, Meta(min_length=1, max_length=40)] = "Price"
    only_when_due: bool = False
    frequency: Literal["", "daily", "weekly", "monthly", "quarterly"] = ""


class _Pivot(_Options):
    columns: Annotated[dict[str, str], Meta(min_length=1, max_length=12)]
    # A pattern with no repetition, which no name can make slow.
    trim: Annotated[str, Meta(max_length=40, pattern=r"^[^*+{]*$")] = "$"
    examples: bool = False

    def __post_init__(self) -> None:
        try:
            re.compile(self.trim)
        except re.error as error:
            raise ValueError(f"trim is no pattern: {error}") from None
        if any(form.count("{}") > 3 for form in self.columns.values()):
            raise ValueError("a column has at most three {}")


class _Origins(_Options):
    # Each table's unit, and what follows the dot in its series' codes.
    measures: Annotated[dict[str, str], Meta(min_length=1, max_length=8)]


class _Fuels(_Options):
    coals: dict[str, list[str]]
    gas: dict[str, str]


class _Metric(_Options):
    metric: Literal["coal_carloads", "coal_speed", "system_speed", "hoppers", "gondolas"]
    unit: str
    places: Annotated[int, Meta(ge=0, le=6)] = 0


_OPTIONS = dict.fromkeys(TABLES, _Options) | {
    "prices": _Prices,
    "pivot": _Pivot,
    "origins": _Origins,
    "competing-fuels": _Fuels,
    "rail-metric": _Metric,
}


def stored() -> dict[str, dict[str, Any]]:
    known = catalogue()
    return {report.code: mapping_of(report, known) for report in Report.objects.all()}


def mapping_of(report: Report, known: Catalogue) -> dict[str, Any]:
    """A shipped layout is cut down to the groups and series that this agency took."""
    layout = layout_of(report)
    mapping: dict[str, Any] = msgspec.to_builtins(layout if report.layout else _held(layout, known))
    return mapping


def _held(layout: Layout, known: Catalogue) -> Layout:
    groups = {group.code for group in known.groups.values()}

    def held(codes: list[str]) -> list[str]:
        return [code for code in codes if code in known.by_code]

    charts = (replace(chart, codes=held(chart.codes)) for chart in layout.charts)
    sections = (
        replace(each, codes=held(each.codes), groups=[x for x in each.groups if x in groups])
        for each in layout.sections
    )
    return replace(
        layout,
        key_prices=held(layout.key_prices),
        charts=[chart for chart in charts if chart.codes],
        sections=[each for each in sections if not _lacks_series(each)],
    )


def problems(code: str, mapping: Any, known: Catalogue) -> list[str]:
    found = []
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,49}", str(code)):
        found.append("A report's code has up to 50 small letters, digits and hyphens.")
    try:
        layout = msgspec.convert(mapping, Layout)
    except msgspec.ValidationError as error:
        return [*found, f"{error}. A report has: {', '.join(Layout.__struct_fields__)}."]
    found += _of_whole(layout, known)
    for number, chart in enumerate(layout.charts, 1):
        found += [f"Chart {number}: {each}" for each in _of_chart(chart, known)]
    for number, section in enumerate(layout.sections, 1):
        found += [f"Table {number}: {each}" for each in _of_section(section, known)]
    return found


def _of_whole(layout: Layout, known: Catalogue) -> Iterator[str]:
    if not 0 < len(layout.name.strip()) <= 100:
        yield "Give it a name of up to 100 characters."
    if not layout.calendars:
        yield "Name the calendar whose business days it follows."
    yield from _unknown("calendar", layout.calendars, [x.code for x in known.calendars.values()])
    yield from _unknown("frequency", [layout.frequency], list(FREQUENCIES))
    try:
        check_due(layout.frequency, layout.due)
    except Refusal as refusal:
        yield str(refusal)
    yield from _unknown("series", layout.key_prices, list(known.by_code))
    if not layout.sections:
        yield "Give it at least one table."
    for parts, most, name in (
        (layout.key_prices, MOST_KEY_PRICES, "key prices"),
        (layout.charts, MOST_CHARTS, "charts"),
        (layout.sections, MOST_TABLES, "tables"),
    ):
        if len(parts) > most:
            yield f"A report has at most {most} {name}."


def _of_chart(chart: ChartLayout, known: Catalogue) -> Iterator[str]:
    if not 0 < len(chart.codes) <= MOST_LINES:
        yield f"Give it 1 to {MOST_LINES} series."
    if not 0 < chart.days <= LONGEST_CHART:
        yield f"It goes back 1 to {LONGEST_CHART:,} days."
    yield from _unknown("series", chart.codes, list(known.by_code))
    units = sorted({known[code].unit for code in chart.codes if code in known.by_code})
    if len(units) > 1:
        yield f"It has one axis, but its series are in {' and '.join(units)}."


def _of_section(section: Section, known: Catalogue) -> Iterator[str]:
    yield from _unknown("kind of table", [section.table], list(BUILDERS))
    yield from _unknown("`when`", [section.when], list(WHEN))
    yield from _unknown("group", section.groups, [group.code for group in known.groups.values()])
    yield from _unknown("series", section.codes, list(known.by_code))
    if _lacks_series(section):
        yield "Give it groups or series."
    if options := _OPTIONS.get(section.table):
        try:
            msgspec.convert(section.options, options)
        except msgspec.ValidationError as error:
            yield f"Its options: {error}. It takes: {', '.join(options.__struct_fields__)}."


def _lacks_series(section: Section) -> bool:
    needs = section.table in TABLES and section.table not in _NEED_NO_SERIES
    return needs and not (section.groups or section.codes or section.options.get("own_groups"))


def _unknown(kind: str, names: list[str], known: list[str]) -> Iterator[str]:
    for name in names:
        if name not in known:
            hint = did_you_mean(name, {folded(each): each for each in known})
            listed = f" There are: {', '.join(filter(None, known))}." * (len(known) <= 12)
            yield f"There is no {kind} {name!r}.{hint or listed}"


def save(code: str, mapping: Mapping[str, Any]) -> Report:
    """Create or replace. One that comes to what it had is left to follow the shipped layout."""
    known = catalogue()
    if faults := problems(code, mapping, known):
        raise Refusal(" ".join(faults))
    wanted = msgspec.to_builtins(msgspec.convert(mapping, Layout))
    report = Report.objects.filter(code=code).first() or Report(code=code)
    had, report.name = report.name, wanted["name"]
    if not report.pk or json.dumps(mapping_of(report, known)) != json.dumps(wanted):
        report.layout = json.dumps({key: wanted[key] for key in wanted if key != "name"})
    elif had == report.name:
        return report
    report.save()
    return report


@transaction.atomic
def design(
    *, actor: Actor, code: str, mapping: Mapping[str, Any], seen: Any, now: datetime
) -> Report:
    """`seen` is the mapping that the editor started from, or None for a new report."""
    actor.require(EDITORS, "lay out a report")
    lock(f"report:{code}")
    old = Report.objects.filter(code=code).first()
    if old and seen is None:
        raise Refusal(f"{old} already has the code {code}.")
    if old and seen != mapping_of(old, catalogue()):
        raise Stale(f"Someone has changed {old} since you opened it. Save again to replace theirs.")
    report = save(code, mapping)
    layout = layout_of(report)
    words = [each.title for each in layout.charts]
    words += [
        text
        for each in layout.sections
        for text in (each.title, each.note, each.options.get("heading", ""))
    ]
    check_public(actor, f"report:{code}", now, layout.name, *filter(None, words))
    actor.record("laid out a report", f"report:{code}", now, report.name)
    return report
