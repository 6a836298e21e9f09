"""Small inputs that once published a wrong figure. Each expected value is worked from the rules."""

import pytest

from assessments.ledger.models import NotAssessed
from tests.assessments.wrong_prices.scripts import (
    ARA,
    draft,
    flags,
    left_out,
    play,
    published,
    refusal,
    rows,
    run,
    settle,
)
from tests.support import price

FRIDAY = "2024-03-15"


def test_a_restored_price_revises_the_average_that_went_out_without_it():
    # 110 after 100 is a move of just 10%, which passes; the other three would pull nothing.
    assert play("02") == {}
    assert published(f"{ARA}.avg-week", FRIDAY) == "102.00"
    assert rows(ARA, FRIDAY, "--average week")[0]["value"] == "102.00"
    run("verify --coherence")


def test_a_restored_price_revises_a_settlement_index():
    [why] = play("02b").values()
    assert "would change no price" in why
    assert published("otc-csx-12500.settle-month", "2024-02-23") == "71.00"


def test_a_curve_takes_the_last_whole_strip_and_says_so():
    assert play("03") == {}
    assert published("curve-ara", FRIDAY, "2027-06") == "85.00"
    assert (
        "14 March 2024, the last that are whole"
        in price("curve-ara", FRIDAY, "2024-04").explanation["text"]
    )


@pytest.mark.parametrize(
    ("day", "letter"), [("2024-03-04", "A"), ("2024-03-05", "B"), ("2024-03-06", "C")]
)
def test_one_deal_reported_two_ways_is_flagged_and_then_counts_once(day, letter):
    play("04")
    assert published(ARA, day) is None
    assert flags(day) == {(f"{letter}1", "mismatch"), (f"{letter}2", "mismatch")}
    run(f"rule --reference {letter}2 --same-as {letter}1 --note 'One cargo' --as ed")
    assert (flags(day), left_out(day)) == (set(), {f"{letter}2": "duplicate"})
    assert settle(day) == "100.50"


def test_a_trade_is_tested_on_all_that_its_reports_say():
    assert play("05") == {}
    assert [published(ARA, f"2024-03-0{day}") for day in (4, 5, 6)] == ["100.00"] * 3
    assert settle("2024-03-07") == "100.67"


def test_two_like_cargoes_hours_apart_are_flagged():
    play("05", until=-1)
    assert flags("2024-03-07") == {("S2", "duplicate")}


def test_no_one_company_or_group_sets_a_price_unreviewed():
    play("06")
    assert run(f"export_prices --code {ARA} --code swap-ara").count("\n") == 1
    assert flags("2024-03-04") == {("A1", "far")}
    assert flags("2024-03-05") == {("B1", "far"), ("B1", "outside-range"), ("Q9", "far")}
    assert flags("2024-03-06") == {("Q4", "far")}
    assert {flag for _, flag in flags("2024-03-07")} == {"far"}
    assert (draft("2024-03-07")["value"], draft("2024-03-07")["reviews"][0]) == ("106.67", "pull")
    assert flags("2024-03-08") == {("E1", "affiliates")}
    assert flags("2024-03-04", "swap-ara", "2024-04") == {("Q5", "far"), ("Q6", "far")}
    assert draft("2024-03-04", "swap-ara", "2024-04")["reviews"] == ["pull"]


def test_typing_slips_are_held_until_they_are_mended():
    play("07", until=8)
    codes = ("coking-china-domestic-usd", "joint-ara", "fob-rb-6000")
    assert [published(code, FRIDAY) for code in codes] == [None] * 3
    play("07")
    assert [published(code, FRIDAY) for code in codes] == ["280.90", None, None]


def test_a_spread_waits_for_the_days_power():
    play("08", until=3)
    assert published("spread-pjm-gas-day-ahead", FRIDAY) is None


def test_a_derived_price_follows_an_input_that_is_late_not_assessed_or_withdrawn():
    play("08")
    assert published("spread-pjm-gas-day-ahead", FRIDAY) == "40.00"
    assert published("swap-implied-freight", FRIDAY) is None
    assert NotAssessed.objects.filter(series__code="swap-implied-freight", date=FRIDAY).exists()
    assert rows("cif-japan-6700", FRIDAY)[0]["status"] == "withdrawn"
    run("verify --coherence")


def test_hampton_roads_lies_inside_its_own_range():
    assert play("09") == {}
    found = [rows("fob-hr-6000", day)[0] for day in (FRIDAY, "2024-03-22")]
    assert [(row["low"], row["value"], row["high"]) for row in found] == [
        ("100.00", "102.25", "102.25"),
        ("103.00", "103.50", "103.50"),
    ]


def test_neither_a_years_delivery_nor_a_lower_grade_counts_in_a_spot_price():
    assert play("10") == {}
    keys = (("fob-newc-6000", "2024-10-11"), ("cif-marmara-6000", "2024-12-13"), (ARA, FRIDAY))
    assert [published(*key) for key in keys] == ["140.00", "100.00", "100.00"]


def test_history_on_days_that_were_not_due_enters_no_average():
    assert play("12") == {}
    assert published("fob-newc-6000.avg-month", "2024-02-23") == "115.00"
    assert rows("fob-newc-6000", "2024-02-23", "--average month")[0]["value"] == "115.00"
    assert published("fob-newc-6000", "2024-02-01") == "90.00"


def test_a_curves_spread_is_of_like_quarters():
    assert play("13") == {}
    assert published("curve-prb", "2024-09-27", "2025-Q1") == "21.40"


def test_there_is_no_netback_without_an_input_that_is_due():
    play("14")
    assert published("fob-hr-6000", "2024-04-05") is None
    assert (
        "capp-csx-12000 quarter-1 was not assessed" in draft("2024-04-05", "fob-hr-6000")["cause"]
    )
    assert refusal("sign_off --date 2024-04-05 --market fob-hr-6000 --as ed")
