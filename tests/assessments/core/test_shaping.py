from datetime import date
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from assessments.core.calendars import BusinessCalendar
from assessments.core.correlation import NoFit, r_squared
from assessments.core.derived.curve_links import months_after
from assessments.core.money import mean, rounded
from assessments.core.periods import period_of
from assessments.core.rolls import SHAPES, strip_on
from assessments.core.shaping import Priced, extend, shape
from tests.support import public_file

DECEMBER = date(2023, 12, 15)


def shaped(prices, day=DECEMBER):
    made = shape(
        {
            period_of(label): Priced(Fraction(value), "shaped", "")
            for label, value in prices.items()
        },
        day,
    )
    months = extend(made.months, months_after(day))
    return {
        month.label: (str(rounded(each.value)), each.label) for month, each in months.items()
    }, made.gaps


def test_the_free_months_of_a_contract_keep_its_mean():
    months, _ = shaped({"2024-01": 103, "2024-Q1": 101})
    assert [months[f"2024-0{n}"][0] for n in (1, 2, 3)] == ["103.00", "100.00", "100.00"]
    months, _ = shaped({"2024-Q1": 106, "2024": 104})
    assert {months[f"2024-{n:02}"] for n in range(4, 13)} == {("103.33", "shaped")}


def test_finer_prices_that_fill_a_contract_win_and_the_gap_is_said():
    months, gaps = shaped({"2024-01": 100, "2024-02": 100, "2024-03": 100, "2024-Q1": 101})
    assert months["2024-03"][0] == "100.00"
    assert "Q1 2024 is 101.00, but its parts give 100.00" in gaps[0]


def test_gaps_are_interpolated_ends_are_flat_and_a_running_contract_is_not_used():
    months, _ = shaped({"2023-Q4": 999, "2024-02": 100, "2024-05": 106})
    assert [months[f"2024-0{n}"] for n in (1, 3, 4, 6)] == [
        ("100.00", "extrapolated"),
        ("102.00", "interpolated"),
        ("104.00", "interpolated"),
        ("106.00", "extrapolated"),
    ]
    assert len(months) == 60


@given(
    st.dates(date(2012, 1, 1), date(2035, 12, 31)),
    st.sampled_from(sorted(SHAPES)),
    st.lists(st.integers(500, 40_000), min_size=60, max_size=60),
)
def test_any_consistent_strip_is_recovered_from_its_months_to_within_rounding(day, rule, cents):
    true = dict(zip(months_after(day), (Fraction(each, 100) for each in cents), strict=True))
    contracts = (
        period_of(each.period)
        for each in strip_on(day, rule, BusinessCalendar("x", 2000, 2050, frozenset()))
    )
    strip = {
        each.label: mean(true[month] for month in each.months())
        for each in contracts
        if each.first > day
    }
    months, gaps = shaped(strip, day)
    assert gaps == []
    for label, value in strip.items():
        recovered = mean(Decimal(months[month.label][0]) for month in period_of(label).months())
        assert abs(recovered - value) <= Fraction(1, 200)


def test_r_squared_agrees_with_numpy_on_two_real_coal_series():
    rows = (
        CalamineWorkbook.from_path(public_file("worldbank_pink_sheet.xlsx"))
        .get_sheet_by_name("Monthly Prices")
        .to_python()
    )
    pairs = [row[5:7] for row in rows if all(isinstance(cell, float) for cell in row[5:7])]
    assert len(pairs) == 491
    for span in (pairs, *(pairs[start : start + 36] for start in range(0, 450, 36))):
        xs, ys = zip(*span, strict=True)
        ours = r_squared([Decimal(x) for x in xs], [Decimal(y) for y in ys], 26)
        assert float(ours) == pytest.approx(numpy.corrcoef(xs, ys)[0, 1] ** 2, abs=1e-12)


@pytest.mark.parametrize(
    ("xs", "cause"), [(range(25), "only 25 shared dates"), ([5] * 26, "has not moved")]
)
def test_too_little_history_or_a_constant_price_is_a_named_cause(xs, cause):
    with pytest.raises(NoFit, match=cause):
        r_squared([Decimal(x) for x in xs], [Decimal(n) for n in range(len(xs))], 26)
