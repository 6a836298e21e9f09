"""Each report's days and tables, as data."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct

from assessments.catalogue.markets import Catalogue
from assessments.catalogue.standard import read_yaml
from assessments.core.calendars import DAY, monday_of
from assessments.core.schedule import Schedule
from reports.models import Report

THURSDAY = 3


class Section(Struct, kw_only=True, forbid_unknown_fields=True):
    """`table` names a builder. It takes the series of `groups`, or else the `codes`."""

    table: str
    title: str = ""
    groups: list[str] = []
    codes: list[str] = []
    when: str = ""
    note: str = ""
    options: dict[str, Any] = {}


class ChartLayout(Struct):
    title: str
    codes: list[str]
    days: int = 90
    by_delivery: bool = False


class Layout(Struct, kw_only=True, forbid_unknown_fields=True):
    name: str
    calendars: list[str]
    frequency: str
    key_prices: list[str]
    charts: list[ChartLayout]
    sections: list[Section]

    def is_due(self, known: Catalogue, day: date) -> bool:
        return any(
            Schedule(known.calendar(code), self.frequency).is_due(day) for code in self.calendars
        )

    def sections_on(self, known: Catalogue, day: date) -> list[Section]:
        calendar = known.calendar(self.calendars[0])
        holds = {
            "": True,
            "week-first": calendar.on_or_before(day - DAY) < monday_of(day),
            "week-last": Schedule(calendar, "weekly").is_due(day),
            "thursday": day.weekday() == THURSDAY,
        }
        return [section for section in self.sections if holds[section.when]]


@cache
def layouts() -> dict[str, Layout]:
    return msgspec.convert(
        read_yaml(Path(__file__).parent / "data/reports.yaml"), dict[str, Layout]
    )


def claimed_groups() -> set[str]:
    named = {
        code
        for layout in layouts().values()
        for section in layout.sections
        for code in section.groups
    }
    return named | {"averages", "outside", "power-gas"}


def load() -> None:
    for code, layout in layouts().items():
        Report.objects.get_or_create(code=code, defaults={"name": layout.name})
