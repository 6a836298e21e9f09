"""Whatever is typed, each reader returns the value that was meant or refuses."""

import calendar
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from assessments.intake.reading.dates import in_utc, orders_proved, read_moment
from assessments.intake.reading.deliveries import read_day, read_delivery
from assessments.intake.reading.numbers import read_number

thorough = settings(max_examples=300)
days = st.dates(date(1970, 1, 1), date(2069, 12, 31))
# Each is a thousands mark and a decimal mark.
CONVENTIONS = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\xa0", ","), ("'", ".")]
NUMERIC = {
    "dmy": ["{0:%d/%m/%Y}", "{0.day}.{0.month}.{0.year}", "{0:%d-%m-%y}", "{0:%a %d/%m/%Y}"],
    "mdy": ["{0:%m/%d/%Y}", "{0.month}/{0.day}/{0:%y}", "{0:%m-%d-%Y}"],
}
PLAIN_DATES = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d %B %Y",
    "%d-%b-%y",
    "%b %d, %Y",
    "%A, %B %d, %Y",
]


@thorough
@given(
    st.integers(-(10**9), 10**9),
    st.integers(0, 4),
    st.sampled_from(CONVENTIONS),
    st.sampled_from(["{}", "${}", "{} USD", " {}\xa0", "{} $/t"]),
)
@example(1234, 3, ("", ","), "{}")
@example(1234, 0, (".", ","), "{}")
def test_a_number_is_right_or_is_refused_only_if_it_reads_two_ways(units, places, marks, dress):
    value = Decimal(units).scaleb(-places)
    digits = f"{value:,f}".translate({ord(","): marks[0], ord("."): marks[1]})
    assert read_number(dress.format(digits), marks[1]).value == value
    try:
        assert read_number(dress.format(digits), "").value == value
    except ValueError:
        assert digits[-4] in ".," and len(digits.lstrip("-")) <= 7


@thorough
@given(st.integers(1, 10**9), st.sampled_from([1, 2, 4]), st.sampled_from(CONVENTIONS))
def test_a_number_under_the_other_decimal_mark_is_refused(units, places, marks):
    digits = f"{Decimal(units).scaleb(-places):,f}".translate({44: marks[0], 46: marks[1]})
    with pytest.raises(ValueError, match="out of place"):
        read_number(digits, "," if marks[1] == "." else ".")


@thorough
@given(st.integers(1, 10**7), st.integers(1, 10**7))
def test_a_sum_in_a_spreadsheet_is_the_sum_on_paper(cents, more):
    assert read_number(cents / 100 + more / 100, "").value == Decimal(cents + more) / 100


@thorough
@given(st.text("0123456789.,' -$()²", max_size=10), st.sampled_from(["", ".", ","]))
def test_no_digit_is_ever_lost_or_invented(typed, mark):
    with suppress(ValueError):
        read = f"{read_number(typed, mark).value:f}"
        digits = ["".join(filter(str.isdigit, each)).lstrip("0") for each in (read, typed)]
        assert digits[0] == digits[1]


@pytest.mark.parametrize(
    "typed",
    ["112-113", "112/113", "1.2.3", "12,34.5", "112²", "NaN", "inf", "5m", "USD.50", "1e13"],
)
def test_what_is_not_one_number_is_refused(typed):
    with pytest.raises(ValueError):
        read_number(typed, ".")


@thorough
@given(st.lists(days, min_size=1, max_size=3), st.sampled_from(["dmy", "mdy"]), st.data())
def test_a_column_of_dates_is_right_or_is_refused_only_if_it_reads_two_ways(column, order, data):
    form = data.draw(st.sampled_from(NUMERIC[order]))
    cells = [form.format(day) for day in column]
    proved = orders_proved(cells)
    assert proved == ({order} if any(day.day > 12 for day in column) else set())
    for day, cell in zip(column, cells, strict=True):
        assert read_day(cell, order) == day
        if proved or day.day == day.month:
            assert read_day(cell, min(proved, default="")) == day
        else:
            with pytest.raises(ValueError, match="nothing in the column settles it"):
                read_day(cell, "")


