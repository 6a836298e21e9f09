from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assessments.core.methods import without_each_source
from assessments.core.reading import Reader
from tests.assessments.core.cases import DAY, answer, case, deal, outcome, quote, reasons, recipe

DEALS = (deal(100, 50_000), deal(104, 150_000, "C2"))
QUOTES = (quote("bid", 97), quote("bid", 98, "T2"), quote("offer", 100, "P1"))
SURVEY = (answer(100, "P1"), answer(102, "P2"), answer(None, "C1", buy=98, sell=100))
ALL_DEALS = {"deal_weight": Decimal(100)}
BARGE = {"survey_required": False}


@pytest.mark.parametrize(
    ("inputs", "rules", "rung", "value"),
    [
        (DEALS + QUOTES + SURVEY, {}, "deals+survey", "101.50"),
        (DEALS + SURVEY, {"deal_weight": Decimal(75)}, "deals+survey", "102.25"),
        (QUOTES + SURVEY, {}, "quotes+survey", "99.50"),
        (SURVEY, {}, "survey", "100.00"),
        (SURVEY, {"survey_by_type": False}, "survey", "100.33"),
        (QUOTES[:2] + SURVEY, {}, "survey", "100.00"),
        ((quote("bid", 102), quote("offer", 101, "P1"), *SURVEY), {}, "survey", "100.00"),
        (DEALS + QUOTES, {}, "judgement", None),
        ((), {}, "judgement", None),
        (DEALS + SURVEY, ALL_DEALS, "deals", "103.00"),
        (DEALS, ALL_DEALS, "deals", "103.00"),
        (DEALS + QUOTES, BARGE, "deals", "103.00"),
        (QUOTES, BARGE, "quotes", "99.00"),
        (QUOTES + SURVEY, BARGE, "quotes+survey", "99.50"),
    ],
)
def test_the_blend_takes_the_highest_rung_that_its_inputs_reach(inputs, rules, rung, value):
    found = outcome(*inputs, **rules)
    assert (found.rung, found.value and str(found.value)) == (rung, value)
    assert bool(found.cause) == (value is None)


def test_thirds_that_make_an_exact_half_cent_round_up():
    # The two types' means are 100.00333… and 100.00666…, whose mean is exactly 100.005.
    cents = {"P1": 0, "P2": 0, "P3": 1, "C1": 0, "C2": 1, "C3": 1}
    assert outcome(*(answer(f"100.0{n}", name) for name, n in cents.items())).value == Decimal(
        "100.01"
    )


def test_the_worksheet_names_the_missing_company_types():
    assert outcome(*SURVEY).missing_types == ["trader", "broker"]


def test_a_companys_share_is_its_part_of_the_volume_and_of_the_survey():
    limit = {"concentration_limit": Decimal(50)}
    found = outcome(deal(100), *SURVEY, **limit)
    assert [(each.company, str(each.share)) for each in found.shares] == [
        ("C1", "75.00"),
        ("P1", "12.50"),
        ("P2", "12.50"),
    ]
    assert found.concentrated
    assert not outcome(deal(100, source="T1"), *SURVEY, **limit).concentrated
    assert not outcome(deal(100), *SURVEY).concentrated


def test_the_price_without_each_source():
    without = without_each_source(
        case(deal(110, source="T1"), answer(100, "P1")), recipe(), Reader(DAY, None)
    )
    assert without == {"T1": Decimal("100.00"), "P1": None}


@given(st.permutations(DEALS + QUOTES + SURVEY))
def test_the_order_of_inputs_changes_nothing(inputs):
    assert outcome(*inputs) == outcome(*DEALS, *QUOTES, *SURVEY)


def test_a_range_is_the_best_bid_and_offer_standing_at_the_close():
    replaced = quote("bid", "99.50", time="09:00")
    found = outcome(replaced, *QUOTES, *SURVEY, method="range")
    assert [str(each) for each in (found.low, found.value, found.high)] == [
        "98.00",
        "99.00",
        "100.00",
    ]


def test_without_two_sided_quotes_a_range_is_the_surveys_mean_buy_and_sell():
    answers = answer(None, "T1", buy=98, sell=100), answer(None, "T2", buy=99, sell=102)
    found = outcome(quote("bid", 99), *answers, method="range")
    assert [str(each) for each in (found.low, found.value, found.high, found.rung)] == [
        "98.50",
        "99.75",
        "101.00",
        "survey",
    ]


def marks(*prices):
    return [answer(price, f"B{number}") for number, price in enumerate(prices)]


@pytest.mark.parametrize(("band", "value"), [(2, "60.10"), (3, "60.70")])
def test_the_broker_index_drops_marks_outside_its_band(band, value):
    found = outcome(
        *marks("60.00", "60.20", "60.10", "62.50"), method="broker", consensus_band=Decimal(band)
    )
    assert str(found.value) == value


def test_a_mark_exactly_on_the_band_is_dropped_and_none_left_needs_judgement():
    found = outcome(*marks(98, 102), method="broker", consensus_band=Decimal(2))
    assert (found.rung, found.value) == ("judgement", None)


def test_a_broker_may_opt_out_after_marking_and_only_brokers_count():
    inputs = (
        answer(60, "B1", "10:00"),
        answer(None, "B1", opt_out=True),
        answer(61, "B2"),
        answer(62, "T1"),
    )
    assert reasons(*inputs, method="broker") == ["superseded", "opt-out", "-", "not-used"]
