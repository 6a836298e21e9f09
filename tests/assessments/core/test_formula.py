import random
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from assessments.core.errors import Refusal
from assessments.core.formula import Mistake, NoValue, Term, parse
from assessments.core.money import rounded
from assessments.core.periods import Period

DAY = date(2024, 4, 17)
CONTRACT = (
    "min(max(0.5 * mean(a, month(-1)) + 0.5 * mean(b, month(-1)) - 1.50, 90), 130)"
    " * cv / 6000 - 4 * max(sulphur - 0.8, 0)"
)


class Averages:
    def __init__(self, **values):
        self.values, self.spans = values, []

    def price(self, name):
        return Term(Decimal(self.values[name]))

    previous = price

    def mean(self, name, span):
        self.spans.append(span.label)
        return self.price(name)

    def week(self, name, day):
        return Period(day - timedelta(day.weekday()), day + timedelta(6 - day.weekday()))

    def days(self, name, day, first, last):
        return Period(day + timedelta(first), day + timedelta(last))


def test_the_worked_contract_gives_100_96():
    prices = Averages(a="110.23", b="101.10")
    worked = parse(CONTRACT).work(DAY, {"cv": Decimal(5850), "sulphur": Decimal("0.95")}, prices)
    assert rounded(worked.value) == Decimal("100.96")
    assert prices.spans == ["2024-03", "2024-03"]
    assert worked.figures == (
        "min(max(0.5 × 110.23 + 0.5 × 101.10 − 1.50, 90), 130) × 5850 / 6000 − 4 × max(0.95 − 0.8, 0)"
    )
    assert [text for text, _ in worked.terms] == ["mean(a, month(-1))", "mean(b, month(-1))"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3", 7),
        ("10 - 3 - 2", 5),
        ("12 / 3 / 2", 2),
        ("-2 * -(3 + 1)", 8),
        ("1 / 3 * 3", 1),
        ("6 × 2 − 1", 11),
        ("round(2.345, 2) + round(-0.5, 0)", Fraction("1.35")),
        ("abs(-4) + min(3, 1, 2) + max(.5, 0)", Fraction("5.5")),
        ("when(0.1 + 0.2 == 0.3, 1, 2)", 1),
        ("when(1 > 2 and 1 > 2 or 2 >= 2, 1, 2)", 1),
        ("when(1 > 2 and (1 > 2 or 2 <= 2), 1, 2)", 2),
        ("when(0 > 0, 1 / 0, 5)", 5),
        ("when(0 > 0 and 1 / 0 > 1, 4, 5)", 5),
        ("+".join(["1"] * 1000), 1000),
    ],
    ids=lambda each: str(each)[:40],
)
def test_arithmetic_is_exact_and_in_the_usual_order(text, value):
    assert parse(text).work(DAY, {}).value == value


@pytest.mark.parametrize(
    ("period", "label"),
    [
        ('"2010"', "2010"),
        ('"2024-Q2"', "2024-Q2"),
        ('"2024-04-01/2024-04-15"', "2024-04-01/2024-04-15"),
        ("month(-4)", "2023-12"),
        ("quarter(+1)", "2024-Q3"),
        ("week(-1)", "2024-04-08/2024-04-14"),
        ("days(-2, 1)", "2024-04-15/2024-04-18"),
    ],
)
def test_a_period_is_counted_from_the_day(period, label):
    prices = Averages(a="1")
    parse(f"mean(a, {period})").work(DAY, {}, prices)
    assert prices.spans == [label]


def test_dividing_by_zero_names_the_divisor():
    with pytest.raises(NoValue, match=r"divides by zero: \(a - 2\) is 0"):
        parse("1 / (a - 2)").work(DAY, {}, Averages(a="2"))


@pytest.mark.parametrize(
    ("text", "marked", "problem"),
    [
        ("", "", "empty"),
        ("a + * 2", "*", "A number, a name"),
        ("2 * (a + 1", "(", "never closed"),
        ("a + 1)", ")", "closes nothing"),
        ("2 a", "a", "is missing"),
        ("a / 6,322", ",", "no commas"),
        ("a * 5%", "%", "0.05"),
        ("a ** 2", "*", "A number, a name"),
        ("a.real", ".", "no meaning"),
        ("sqrt(a)", "sqrt", "no function sqrt"),
        ("(a > 1) * 2", "(a > 1)", "not a figure"),
        ("when(a, 1, 2)", "a", "A test is needed"),
        ("when(1 < a < 3, 1, 2)", "<", "two at a time"),
        ("round(a)", "round(a)", "round(x, places)"),
        ("round(a, 99)", "99", "0 to 12"),
        ("mean(a, 2010)", "2010", "Give a period"),
        ('mean(a, "2024-13")', '"2024-13"', "no period"),
        ("mean(a + 1, month(0))", "a", "one input"),
        ("mean(a, days(0, -3))", "days", "earlier day first"),
        ("mean(a, month(-999))", "999", "-120 to 120"),
        ('mean(a, "2000-01-01/2020-01-01")', 'mean(a, "2000-01-01/2020-01-01")', "five years"),
        (" + ".join(['mean(a, "2010")'] * 21), 'mean(a, "2010")', "twenty years"),
        ("(" * 31 + "1" + ")" * 31, "(", "30 deep"),
        ("1" + " " * 2000, " ", "2,000 characters"),
        ("a + sulfur", "sulfur", "sulphur"),
        ("previous(sulphur)", "previous(sulphur)", "not an input series"),
    ],
    ids=lambda each: each[:30],
)
def test_a_mistake_is_pointed_at(text, marked, problem):
    with pytest.raises(Mistake) as raised:
        parse(text).check(["a"], ["sulphur"])
    assert text[raised.value.start : raised.value.end] == marked
    assert problem in raised.value.problem
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize(
    ("inputs", "constants"), [(["a"], ["a"]), (["a", "fob-1"], []), (["a"], ["min"])]
)
def test_a_name_that_cannot_be_told_apart_is_refused(inputs, constants):
    with pytest.raises(Refusal):
        parse("a").check(inputs, constants)


def test_it_is_said_in_words():
    formula = parse("max(mean(a, month(-1)) - 1.50, 90) * cv / 6000")
    assert formula.words({"a": "ARA"}) == (
        "(the higher of (the mean of ARA over the month before less 1.50) and 90)"
        " times cv divided by 6000"
    )


def test_any_text_gives_a_figure_or_a_refusal():
    chance, worked = random.Random(16), 0
    pieces = [*"a1a1+-*/(),<", "0", "min(", "when(", "mean(a,", "month(", '"2010"', " and ", "é"]
    for _ in range(5000):
        try:
            formula = parse("".join(chance.choices(pieces, k=chance.randint(1, 7))))
            formula.check(["a"], [])
            assert formula.words({}) and formula.work(DAY, {}, Averages(a="2")).figures
            worked += 1
        except (Refusal, NoValue):
            pass
    assert worked > 100