@thorough
@given(days, st.sampled_from(PLAIN_DATES), st.sampled_from(["", "dmy", "mdy"]))
def test_a_date_that_names_its_parts_needs_no_order(day, form, order):
    assert read_day(day.strftime(form), order) == day
    assert read_day(float((day - date(1899, 12, 30)).days), order) == day
    assert read_day(f"{day:%YM%m}", order) == day.replace(day=1)


@thorough
@given(
    st.datetimes(datetime(1990, 1, 1), datetime(2060, 1, 1)),
    st.sampled_from(PLAIN_DATES),
    st.sampled_from(["%H:%M:%S", "%I:%M:%S %p"]),
    st.integers(-24, 28),
)
def test_a_time_keeps_its_instant(moment, day_form, clock_form, half_hours):
    moment = moment.replace(microsecond=0, fold=0)
    assert read_moment(moment.strftime(f"{day_form} {clock_form}"), "") == moment
    zoned = moment.replace(tzinfo=timezone(timedelta(minutes=30 * half_hours)))
    assert read_moment(zoned.strftime(f"{day_form} {clock_form} %z"), "") == zoned


@thorough
@given(st.sampled_from([date(2024, 3, 31), date(2024, 10, 27)]), st.integers(0, 239))
def test_only_the_hour_that_londons_clocks_skip_or_repeat_is_refused(day, minutes):
    local = datetime(day.year, day.month, day.day) + timedelta(minutes=minutes)
    if local.hour == 1:
        with pytest.raises(ValueError, match="forward" if day.month == 3 else "came twice"):
            in_utc(local, ZoneInfo("Europe/London"))
    else:
        summer = (local.hour > 1) == (day.month == 3)
        expected = local.replace(tzinfo=UTC) - timedelta(hours=summer)
        assert in_utc(local, ZoneInfo("Europe/London")) == expected


@thorough
@given(days)
def test_a_delivery_is_the_period_that_was_written(day):
    quarter, month = (day.month + 2) // 3, f"{day:%Y-%m}"
    for form in ("%b-%y", "%B %Y", "%b%y", "%b '%y", "%Y-%m", "%m/%Y", "%YM%m", "%Y%m", "%Y-%m-01"):
        assert read_delivery(day.strftime(form)).label == month
    for form in ("Q{} %y", "{}Q%y", "Q{}-%Y", "%Y-Q{}", "%YQ{}"):
        assert read_delivery(day.strftime(form.format(quarter))).label == f"{day.year}-Q{quarter}"
    for form in ("Cal %y", "CAL-%Y", "CY%y", "%Y"):
        assert read_delivery(day.strftime(form)).label == str(day.year)
    laycan = read_delivery(f"{day}/{day + timedelta(days=9)}")
    assert (laycan.first, (laycan.last - laycan.first).days) == (day, 9)


@thorough
@given(st.integers(1, 12), st.integers(20, 28), st.integers(2020, 2028))
def test_a_month_that_excel_took_for_a_day_is_right_or_is_refused(month, year, typed_in):
    made = date(typed_in, month, year)
    if typed_in == 2000 + year:
        assert read_delivery(made).label == f"{typed_in}-{month:02}"
    else:
        with pytest.raises(ValueError, match=f"Excel made of {calendar.month_abbr[month]}-{year}"):
            read_delivery(made)


@pytest.mark.parametrize("cell", ["Mar 11", "2024.1", 2024.1, "2024-02-30", "2024", "13/13/2024"])
def test_what_is_not_one_day_is_refused(cell):
    with pytest.raises(ValueError):
        read_day(cell, "dmy")


@pytest.mark.parametrize(
    "cell", ["Apr", "Q5 24", "2024-13", "2024.1", 2024.1, "15-1 Apr 24", "24-Apr"]
)
def test_what_is_not_one_delivery_is_refused(cell):
    with pytest.raises(ValueError):
        read_delivery(cell)
