"""The catalogue as the rest of the system reads it: whole, in memory, and cached until edited."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property
from typing import TypeVar
from zoneinfo import ZoneInfo

from django.db import connection
from django.utils import timezone

from assessments.catalogue.models import Agency, Calendar, Clock, Group, Holiday, Series, Version
from assessments.core import clocks
from assessments.core.calendars import (
    DAY,
    WEEKDAYS,
    BusinessCalendar,
    UncoveredYear,
    days,
    week_start,
)
from assessments.core.clocks import Hours
from assessments.core.derived.curve_links import months_after
from assessments.core.derived.curves import quarters_after
from assessments.core.errors import Refusal
from assessments.core.names import did_you_mean, folded
from assessments.core.periods import Period
from assessments.core.rolls import SPOT, Contract, first_position, strip_on
from assessments.core.rules import Recipe
from assessments.core.schedule import Schedule
from assessments.core.windows import Window, window_on

T = TypeVar("T")
OTHER_MARKETS = Group(code="other", name="Other markets", region="Other", order=500)
# These take their days from the series that they summarise, whatever its version says.
FOLLOWERS = ("average", "settlement")


class Market:
    """A series with its dated rules. Shared between requests, so never changed."""

    def __init__(self, series: Series, versions: list[Version], catalogue: "Catalogue") -> None:
        self.series, self.versions, self.catalogue = series, versions, catalogue
        self.id, self.code, self.name = series.pk, series.code, series.name
        self.kind, self.unit, self.places = series.kind, series.unit, series.places
        self.group = catalogue.groups.get(series.group_id, OTHER_MARKETS)
        self._recipes: dict[int, Recipe] = {}
        self._due: dict[date, bool] = {}
        self._behind: dict[date, frozenset[str]] = {}

    def __str__(self) -> str:
        return self.code

    @property
    def takes_inputs(self) -> bool:
        return self.kind in (Series.Kind.ASSESSED, Series.Kind.CURVE)

    def imported_on(self, day: date) -> bool:
        """Someone else's series, or one of ours that is imported instead of assessed."""
        version = self.nearest_version(day)
        return self.kind == Series.Kind.OUTSIDE or (
            version is not None and version.method == "outside"
        )

    def lacks_licence(self, day: date) -> bool:
        """If so, no subscriber sees it, on a page or in a report."""
        return self.imported_on(day) and not self.series.redistributable

    @property
    def mass_unit(self) -> str:
        return self.series.counted_in

    @property
    def ends_on(self) -> date | None:
        return self.versions[-1].valid_to if self.versions else None

    @property
    def zone(self) -> ZoneInfo:
        return self.clock(date.max).zone if self.versions else self.catalogue.zone

    def clock(self, day: date) -> clocks.Clock:
        return self.catalogue.clocks[(self.nearest_version(day) or self.version(day)).clock]

    def week(self, day: date) -> Period:
        """The seven days that its weekly average would take."""
        weekly = self.catalogue.by_code.get(f"{self.code}.avg-week", self)
        version = weekly.nearest_version(day)
        first = week_start(day, version.week_starts if version else 0)
        return Period(first, first + DAY * 6)

    @cached_property
    def parent(self) -> "Market | None":
        """The series that an average or a settlement index summarises."""
        if not self.versions or self.versions[-1].method not in FOLLOWERS:
            return None
        return self.catalogue.by_code.get(self.versions[-1].inputs.get("of", "").partition(" ")[0])

    @property
    def covered(self) -> bool:
        return self.series.covered and (self.parent is None or self.parent.covered)

    def version_on(self, day: date) -> Version | None:
        return next((version for version in self.versions if version.covers(day)), None)

    def version(self, day: date) -> Version:
        if found := self.version_on(day):
            return found
        raise Refusal(f"{self.code} has no methodology in force on {day}.")

    def nearest_version(self, day: date) -> Version | None:
        """For display, and for history from before the first version."""
        started = [version for version in self.versions if version.valid_from <= day]
        return started[-1] if started else next(iter(self.versions), None)

    def recipe(self, version: Version) -> Recipe:
        if version.pk not in self._recipes:
            self._recipes[version.pk] = version.recipe()
        return self._recipes[version.pk]

    def frequency(self, day: date) -> str:
        version = self.nearest_version(day)
        return version.frequency if version else "daily"

    def calendar(self, day: date) -> BusinessCalendar:
        return self.catalogue.calendars[self.version(day).calendar_id]

    def schedule(self, day: date) -> Schedule | None:
        version = self.version_on(day)
        if version is None or self.imported_on(day):
            return None
        due = version.due
        if version.method == "average" and version.frequency == "weekly":
            due = WEEKDAYS[version.week_starts - 1]
        if self.parent is None or self.parent.imported_on(day):
            return Schedule(self.calendar(day), version.frequency, due=due)
        base = self.parent.schedule(day)
        if base is None or base.frequency == version.frequency:
            return None
        settles = self.parent.version(day).strip if version.method == "settlement" else ""
        return Schedule(base.calendar, version.frequency, self.parent.may_have_price, settles, due)

    def may_have_price(self, day: date) -> bool:
        """Under that day's own version, since a market can change or end within a period."""
        if self.version_on(day) and self.imported_on(day):
            return self.calendar(day).is_open(day)
        return self.is_due(day)

    def is_due(self, day: date) -> bool:
        if day not in self._due:
            schedule = self.schedule(day)
            self._due[day] = schedule is not None and schedule.is_due(day)
        return self._due[day]

    def require_due(self, day: date) -> None:
        self.version(day)
        if not self.is_due(day):
            following = self.next_due(day)
            hint = f" Its next day is {following}." if following else ""
            raise Refusal(f"{self.code} is not assessed on {day:%A} {day}.{hint}")

    def due_between(self, first: date, last: date) -> list[date]:
        return [day for day in days(first, last) if self.is_due(day)]

    def next_due(self, day: date) -> date | None:
        """On or after the day; None if the series ends first."""
        return next((each for each in days(day, day + DAY * 100) if self.is_due(each)), None)

    def previous_due(self, day: date) -> date:
        """Before the first version, the day on which it would have been due."""
        for gap in range(1, 101):
            if self.is_due(day - DAY * gap):
                return day - DAY * gap
        version, calendar = self.version(day), self.calendar(day)
        # A series may start in the first days of its calendar.
        calendar = replace(calendar, first_year=min(calendar.first_year, day.year - 1))
        return Schedule(calendar, version.frequency, due=version.due).previous(day)

    def close(self, day: date) -> datetime:
        version = self.nearest_version(day) or self.version(day)
        if self.parent and self.parent.versions and not self.parent.imported_on(day):
            return self.parent.close(day)
        clock = self.clock(day)
        return clock.at(day, version.close_time or clock.closes)

    def hours(self, day: date) -> Hours:
        before = self.previous_due(day)
        earlier = self.clock(before)
        close = self.close(before)
        sheet_end = close if earlier.since_previous_close else earlier.day_end(before)
        return self.clock(day).hours(day, self.close(day), sheet_end)

    def worksheet_day(self, moment: datetime) -> date | None:
        """The assessment day whose worksheet holds an input made at this moment."""
        day = self.next_due(moment.astimezone(self.zone).date())
        if day is not None and moment > self.hours(day).sheet_to:
            return self.next_due(day + DAY)
        return day

    def strip(self, day: date) -> str:
        version = self.nearest_version(day)
        return version.strip if version else ""

    def contracts(self, day: date) -> list[Contract]:
        version = self.nearest_version(day)
        if version is None or not version.strip:
            return [SPOT]
        return strip_on(day, version.strip, self.catalogue.calendars[version.calendar_id])

    def position_of(self, period: str, day: date) -> str:
        try:
            return dict(self.contracts(day)).get(period, "")
        except UncoveredYear:
            return ""

    def contracts_behind(self, day: date) -> frozenset[str]:
        """Those that a derived price rests on: delivered coal has no period, but is of a quarter."""
        if day not in self._behind:
            version, found = self.version_on(day), set[str]()
            is_formula = self.kind == Series.Kind.DERIVED and self.parent is None
            for ref in self.recipe(version).inputs.values() if version and is_formula else ():
                source = self.catalogue[ref.code]
                if source.version_on(day) and (source.strip(day) or source.kind == self.kind):
                    then = day if source.is_due(day) else source.previous_due(day)
                    position = ref.position or source.first_position(then)
                    found |= {c.period for c in source.contracts(then) if c.position == position}
                    found |= source.contracts_behind(then)
            self._behind[day] = frozenset(found - {""})
        return self._behind[day]

    def first_position(self, day: date) -> str:
        return "month-1" if self.kind == Series.Kind.CURVE else first_position(self.strip(day))

    def window(self, day: date) -> Window | None:
        version = self.version(day)
        if version.window in ("", "any"):
            return None
        return window_on(day, version.window, version.window_days)

    def periods(self, day: date) -> list[str]:
        """The delivery months or the contracts in force."""
        if window := self.window(day):
            return window.labels()
        if self.kind == Series.Kind.CURVE:
            return [each.label for each in (*months_after(day), *quarters_after(day))]
        return [contract.period for contract in self.contracts(day) if contract.period]


