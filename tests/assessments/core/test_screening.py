from datetime import UTC
from decimal import Decimal

import pytest
from msgspec.structs import replace

from assessments.core.flags import two_way_deals
from assessments.core.inputs import Adjustment, Background
from assessments.core.money import rounded
from assessments.core.quality import convert_heat
from assessments.core.rules import Limit, Rules
from assessments.core.units import per_mmbtu, so2_per_mmbtu
from tests.assessments.core.cases import answer, deal, flags, outcome, party, quote, reasons

MARKET = {
    "bases": ("cif", "des"),
    "min_size": Decimal(50_000),
    "max_size": Decimal(150_000),
    "heat_value": Decimal(6000),
    "limits": (Limit("cv", Decimal(5850)), Limit("sulphur", None, Decimal(1))),
}
PARTIES = {"buyer": "C1", "seller": "P1"}


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({}, "-"),
        ({"deal_kind": "swap"}, "not-physical"),
        ({"deal_kind": "index-linked"}, "not-physical"),
        ({"deal_kind": "fps"}, "not-physical"),
        ({"deal_kind": "efp"}, "-"),
        ({"basis": "fob"}, "basis"),
        ({"basis": "des"}, "-"),
        ({"time": "08:29"}, "outside-hours"),
        ({"time": "08:30"}, "-"),
        ({"time": "17:30"}, "-"),
        ({"time": "17:30:01"}, "outside-hours"),
        ({"received": "18:00"}, "-"),
        ({"received": "18:01"}, "late"),
        ({"time": "19:00"}, "late"),
        ({"volume": 49_999}, "size"),
        ({"volume": 150_000}, "-"),
        ({"volume": 150_001}, "size"),
        ({"delivery": "2024-Q2"}, "-"),
        ({"delivery": "2024-06-25/2024-07-02"}, "delivery"),
        ({"analysis": {"cv": 5850, "sulphur": 1}}, "-"),
        ({"analysis": {"cv": 5849}}, "quality"),
        ({"analysis": {"sulphur": 1.01}}, "quality"),
        ({"analysis": {"cv": 6110}, "cv_basis": "GAR"}, "-"),
        ({"analysis": {"cv": 6109}, "cv_basis": "GAR"}, "quality"),
        ({"analysis": {"cv": 7000}, "cv_basis": "ADB"}, "quality"),
        ({"verified": False}, "unverified"),
        ({"buyer": "T9", "seller": "P9"}, "affiliates"),
        ({"buyer": "T9", "seller": "P9", "accepted": ("affiliates",)}, "-"),
        ({"excluded": True}, "excluded"),
        ({"excluded": True, "buyer": "T9", "seller": "P9"}, "affiliates"),
        ({"volume": 1, "basis": "fob", "analysis": {"sulphur": 2}}, "basis"),
    ],
)
def test_a_deal_shows_the_first_reason_that_applies(fields, reason):
    assert reasons(deal(100, **fields), **MARKET) == [reason]


def test_a_flexible_tolerance_deal_counts_where_the_market_takes_them():
    assert reasons(deal(100, deal_kind="fps"), accepts_fps=True) == ["-"]


def test_survey_answers_count_to_the_close_and_quotes_are_sized_only_if_the_market_says():
    assert reasons(answer(1, time="07:00"), answer(1, "T2", "18:00"), answer(1, "T3", "18:01")) == [
        "-",
        "-",
        "late",
    ]
    assert reasons(quote("bid", 1, volume=10), **MARKET) == ["-"]
    assert reasons(quote("bid", 1, volume=10), **MARKET, size_applies_to_quotes=True) == ["size"]


def test_a_sleeved_deal_needs_all_three_to_confirm():
    sleeved = {**PARTIES, "sleeve": "T1"}
    assert reasons(deal(100, **sleeved)) == ["unverified"]
    assert reasons(deal(100, **sleeved, confirmed_by=("seller",))) == ["unverified"]
    assert reasons(deal(100, **sleeved, confirmed_by=("seller", "sleeve"))) == ["-"]
    reports = [deal(100, source=name, **sleeved) for name in ("C1", "P1", "T1")]
    assert reasons(*reports) == ["-", "duplicate", "duplicate"]


def test_a_second_source_confirms_a_deal_and_raises_no_flag():
    reports = deal(100, verified=False, **PARTIES), deal(100, source="P1", time="13:00", **PARTIES)
    assert reasons(*reports) == ["-", "duplicate"]
    assert flags(*reports) == ["", ""]


def test_a_repeat_from_one_source_is_flagged_and_counts_if_an_editor_rules_it_separate():
    first = deal(100, **PARTIES)
    assert flags(first, deal(100, **PARTIES)) == ["", "duplicate"]
    assert reasons(first, deal(100, **PARTIES, accepted=("duplicate",))) == ["-", "-"]


def test_deals_with_unnamed_parties_are_never_duplicates():
    assert reasons(deal(100), deal(100)) == ["-", "-"]


@pytest.mark.parametrize(("time", "expected"), [("13:00", "mismatch"), ("13:01", "-")])
def test_two_sources_that_differ_within_an_hour_are_both_left_out(time, expected):
    reports = deal(100, **PARTIES), deal(101, source="P1", time=time, **PARTIES)
    assert reasons(*reports) == [expected] * 2
    assert flags(*reports) == [expected.strip("-")] * 2


