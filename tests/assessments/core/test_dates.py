"""Calendars, clocks, windows and strips. Every expected date is from the methodology."""

import json
from datetime import UTC, date, datetime
from itertools import pairwise

import pytest

from assessments.catalogue.markets import catalogue
from assessments.core.calendars import DAY, UncoveredYear, days
from assessments.core.periods import Period, period_of
from assessments.core.rolls import SHAPES, strip_on
from assessments.core.windows import window_on
from tests.support import command, day, market, public_file

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("rule", "when", "months"),
    [
        ("fifteenth", "2024-03-14", "2024-04 2024-05"),
        ("fifteenth", "2024-03-15", "2024-04 2024-05 2024-06"),
        ("two-month", "2015-07-31", "2015-08 2015-09"),
        ("two-month", "2015-08-03", "2015-09 2015-10"),
        ("two-month", "2015-11-27", "2015-12 2016-01"),
        ("two-month", "2015-11-30", "2016-01 2016-02"),
        ("current-month", "2024-02-29", "2024-02"),
    ],
)
def test_a_window_holds_the_stated_months(rule, when, months):
    assert window_on(day(when), rule).labels() == months.split()


@pytest.mark.parametrize(
    ("delivery", "admitted"),
    [
        ("2024-03-01/2024-03-14", False),
        ("2024-03-01/2024-03-15", True),
        ("2024-04-04/2024-05-30", True),
        ("2024-04-05/2024-04-10", False),
    ],
)
def test_a_cargo_must_start_within_the_days_and_not_have_ended(delivery, admitted):
    assert window_on(date(2024, 3, 15), "days", 20).admits(period_of(delivery)) is admitted


@pytest.mark.parametrize(
    ("code", "when", "contracts"),
    [
        ("otc-csx-12500", "2024-01-25", "2024-02 2024-03 2024-Q2 2024-Q3 2024-Q4 2025 2026 2027"),
        ("otc-csx-12500", "2024-01-26", "2024-03 2024-04 2024-Q2 2024-Q3 2024-Q4 2025 2026 2027"),
        ("otc-csx-12500", "2024-12-26", "2025-02 2025-03 2025-Q2 2025-Q3 2025-Q4 2026 2027 2028"),
        ("otc-csx-12500", "2012-03-30", "2012-04 2012-05 2012-Q2 2012-Q3 2012-Q4 2013 2014"),
        ("otc-csx-12500", "2012-04-02", "2012-05 2012-06 2012-Q3 2012-Q4 2013-Q1 2013 2014"),
        ("prb-8800", "2024-03-28", "2024-Q2 2024-Q3 2024-Q4 2025 2026"),
        ("prb-8800", "2024-04-05", "2024-Q3 2024-Q4 2025-Q1 2025 2026"),
        ("swap-ara", "2012-04-30", "2012-05 2012-Q2 2012-Q3 2012-Q4 2013-Q1 2013 2014 2015"),
        ("swap-ara", "2012-05-01", "2012-06 2012-Q3 2012-Q4 2013-Q1 2013-Q2 2013 2014 2015"),
        ("broker-prb-8800", "2024-01-23", "2024-02 2024-Q2"),
        ("broker-prb-8800", "2024-01-24", "2024-03 2024-Q2"),
        ("cif-ara-6000", "2024-03-15", "2024-04 2024-05 2024-06"),
    ],
)
def test_periods_prints_the_stated_contracts(code, when, contracts):
    assert command("periods", "--market", code, "--date", when)[0].split() == contracts.split()


@pytest.mark.parametrize("calendar", ["london", "us"])
@pytest.mark.parametrize("rule", SHAPES)
def test_every_strip_has_no_gap_and_rolls_once_a_period_from_2012_to_2035(rule, calendar):
    calendar = catalogue().calendar(calendar)
    open_days = filter(calendar.is_open, days(date(2012, 1, 1), date(2035, 12, 31)))
    strips = [(each, strip_on(each, rule, calendar)) for each in open_days]
    for length, count, a_year in zip(
        ("month", "quarter", "year"), SHAPES[rule], (12, 4, 1), strict=True
    ):
        firsts = []
        for when, strip in strips:
            run = [period_of(each.period) for each in strip if each.position.startswith(length)]
            assert len(run) == count
            assert all(a.last + DAY == b.first for a, b in pairwise(run))
            assert all(each.length == length and each.last > when for each in run)
            firsts += [(when, run[0])] if run else []
        rolls = [(when, old, new) for (_, old), (when, new) in pairwise(firsts) if old != new]
        assert all(old.last + DAY == new.first for _, old, new in rolls)
        # One roll in each period of 24 years, give or take one at the ends.
        assert not count or abs(len(rolls) - 24 * a_year) <= 1
        months_between = 12 // a_year
        for (earlier, *_), (later, *_) in pairwise(rolls):
            assert abs((later - earlier).days - months_between * 30.44) < 12


