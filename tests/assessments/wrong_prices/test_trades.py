"""Rulings on which reports are of one trade, and judgement that brings a deal in."""

from decimal import Decimal

import pytest
from django.utils import timezone

from assessments.core.errors import Refusal
from assessments.desk import judgement
from assessments.governance import corrections
from assessments.governance.models import Correction
from assessments.intake import entries
from assessments.intake.imports.plans import BadRows
from assessments.intake.models.inputs import live_inputs
from tests.assessments.wrong_prices.scripts import (
    APPROVED,
    ARA,
    deals,
    draft,
    flags,
    left_out,
    published,
    refusal,
    run,
    settle,
    survey,
)
from tests.support import NOW, actor, history, load, price

DAY = "2024-03-15"
BIRCH = {"source": "Birch Coal", "time": "10:05"}
OTHER = (
    "O",
    {"source": "Hazel Brokers", "price": 100, "buyer": "Damson Energy", "seller": "Alder Mining"},
)


def rule(reference, decision):
    return refusal(f"rule --reference {reference} {decision} --note Checked --as ed")


def adjust(reference, amount=0, weight=50):
    item, terms = (
        live_inputs().get(reference=reference),
        {"amount": Decimal(amount), "weight": Decimal(weight)},
    )
    judgement.adjust(actor=actor("rep"), item=item, **terms, note="Grounds", token=None, now=NOW)


def test_a_wrong_report_is_set_aside_and_its_trade_counts():
    survey(DAY), deals(DAY, ("A", {}), ("B", BIRCH | {"sulphur": 1.8}))
    assert (draft(DAY)["value"], left_out(DAY)) == ("100.00", {"A": "quality", "B": "quality"})
    assert rule("B", "--set-aside") == ""
    assert (draft(DAY)["value"], left_out(DAY)) == ("101.00", {"B": "set-aside"})
    assert rule("B", "--accept") == ""
    assert draft(DAY)["value"] == "100.00"
    assert rule("B", "--same-as A") == ""
    assert (draft(DAY)["value"], left_out(DAY)) == ("101.00", {"B": "duplicate"})


def test_two_cargoes_in_one_hour_can_be_parted_and_joined_again():
    survey(DAY), deals(DAY, OTHER, ("A", {}), ("B", BIRCH))
    assert "If they are two, part them" in rule("B", "--accept")
    assert (rule("B", "--apart-from A"), draft(DAY)["value"], flags(DAY)) == ("", "100.67", set())
    assert (rule("A", "--same-as B"), draft(DAY)["value"]) == ("", "100.50")
    assert (rule("B", "--apart-from A"), draft(DAY)["value"]) == ("", "100.67")


def test_a_joined_report_gives_way_on_terms_and_is_still_heard_on_quality():
    survey(DAY), deals(DAY, ("A", {}), ("B", BIRCH | {"volume": 5000}))
    assert (rule("B", "--same-as A"), draft(DAY)["value"]) == ("", "101.00")
    deals(DAY, ("C", {"source": "Hazel Brokers", "volume": 55000, "sulphur": 1.8}))
    assert flags(DAY) == {("A", "mismatch")}
    assert (rule("C", "--same-as A"), draft(DAY)["value"], flags(DAY)) == ("", "100.00", set())


def test_an_exclusion_is_of_the_trade_whichever_report_is_named_or_withdrawn():
    survey(DAY), deals(DAY, ("A", {}), ("B", BIRCH))
    rule("B", "--exclude")
    assert left_out(DAY) == {"A": "excluded", "B": "excluded"}
    assert "excluded with its trade" in rule("B", "--set-aside")
    assert (rule("A", "--accept"), draft(DAY)["value"]) == ("", "101.00")
    rule("A", "--exclude")
    entries.withdraw(
        actor=actor("rep"), old=live_inputs().get(reference="A"), reason="Slip", now=NOW
    )
    assert draft(DAY)["value"] == "100.00"


def test_an_excluded_deal_that_comes_back_hours_earlier_is_flagged():
    survey(DAY), deals(DAY, ("A", {"time": "15:00"}))
    rule("A", "--exclude")
    deals(DAY, ("B", BIRCH))
    assert (draft(DAY)["value"], flags(DAY)) == ("100.00", {("B", "duplicate")})


def test_excluding_a_flagged_repeat_leaves_the_first():
    survey(DAY), deals(DAY, ("A", {}), ("B", {"time": "15:00"}))
    rule("B", "--exclude")
    assert settle(DAY) == "101.00"