def test_only_a_later_valid_answer_or_quote_supersedes():
    early = answer(100, time="10:00")
    assert reasons(early, answer(101)) == ["superseded", "-"]
    assert reasons(early, answer(101, time="18:30")) == ["-", "late"]
    assert reasons(early, answer(101, excluded=True)) == ["-", "excluded"]
    bid = quote("bid", 99, time="10:00")
    assert reasons(
        bid, quote("bid", 98), quote("offer", 101), quote("bid", 97, delivery="2024-05")
    ) == ["superseded", "-", "-", "-"]


def test_the_consensus_needs_four_answers_and_five_per_cent_itself_passes():
    three = [answer(100, f"T{n}") for n in (1, 2, 3)]
    assert reasons(*three[:2], answer(120, "P1"))[-1] == "-"
    assert reasons(*three, answer(105, "P1"))[-1] == "-"
    assert reasons(*three, answer("105.01", "P1"))[-1] == "off-consensus"


def test_an_outlier_is_over_three_per_cent_from_the_others_given_three_deals():
    assert flags(deal(100), deal(110)) == ["", ""]
    assert flags(deal(100), deal(100), deal(103)) == ["", "", ""]
    assert flags(deal(100), deal(100), deal("103.01")) == ["", "", "outlier"]


def test_a_deal_outside_the_quotes_is_flagged_at_its_scaled_price():
    quotes = quote("bid", 99), quote("offer", 101)
    assert flags(deal(99), deal("98.99"), *quotes)[:2] == ["", "outside-range"]
    assert flags(deal(100, price_cv=5900), *quotes, **MARKET)[0] == "outside-range"


def test_parties_that_trade_both_ways_in_a_day_are_linked():
    deals = (
        deal(100, **PARTIES),
        deal(100, buyer="P1", seller="C1"),
        deal(100, buyer="C2", seller="P1"),
    )
    background = Background(two_way_deals=two_way_deals(deals, UTC))
    assert flags(*deals, background=background) == ["linked", "linked", ""]


def test_large_and_unusual_are_judged_against_the_markets_past():
    background = Background(median_volume=Decimal(50_000), unseen_parties=(party("P2").id,))
    deals = deal(100, 150_000), deal(100, 150_001), deal(100, buyer="C1", seller="P2")
    assert flags(*deals, background=background) == ["", "large", "unusual"]


@pytest.mark.parametrize("mark", ["linked", "challenged", "unusual"])
def test_a_reporters_mark_flags_a_deal_without_removing_it(mark):
    marked = deal(100, marks=(mark,))
    assert (flags(marked), reasons(marked)) == ([mark], ["-"])
    assert flags(deal(100, marks=(mark,), time="07:00")) == [""]


def test_an_adjusted_deal_comes_in_at_its_new_price_and_weight():
    off_spec = deal(96, analysis={"sulphur": 1.4}, adjustment=Adjustment(Decimal(1), Decimal(50)))
    # (100 × 50,000 + 97 × 25,000) / 75,000
    assert outcome(deal(100), off_spec, **MARKET, deal_weight=Decimal(100)).value == Decimal(
        "99.00"
    )


def test_a_tariff_is_scaled_by_the_routes_miles():
    found = outcome(answer(30, tariff_miles=500), background=Background(route_miles=Decimal(400)))
    assert found.value == Decimal("24.00")


@pytest.mark.parametrize(
    ("value", "basis", "analysis", "target", "expected", "says"),
    [
        (6300, "GAR", {}, "NAR", "6040.00", "standard 260"),
        (6300, "GAR", {"hydrogen": 4, "moisture": 10}, "NAR", "6038.90", "hydrogen"),
        (6700, "ADB", {"moisture": 12, "inherent_moisture": 2}, "GAR", "6016.33", "moisture"),
        (6700, "GAD", {"moisture": 12, "inherent_moisture": 2}, "NAR", "5756.33", "standard 260"),
        (4000, "NAR", {}, "GAR", "4260.00", "standard 260"),
    ],
)
def test_heat_converts_between_bases_and_says_how(value, basis, analysis, target, expected, says):
    analysis = {name: Decimal(figure) for name, figure in analysis.items()}
    heat, note = convert_heat(Decimal(value), basis, analysis, Rules(heat_basis=target))
    assert str(rounded(heat)) == expected
    assert says in note


def test_the_ground_rules_worked_figures():
    assert str(rounded(so2_per_mmbtu(1, 12_000))) == "1.67"
    assert str(rounded(per_mmbtu(Decimal("104.52"), 12_500))) == "4.18"
    assert [str(rounded(Decimal(x))) for x in ("28.875", "-0.005", "0.125", "-0.001")] == [
        "28.88",
        "-0.01",
        "0.13",
        "0.00",
    ]


def test_a_group_is_the_same_however_its_name_is_typed():
    buyer = replace(party("C1"), group="Acme Holdings, Inc.")
    seller = replace(party("P1"), group="ACME holdings inc")
    assert reasons(replace(deal(100), buyer=buyer, seller=seller)) == ["affiliates"]
