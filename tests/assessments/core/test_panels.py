"""The trimmed mean, and deals normalised by a formula."""

from decimal import Decimal

import pytest

from assessments.core import normalising
from assessments.core.errors import Refusal
from assessments.core.methods import assess
from assessments.core.reading import Reader
from assessments.core.rules import Recipe, Rules
from assessments.core.trimming import Trim
from tests.assessments.core.cases import DAY, answer, case, deal, outcome, reasons


def fixing(*inputs, trim_percent=15, least=3):
    rules = Rules(method="trimmed", clock="london-day", places=3)
    recipe = Recipe("test", "daily", rules, {}, {"trim_percent": trim_percent, "least": least})
    return assess(case(*inputs), recipe, Reader(DAY, None))


def panel(*prices):
    return [answer(price, f"{'TP'[n == 3]}{n}0") for n, price in enumerate(prices)]


@pytest.mark.parametrize(("answers", "cut"), [(3, 0), (4, 1), (9, 1), (10, 2), (30, 5)])
def test_the_count_to_drop_is_rounded_half_up(answers, cut):
    assert Trim(Decimal(15)).at_each_end(answers) == cut


def test_the_rest_are_averaged_plainly_with_no_consensus_test():
    made = fixing(*panel("-0.05", "-0.02", "-0.01", "0.00", "0.00", "0.02", "0.90"))
    assert str(made.value) == "-0.002"
    assert [each.reason for each in made.verdicts] == ["trimmed", *[""] * 5, "trimmed"]


def test_a_group_has_one_answer_and_a_deal_none():
    made = fixing(answer(1, "T9"), answer(3, "P9"), answer(5, "C1"), deal(100))
    assert (made.value, made.cause) == (None, "Too few answers: 2, and it needs 3")


def test_trimming_every_answer_gives_no_price():
    assert fixing(*panel(1, 2), trim_percent=25, least=2).cause.startswith("Trimming leaves none")


@pytest.mark.parametrize(
    "settings", [{}, {"trim_percent": 50}, {"trim_percent": "nan"}, {"trim": 5}]
)
def test_unsound_trimming_is_refused(settings):
    with pytest.raises(Refusal, match="trim_percent"):
        Trim.of(settings)


NORMALISED = {
    "deal_weight": Decimal(100),
    "heat_value": Decimal(6000),
    "normalise": "price * 6000 / cv + 4 * (sulphur - 0.8)",
    "constants": (("cv", Decimal(6000)), ("sulphur", Decimal("0.8"))),
}


@pytest.mark.parametrize(
    ("terms", "enters"),
    [
        ({}, "90.00"),
        ({"analysis": {"cv": 5400, "sulphur": "1.05"}}, "101.00"),
        ({"analysis": {"cv": 5660}, "cv_basis": "GAR"}, "100.00"),
        ({"analysis": {"cv": 5400}, "price_cv": 5400}, "100.00"),
        ({"price_cv": 5400}, "100.00"),
    ],
)
def test_a_deal_enters_at_its_normalised_price_and_is_scaled_once(terms, enters):
    assert str(outcome(deal(90, **terms), **NORMALISED).value) == enters


def test_a_deal_that_cannot_be_normalised_is_left_out():
    rules = NORMALISED | {"constants": ()}
    deals = [deal(90, analysis={"cv": 6000}), deal(80, 9, "C2", analysis={"cv": 0, "sulphur": 1})]
    assert reasons(*deals, **rules) == ["quality", "quality"]


@pytest.mark.parametrize("formula", ["cv / 60", "price - sulfur", "mean(price, month(0))"])
def test_normalising_takes_a_price_and_qualities_only(formula):
    with pytest.raises(Refusal):
        normalising.check(Rules(normalise=formula))