def test_a_trade_reported_for_two_contracts_of_a_strip_counts_once():
    code, lots = "otc-prb-8800", {"price": 14.2, "volume": 15000}
    for period in ("2024-04", "2024-Q2"):
        survey(DAY, 14, code, period)
    deals(DAY, ("A", lots), ("B", lots | BIRCH | {"delivery": "2024-Q2"}), code=code)
    assert (flags(DAY, code, "2024-04"), flags(DAY, code, "2024-Q2")) == (
        {("A", "mismatch")},
        {("B", "mismatch")},
    )
    rule("A", "--same-as B")
    assert [draft(DAY, code, period)["value"] for period in ("2024-04", "2024-Q2")] == [
        "14.00",
        "14.10",
    ]


def test_a_group_reaches_through_the_company_that_bears_its_name():
    load("sources", "company,type,group\nOak Mining,producer,Ivy Mining")
    survey(DAY), deals(DAY, ("A", {"buyer": "Ivy Power", "seller": "Oak Mining"}))
    assert flags(DAY) == {("A", "affiliates")}


def test_a_groups_second_company_verifies_nothing():
    unverified = {"verified": "no", "source": "Ivy Mining"}
    survey(DAY), deals(DAY, ("A", unverified), ("B", unverified | {"source": "Ivy Trading"}))
    assert left_out(DAY) == {"A": "unverified", "B": "unverified"}


def test_a_review_lapses_when_the_price_changes_and_not_otherwise():
    history((ARA, "2024-03-14", 90)), survey(DAY)
    run(f"assess --date {DAY} --market {ARA} --submit-as rep")
    assert "needs a move review" in refusal(f"sign_off --date {DAY} --market {ARA} --as ed")
    assert "another editor" not in refusal(
        f"sign_off --date {DAY} --market {ARA} --as ed --review-note Strike"
    )
    assert (draft(DAY)["state"], draft(DAY)["reviews"]) == ("signed", [])
    survey(DAY, 101, sources=["Birch Coal"])
    assert (draft(DAY)["state"], draft(DAY)["reviews"]) == ("draft", ["move"])


def test_a_signature_is_void_if_a_corrected_last_price_makes_it_a_large_move():
    history((ARA, "2024-03-14", 99)), survey(DAY)
    (
        run(f"assess --date {DAY} --market {ARA} --submit-as rep"),
        run(f"sign_off --date {DAY} --as ed"),
    )
    (
        run(f"correct --code {ARA} --date 2024-03-14 --value 89 {APPROVED}"),
        run(f"publish --date {DAY}"),
    )
    assert (published(ARA, DAY), draft(DAY)["reviews"]) == (None, ["move"])


@pytest.mark.parametrize("fault", [{"volume": 25000}, {"delivery": "2024-09"}, {"kind": "tender"}])
def test_judgement_brings_in_a_small_deal_a_later_one_or_a_tender(fault):
    survey(DAY), deals(DAY, ("A", fault))
    assert draft(DAY)["value"] == "100.00"
    adjust("A", -1)
    assert settle(DAY) == "100.50"
    assert price(ARA).explanation["deals_done"][0]["basis"] == "cif"


def test_an_adjustment_covers_only_what_was_known_when_it_was_made():
    survey(DAY), deals(DAY, ("A", {"volume": 25000})), adjust("A")
    deals(DAY, ("B", BIRCH | {"volume": 25000, "sulphur": 1.8}))
    assert (draft(DAY)["value"], left_out(DAY)["A"]) == ("100.00", "quality")


def test_a_differential_enters_at_the_other_price_and_follows_its_correction():
    (
        survey(DAY),
        deals(DAY, ("A", {"kind": "index-linked", "price": -1.5, "relative_to": "fob-rb-6000"})),
    )
    assert left_out(DAY) == {"A": "not-physical"}
    adjust("A")
    assert "fob-rb-6000 is due on 2024-03-15" in draft(DAY)["cause"]
    history(("fob-rb-6000", DAY, 103.5))
    assert settle(DAY) == "101.00"
    assert price(ARA).explanation["deals_done"][0]["price"] == "102.00"
    run(f"correct --code fob-rb-6000 --date {DAY} --value 104.5 {APPROVED}")
    assert published(ARA, DAY) == "101.50"
    run("verify --coherence")


@pytest.mark.parametrize(
    "fault", [{"kind": "swap"}, {"kind": "index-linked"}, {"basis": "fob", "volume": 25000}]
)
def test_judgement_brings_in_no_swap_other_basis_or_index_without_a_differential(fault):
    deals(DAY, ("A", fault))
    with pytest.raises(Refusal, match="cannot be adjusted"):
        adjust("A")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"price": -1.5}, "above zero"),
        ({"kind": "relative"}, "Name the market"),
        ({"relative_to": "prb-8800", "relative_period": "2024-Q2"}, r"is in \$/st"),
        ({"relative_to": "swap-ara"}, "priced by contract"),
        ({"relative_to": ARA}, "to itself"),
    ],
)
def test_a_differential_names_a_price_in_the_same_unit(fields, cause):
    with pytest.raises(BadRows, match=cause):
        deals(DAY, ("A", fields))


