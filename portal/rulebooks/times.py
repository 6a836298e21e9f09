"""Bring calendars and clocks into line with a rulebook, short of changing a day that is priced."""

from datetime import date
from itertools import count

from django.utils import timezone

from assessments.catalogue import times
from assessments.catalogue.models import Calendar, Clock, Holiday
from portal.rulebooks.fields import Change, changes
from portal.rulebooks.plans import ADD, CHANGE, KEEP, Plan
from portal.rulebooks.reading import CALENDAR_KEYS, CLOCK_KEYS, Rulebook, WantedCalendar

_KEYS = (*CALENDAR_KEYS, "first_year", "last_year")
_INSTEAD = "Give the new one another code and move its series to it, which becomes a proposal."


def load_calendars(book: Rulebook, plan: Plan) -> None:
    stored = Calendar.objects.in_bulk(field_name="code")
    for code, wanted in book.calendars.items():
        row, subject = wanted.row, f"calendar {code}"
        if code not in stored:
            row.save()
            _list(wanted, {*wanted.closed, *wanted.worked})
            years = f"{row.first_year} to {row.last_year}"
            plan.add(ADD, subject, note=f"{years}; closures: {len(wanted.closed):,}")
        elif wanted.sound:
            _change_calendar(book, plan, stored[code], wanted)
        if row.last_year < timezone.now().year:
            plan.add(KEEP, subject, note=f"It ends in {row.last_year}; no later day can be priced")


def _change_calendar(book: Rulebook, plan: Plan, old: Calendar, wanted: WantedCalendar) -> None:
    row, subject = wanted.row, f"Calendar {old.code}"
    was = dict(old.holidays.values_list("date", "worked"))
    now = dict.fromkeys(wanted.closed, False) | dict.fromkeys(wanted.worked, True)
    moved = {day for day in was.keys() | now.keys() if was.get(day) != now.get(day)}
    if not (made := changes(old, row, _KEYS)) and not moved:
        return
    if priced := times.last_priced(old):
        had = range(old.first_year, old.last_year + 1)
        past = sorted(day for day in moved if day <= priced and day.year in had)
        fault = ""
        if changes(old, row, times.SETTLED_IN_A_CALENDAR):
            fault = f"It has prices, so its weekend is fixed. {_INSTEAD}"
        elif row.first_year > old.first_year or row.last_year < priced.year:
            fault = f"It has prices, so it must cover {old.first_year} to {priced.year}."
        elif past:
            fault = (
                f"It has prices up to {priced}, and this would open or close {_some(past)}. Keep "
                "them as they are with `closed` and `open`, or have two editors change them under Holidays."
            )
        if fault:
            book.faults.add(wanted.entry.line, subject, fault)
            return
    row.pk = old.pk
    row.save()
    old.holidays.filter(date__in=moved).delete()
    _list(wanted, moved & now.keys())
    shut = {day for day in moved if now.get(day) is False or was.get(day)}
    days: list[Change] = [(_some(sorted(shut)), "open", "closed")] * bool(shut)
    days += [(_some(sorted(moved - shut)), "closed", "open")] * bool(moved - shut)
    plan.add(CHANGE, f"calendar {old.code}", made + days)


def _list(wanted: WantedCalendar, days: set[date]) -> None:
    Holiday.objects.bulk_create(
        Holiday(
            calendar=wanted.row,
            date=day,
            name=wanted.closed.get(day, "Worked"),
            worked=day in wanted.worked,
        )
        for day in sorted(days)
    )


def _some(days: list[date]) -> str:
    return ", ".join(map(str, days[:20])) + f" and {len(days) - 20} more" * (len(days) > 20)


def load_clocks(book: Rulebook, plan: Plan) -> None:
    stored = Clock.objects.in_bulk(field_name="code")
    for code, (row, _) in book.clocks.items():
        if (old := stored.get(code)) is None:
            row.save()
            plan.add(ADD, f"clock {code}", note=row.hours().description)
        elif made := changes(old, row, CLOCK_KEYS):
            if times.last_priced(old):
                _succeed(book, plan, row, made)
                continue
            row.pk, row.number = old.pk, old.number
            row.save()
            plan.add(CHANGE, f"clock {code}", made)


def _succeed(book: Rulebook, plan: Plan, row: Clock, made: list[Change]) -> None:
    """Prices replay on the old hours, so the new ones get a clock of their own: kolkata-2."""
    code, stored = row.code, Clock.objects.in_bulk(field_name="code")
    for number in count(2):
        row.code = f"{code[:45]}-{number}"
        given = book.clocks[row.code][0] if row.code in book.clocks else None
        if given is None and row.code not in stored:
            row.save()
            note = f"{code} has prices, so this has its new hours, and its series move by proposal"
            plan.add(ADD, f"clock {row.code}", made, note)
            break
        taken = filter(None, (stored.get(row.code), given))
        if not any(changes(each, row, CLOCK_KEYS) for each in taken):
            break
    book.successors[code], row.code = row.code, code
