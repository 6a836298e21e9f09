"""Each report's days and tables, as data."""

import json
from collections.abc import Iterable
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from assessments.catalogue.markets import Catalogue
from assessments.catalogue.models import Group
from assessments.catalogue.standard import read_yaml
from assessments.core.calendars import DAY, BusinessCalendar, days
from assessments.core.schedule import Schedule
from reports.content import Content
from reports.models import Report

THURSDAY = 3
WHEN = {
    "": "In every edition",
    "week-first": "On the week's first business day",
    "week-last": "On the week's last business day",
    "thursday": "On Thursdays",
}


class Section(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """`table` names a builder. It takes the series of `groups`, or else the `codes`."""

    table: str
    title: str = ""
    groups: list[str] = []
    codes: list[str] = []
    when: str = ""
    note: str = ""
    options: dict[str, Any] = {}


class ChartLayout(Struct, omit_defaults=True, forbid_unknown_fields=True):
    title: str
    codes: list[str]
    days: int = 90
    by_delivery: bool = False


class Layout(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """Each edition stores its own, so a field may be added, with a default, but never changed."""

    name: str
    calendars: list[str]
    frequency: str
    due: str = ""
    # It is due no more. Its editions stay.
    retired: bool = False
    key_prices: list[str] = []
    charts: list[ChartLayout] = []
    sections: list[Section]

    @property
    def change_over(self) -> str:
        return {"weekly": "week", "monthly": "month"}.get(self.frequency, "")

    def calendars_in(self, known: Catalogue) -> list[BusinessCalendar]:
        by_code = {calendar.code: calendar for calendar in known.calendars.values()}
        return [by_code[code] for code in self.calendars if code in by_code]

    def is_due(self, known: Catalogue, day: date) -> bool:
        return not self.retired and any(
            Schedule(calendar, self.frequency, due=self.due).is_due(day)
            for calendar in self.calendars_in(known)
        )

    def sections_on(self, known: Catalogue, day: date) -> list[Section]:
        def holds(when: str) -> bool:
            if when in ("", "thursday"):
                return not when or day.weekday() == THURSDAY
            calendar = known.calendar(self.calendars[0])
            first, last = calendar.week_of(day)
            is_first = when == "week-first"
            others = days(first, day - DAY) if is_first else days(day + DAY, last)
            is_end = not any(map(calendar.is_open, filter(calendar.covers, others)))
            return is_end and (is_first or calendar.is_open(day))

        held = {when: holds(when) for when in {section.when for section in self.sections}}
        return [section for section in self.sections if held[section.when]]


@cache
def shipped() -> dict[str, Layout]:
    return msgspec.convert(
        read_yaml(Path(__file__).parent / "data/reports.yaml"), dict[str, Layout]
    )


def layout_of(report: Report, issued: Content | None = None) -> Layout:
    """With `issued`, the layout that that edition had. One that stored none had the shipped one."""
    stored = json.loads(report.layout or "{}") if issued is None else issued.layout
    if not stored:
        return replace(shipped()[report.code], name=report.name)
    return msgspec.convert({**stored, "name": report.name}, Layout)


def layouts() -> dict[str, Layout]:
    return {report.code: layout_of(report) for report in Report.objects.all()}


def claimed_groups(among: Iterable[Layout] | None = None) -> set[str]:
    named = {
        code
        for layout in (layouts().values() if among is None else among)
        for section in ([] if layout.retired else layout.sections)
        for code in section.groups
    }
    return named | {"averages", "outside", "power-gas"}


def load() -> None:
    """Add each shipped report that lists a group of this agency's."""
    groups = set(Group.objects.filter(series__isnull=False).values_list("code", flat=True))
    for code, layout in shipped().items():
        if any(groups.intersection(section.groups) for section in layout.sections):
            Report.objects.get_or_create(code=code, defaults={"name": layout.name})