def amend(reference, **changes):
    old = live_inputs().get(reference=reference)
    entries.amend(actor=actor("rep"), old=old, changes=changes, reason="Slip", now=NOW)


def mend(reference, exclude=False, **changes):
    item = live_inputs().get(reference=reference)
    asked = {
        "input": item,
        "changes": changes,
        "exclude": exclude,
        "cause": "clerical",
        "note": "Slip",
    }
    made = corrections.propose(
        actor=actor("rep"),
        correction=Correction(price=price(ARA), way="input", **asked),
        now=timezone.now(),
    )
    corrections.approve(actor=actor("boss"), correction=made, now=timezone.now())
    return Correction.objects.get(pk=made.pk)


def test_an_excluded_repeat_takes_no_later_report_out_with_it():
    survey(DAY), deals(DAY, ("A", {}), ("A2", {"time": "10:20"})), rule("A2", "--exclude")
    deals(DAY, ("B", BIRCH | {"time": "10:25", "sulphur": 1.8}))
    assert draft(DAY)["value"] == "100.00"


def test_a_third_account_stays_flagged_when_two_are_joined():
    (
        survey(DAY),
        deals(
            DAY,
            OTHER,
            ("A", {"seller": ""}),
            ("B", BIRCH),
            ("C", {"source": "Gorse Brokers", "buyer": ""}),
        ),
    )
    rule("B", "--same-as A")
    assert ("C", "mismatch") in flags(DAY)
    assert (rule("C", "--same-as A"), draft(DAY)["value"], flags(DAY)) == ("", "100.50", set())


def test_a_confirmed_deal_sent_again_with_another_volume_is_flagged():
    survey(DAY), deals(DAY, ("A", {}), ("B", BIRCH), ("B2", BIRCH | {"volume": 55000}))
    assert flags(DAY) == {("A", "mismatch"), ("B2", "mismatch")}


def test_an_exclusion_outlasts_its_report_for_one_that_came_later():
    survey(DAY), deals(DAY, ("A", {})), rule("A", "--exclude"), deals(DAY, ("B", BIRCH))
    entries.withdraw(
        actor=actor("rep"), old=live_inputs().get(reference="A"), reason="Slip", now=NOW
    )
    assert (draft(DAY)["value"], flags(DAY)) == ("100.00", {("B", "duplicate")})
    assert (rule("B", "--accept"), draft(DAY)["value"]) == ("", "101.00")


def test_an_acceptance_does_not_cover_a_later_report_or_other_terms():
    survey(DAY), deals(DAY, ("A", {}), ("B", BIRCH | {"volume": 55000}))
    rule("A", "--accept"), rule("B", "--exclude")
    assert flags(DAY) == set()
    deals(DAY, ("C", {"source": "Hazel Brokers", "volume": 60000, "sulphur": 1.8}))
    assert (draft(DAY)["value"], flags(DAY)) == ("100.00", {("A", "mismatch")})


def test_a_joining_lapses_when_the_joined_report_becomes_another_deal():
    survey(DAY), deals(DAY, ("A", {}), ("B", BIRCH | {"volume": 55000})), rule("B", "--same-as A")
    amend("B", note="By phone")
    assert left_out(DAY) == {"B": "duplicate"}
    amend("B", buyer="Cedar Power", delivery="2024-05")
    assert left_out(DAY) == {}


def test_a_differential_to_a_price_that_is_withdrawn_drops_out_until_it_is_restored():
    survey(DAY), deals(DAY, ("A", {"kind": "relative", "price": 2, "relative_to": "fob-rb-6000"}))
    history(("fob-rb-6000", DAY, 100)), adjust("A"), settle(DAY)
    run(f"correct --code fob-rb-6000 --date {DAY} --withdraw {APPROVED}")
    assert published(ARA, DAY) == "100.00"
    run(f"correct --code fob-rb-6000 --date {DAY} --value 101 {APPROVED}")
    assert published(ARA, DAY) == "101.50"
    run("verify --coherence")


def test_a_mended_report_gives_its_trade_its_terms_and_the_approver_sees_what_is_owed():
    survey(DAY), deals(DAY, ("A", {}), ("B", BIRCH)), settle(DAY)
    mend("A", price="103")
    assert published(ARA, DAY) == "101.50"
    assert "A is flagged far" in mend("A", price="1030").decision


def test_a_correction_lets_in_every_report_of_an_excluded_trade():
    survey(DAY), deals(DAY, ("A", {}), ("B", BIRCH)), rule("A", "--exclude"), settle(DAY), mend("A")
    assert published(ARA, DAY) == "101.00"
