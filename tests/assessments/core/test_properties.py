"""What must hold of any worksheet. Prices and times come from short lists, so that reports collide."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from assessments.core import safeguards
from assessments.core.evidence import Evidence
from assessments.core.inputs import Background
from assessments.core.methods import assess
from assessments.core.reading import Reader
from assessments.core.rules import Limit
from tests.assessments.core.cases import DAY, answer, at, case, deal, quote, recipe

MARKET = {
    "heat_value": Decimal(6000),
    "min_size": Decimal(50_000),
    "limits": (Limit("cv", Decimal(5850)), Limit("sulphur", None, Decimal(1))),
}
METHODS = [
    {},
    {"survey_by_type": False},
    {"deal_weight": Decimal(100)},
    {"method": "range"},
    {"method": "broker"},
]
GROUP = ["P9", "C9", "B9"]
OTHERS = ["P1", "C1", "T1", "B1", "B2"]
one_of = st.sampled_from


def inputs_from(sources, prices):
    common = {
        "source": one_of(sources),
        "time": one_of(["08:20", "10:00", "10:00", "10:50", "11:40", "16:00"]),
    }
    deals = st.builds(
        deal,
        prices,
        one_of([50_000, 50_000, 55_000, 20_000]),
        buyer=one_of(["C1", "C1", "C9", None]),
        seller=one_of(["P1", "P1", "P9"]),
        delivery=one_of(["2024-04", "2024-04", "2024-Q2"]),
        analysis=one_of([{}, {}, {"sulphur": 0.8}, {"sulphur": 1.8}]),
        price_cv=one_of([None, None, None, 5900]),
        deal_kind=one_of(["physical", "physical", "physical", "swap"]),
        verified=st.booleans(),
        excluded=one_of([False] * 7 + [True]),
        **common,
    )
    quotes = st.builds(quote, one_of(["bid", "offer"]), prices, **common)
    return st.lists(deals | deals | quotes | st.builds(answer, prices, **common), max_size=9)


def assessed(items, rules, last=None):
    background = Background(last_prices={} if last is None else {"": Decimal(last)})
    made, terms = case(*items, background=background), recipe(**MARKET, **rules)
    evidence = Evidence(outcome=assess(made, terms, Reader(DAY, None)), case=made)
    return evidence.outcome, safeguards.reviews(evidence, terms, None)


@settings(max_examples=250)
@given(inputs_from(GROUP + OTHERS, one_of([100, 100, 102, 110])), one_of(METHODS), st.randoms())
def test_the_order_and_arrival_of_reports_change_no_price(items, rules, chance):
    # A company's second word in one moment replaces its first, which is the one use of order.
    said = {(x.id if x.kind == "deal" else x.source.id, x.side, x.occurred_at): x for x in items}
    items = list(said.values())
    shuffled = [
        replace(
            item,
            id=number,
            sequence=number,
            received_at=chance.choice([item.occurred_at, at("17:59")]),
        )
        for number, item in enumerate(chance.sample(items, len(items)), 1)
    ]
    (first, first_reviews), (second, second_reviews) = (
        assessed(items, rules),
        assessed(shuffled, rules),
    )
    assert (first.value, first.low, first.high) == (second.value, second.low, second.high)
    assert bool(first.open_flags) == bool(second.open_flags)
    assert [each.name for each in first_reviews] == [each.name for each in second_reviews]


@settings(max_examples=250)
@given(
    inputs_from(OTHERS, one_of([99, 100, 101])),
    inputs_from(GROUP, one_of([1, 94, 97, 100, 103, 104, 106, 108, 200, 1004])),
    one_of(METHODS),
)
def test_whatever_one_group_sends_the_price_stays_in_the_band_or_needs_a_review(
    honest, sent, rules
):
    sent = [replace(item, excluded=False) for item in sent]
    without, _ = assessed(honest, rules, last=100)
    outcome, reviews = assessed(honest + sent, rules, last=100)
    level = without.value or Decimal(100)
    if outcome.value is not None and sent and abs(outcome.value - level) > level * Decimal("0.03"):
        assert "pull" in [each.name for each in reviews]


@pytest.mark.parametrize(
    ("price", "value", "raised"),
    [
        (200, "150.00", ["far", "pull", "move"]),
        (108, "104.00", ["pull"]),
        (105, "102.50", []),
        (106, "103.00", []),
    ],
)
def test_one_deal_beside_four_answers_at_100(price, value, raised):
    outcome, reviews = assessed(
        [deal(price, source="T2"), *(answer(100, x) for x in OTHERS[:4])], {}, 100
    )
    assert str(outcome.value) == value
    assert [each.flag for each in outcome.flags] + [each.name for each in reviews] == raised


def test_a_blank_band_turns_its_safeguard_off():
    off = dict.fromkeys(("far_band", "pull_band", "move_band", "outlier_band"))
    outcome, reviews = assessed(
        [deal(200), deal(100), deal(100), answer(100), answer(100, "P1")], off, 100
    )
    assert (outcome.flags, reviews) == ([], [])


def test_a_lone_source_is_held_against_the_last_price():
    assert [each.name for each in assessed([answer(104)], {}, last=100)[1]] == ["pull"]
    assert [each.flag for each in assessed([answer(116)], {}, last=100)[0].flags] == ["far"]
    assert assessed([answer(116)], {})[1] == []


def test_a_groups_companies_are_one_answer_under_the_type_of_the_latest():
    nines = answer(102, "P9", "15:00"), answer(104, "C9", "16:00")
    # Consumers (100 + 103) / 2, and producers 98.
    assert str(assessed([*nines, answer(100, "C1"), answer(98, "P1")], {})[0].value) == "99.75"


def test_a_group_with_most_of_the_inputs_needs_a_concentration_review():
    quotes = [quote("bid", 99, "T2", delivery=month) for month in ("2024-04", "2024-05", "2024-06")]
    inputs, rules = (
        [*quotes, answer(100, "P1"), answer(100, "C1")],
        {"concentration_limit": Decimal(50)},
    )
    assert [each.detail for each in assessed(inputs, rules)[1]] == [
        "T2 gave 3 of the 5 inputs that count."
    ]
    assert assessed(inputs[1:], rules)[1] == []


def test_the_first_edition_still_counts_reports_and_companies():
    reports = (
        deal(110, buyer="C1", seller="P1"),
        deal(110, source="P1", time="12:01", buyer="C1", seller="P1", analysis={"sulphur": 1.8}),
    )
    assert [str(assessed([*reports, answer(100)], {"edition": n})[0].value) for n in (1, 2)] == [
        "105.00",
        "100.00",
    ]
    answers = [answer(100), answer(103, "T9"), answer(103, "P9")]
    plain = {"survey_by_type": False}
    assert [str(assessed(answers, plain | {"edition": n})[0].value) for n in (1, 2)] == [
        "102.00",
        "101.50",
    ]