class Catalogue:
    def __init__(self, proposed: Iterable[Version] = ()) -> None:
        """A proposed version replaces all of its series' own, for trying a change on history."""
        self.stamp = _stamp()
        self.agency = Agency.objects.first() or Agency()
        self.groups: dict[int | None, Group] = {group.pk: group for group in Group.objects.all()}
        self.zone, self.place = ZoneInfo(self.agency.zone), clocks.place_of(self.agency.zone)
        listed = defaultdict(set)
        for calendar_id, day, worked in Holiday.objects.values_list("calendar", "date", "worked"):
            listed[calendar_id, worked].add(day)
        calendars = Calendar.objects.in_bulk()
        self.calendars = {
            row.pk: BusinessCalendar(
                row.code,
                row.first_year,
                row.last_year,
                frozenset(listed[row.pk, False]),
                row.weekend_days,
                frozenset(listed[row.pk, True]),
            )
            for row in calendars.values()
        }
        hours = Clock.objects.in_bulk(field_name="code")
        self.clocks = {code: row.hours() for code, row in hours.items()}
        series = Series.objects.order_by().in_bulk()
        versions = defaultdict(list)
        for version in Version.objects.filter(adopted=True):
            # What was added since the queries above waits for the next reading.
            if version.series_id in series and version.calendar_id in calendars:
                version.series = series[version.series_id]
                version.calendar = calendars[version.calendar_id]
                version.known_clock = hours.get(version.clock)
                versions[version.series_id].append(version)
        versions.update({version.series_id: [version] for version in proposed})
        self.markets = sorted(
            (Market(row, versions[pk], self) for pk, row in series.items()),
            key=lambda market: (
                market.group.order,
                market.group.code,
                market.series.order,
                market.code,
            ),
        )
        self.by_code = {market.code: market for market in self.markets}
        self.by_id = {market.id: market for market in self.markets}

    def __getitem__(self, code: str) -> Market:
        if code in self.by_code:
            return self.by_code[code]
        hint = did_you_mean(code, {folded(known): known for known in self.by_code})
        raise Refusal(f"There is no market or series {code!r}.{hint}")

    def today(self, now: datetime | None = None) -> date:
        """In the agency's own zone."""
        return timezone.localdate(now, self.zone)

    def calendar(self, code: str) -> BusinessCalendar:
        return next(each for each in self.calendars.values() if each.code == code)

    def due_on(self, day: date, kinds: Iterable[str]) -> list[Market]:
        wanted = set(kinds)
        return self.due_among([m for m in self.markets if m.kind in wanted and m.covered], day)

    def due_among(self, markets: Iterable[Market], day: date) -> list[Market]:
        """Less any that could not be worked on, since its strip or its day is past its calendar."""
        near_an_end = any(
            not each.first_year < day.year < each.last_year for each in self.calendars.values()
        )
        if not near_an_end:
            return [market for market in markets if market.is_due(day)]

        def is_workable(market: Market) -> bool:
            return market.is_due(day) and bool(market.contracts(day))

        return self.passing(markets, is_workable, day)

    def passing(self, things: Iterable[T], test: Callable[[T], object], day: date) -> list[T]:
        """One calendar that has run out stops only what is on it. A day that none has is refused."""
        found = []
        for each in things:
            try:
                if test(each):
                    found.append(each)
            except UncoveredYear:
                if not any(calendar.covers(day) for calendar in self.calendars.values()):
                    raise
        return found

    @cached_property
    def by_name(self) -> dict[str, list[Market]]:
        """Folded codes, names and aliases. A name that several series share lists them all."""
        found: dict[str, list[Market]] = defaultdict(list)
        for market in self.markets:
            for name in {folded(name) for name in (market.name, *market.series.aliases)}:
                found[name].append(market)
        codes: dict[str, list[Market]] = defaultdict(list)
        for market in self.markets:
            codes[folded(market.code)].append(market)
        return {**found, **codes}


_cached: Catalogue | None = None


def catalogue() -> Catalogue:
    """One query when nothing has changed."""
    global _cached
    if _cached is None or _cached.stamp != _stamp():
        _cached = Catalogue()
    return _cached


def _stamp() -> object:
    with connection.cursor() as cursor:
        cursor.execute("SELECT value FROM catalogue_stamp")
        return cursor.fetchone()