def test_the_london_calendar_agrees_with_gov_uk_on_every_weekday():
    events = json.loads(public_file("govuk_bank_holidays.json").read_text())["england-and-wales"]
    holidays = {day(event["date"]) for event in events["events"]}
    london = catalogue().calendar("london")
    weekdays = [each for each in days(date(2012, 1, 1), date(2028, 12, 31)) if each.weekday() < 5]
    assert {each for each in weekdays if not london.is_open(each)} == holidays & set(weekdays)


def test_a_year_outside_the_calendar_is_an_error():
    with pytest.raises(UncoveredYear, match="2010 to 2040, not 2041"):
        market("cif-ara-6000").is_due(date(2041, 3, 1))


@pytest.mark.parametrize(
    ("code", "span", "due"),
    [
        ("fob-newc-6000", "2024-03-25/2024-04-07", "2024-03-28 2024-04-05"),
        ("prb-8800", "2020-06-29/2020-07-05", "2020-07-02"),
        ("rail-prb-tva", "2024-Q1", "2024-01-31 2024-02-29 2024-03-28"),
        ("fob-bolivar", "2023-12-28/2024-01-07", "2023-12-28 2023-12-29 2024-01-05"),
        ("fob-bolivar.avg-week", "2023-12-25/2024-01-14", "2023-12-29"),
        ("fob-newc-6000.avg-month", "2024-01", "2024-01-26"),
        ("joint-ara.avg-month", "2024-01", "2024-01-26"),
        ("otc-csx-12500.settle-month", "2024-05", "2024-05-24"),
        ("broker-csx-12500.settle-month", "2024-01", "2024-01-24"),
    ],
)
def test_a_series_is_due_on_the_stated_days(code, span, due):
    period = period_of(span)
    assert market(code).due_between(period.first, period.last) == [
        day(each) for each in due.split()
    ]


@pytest.mark.parametrize(
    ("code", "when", "utc"),
    [
        ("cif-ara-6000", "2024-03-28", 18),
        ("cif-ara-6000", "2024-04-02", 17),
        ("swap-ara", "2024-07-01", 16),
        ("otc-prb-8800", "2024-03-08", 21),
        ("otc-prb-8800", "2024-03-11", 20),
        ("otc-prb-8800", "2023-12-29", 22),
        ("broker-prb-8800", "2024-01-02", 21),
    ],
)
def test_a_close_follows_summer_time_and_the_version(code, when, utc):
    assert market(code).close(day(when)) == datetime.fromisoformat(f"{when}T{utc}:00+00:00")


@pytest.mark.parametrize("code", ["cif-ara-6000", "fob-newc-6000", "otc-prb-8800", "fob-bolivar"])
def test_one_worksheet_ends_where_the_next_begins(code):
    due = market(code).due_between(date(2023, 10, 1), date(2024, 4, 30))
    for earlier, later in pairwise(map(market(code).hours, due)):
        assert (later.sheet_from - earlier.sheet_to).total_seconds() == 1e-6


def test_an_input_after_a_weekly_close_belongs_to_the_next_week():
    weekly = market("fob-newc-6000")
    assert weekly.worksheet_day(datetime(2024, 3, 15, 18, tzinfo=UTC)) == date(2024, 3, 15)
    assert weekly.worksheet_day(datetime(2024, 3, 15, 18, 1, tzinfo=UTC)) == date(2024, 3, 22)


def test_a_run_of_days_that_is_a_whole_month_is_that_month():
    assert Period(date(2024, 4, 1), date(2024, 4, 30)).label == "2024-04"
