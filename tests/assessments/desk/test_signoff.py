from datetime import UTC, datetime
from decimal import Decimal

import pytest

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.models import Conflict
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.core.explanation import Judgement
from assessments.desk import judgement, publishing, rulings, signoff
from assessments.desk.models import Signature
from assessments.intake import entries
from assessments.intake.models import Company
from assessments.intake.models.inputs import live_inputs
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    command,
    day,
    draft,
    history,
    load,
    load_worked_day,
    market,
    price,
    publish,
    rule,
    settle,
    sign,
    submit,
    value,
)

RB, ARA, COKING = "fob-rb-6000", "cif-ara-6000", "coking-fob-australia"
ANOTHER_ANSWER = "market,given_at,source,price\nfob-rb-6000,2024-03-15 17:00,Broker A,100.50"


@pytest.fixture(autouse=True)
def _worked_day(db):
    load_worked_day()


def refusal(report):
    [(_, error)] = report.refused
    return str(error)


def judge(code, figure, basis="tender", when=FRIDAY, by="reporter", rationale="A tender closed."):
    made = Judgement(value=Decimal(figure), basis=basis, rationale=rationale, note="Private words")
    judgement.judge(
        actor=actor(by),
        market=market(code),
        day=day(when),
        period="",
        judgement=made,
        token=None,
        now=NOW,
    )


def carry(when):
    return judgement.carry_unchanged(
        actor=actor("reporter"), day=day(when), markets=[market(COKING)], now=NOW
    )


def amend(reference, **changes):
    old = live_inputs().get(reference=reference)
    return entries.amend(
        actor=actor("reporter"), old=old, changes=changes, reason="Misheard", now=NOW
    )


def test_nothing_is_published_without_a_signature():
    submit(RB)
    publish()
    assert value(RB) is None


def test_nobody_signs_what_they_submitted_or_judged_not_even_a_superuser():
    actor("root", "manager", is_superuser=True)
    submit(RB, by="root")
    assert "another editor must sign" in refusal(sign(RB, by="root"))
    judge(RB, "101", by="editor")
    submit(RB)
    assert "another editor must sign" in refusal(sign(RB))
    assert sign(RB, by="root").done


def test_the_submitter_cannot_rule_on_its_flags():
    submit(ARA, by="editor")
    with pytest.raises(Forbidden, match="another editor must rule on"):
        rule("D11", accept=True)


@pytest.mark.parametrize(
    "change",
    [
        lambda: load("surveys", ANOTHER_ANSWER),
        lambda: judge(RB, "100.14"),
        lambda: Company.objects.filter(name="Trader B").update(type="broker"),
        lambda: entries.withdraw(
            actor=actor("reporter"), old=live_inputs().get(price=99), reason="Wrong", now=NOW
        ),
    ],
    ids=["new input", "judgement", "company type", "withdrawn input"],
)
def test_a_change_voids_the_signature_and_sends_it_back_to_a_reporter(change):
    submit(RB), sign(RB)
    change()
    publish()
    assert value(RB) is None
    assert draft(RB).row.state == "draft"
    assert "editor's signature is void" in draft(RB).row.setback
    settle(RB)
    assert value(RB) is not None
    assert Signature.objects.count() == 2


def test_a_ruling_voids_a_signature_but_leaves_it_with_the_editors():
    submit(RB), sign(RB)
    rule(live_inputs().get(price="99.50").reference, accept=False)
    assert draft(RB).row.state == "submitted"
    sign(RB), publish()
    # The best bid is now 99.00: ((99 + 101) / 2 + 100.0333) / 2
    assert value(RB) == "100.02"


def test_a_ruling_on_a_survey_answer_leaves_it_with_the_editors_too():
    load("surveys", ANOTHER_ANSWER), submit(RB)
    rule(live_inputs().order_by("id").last().reference, accept=False)
    assert (draft(RB).row.state, draft(RB).row.setback) == ("submitted", "")


def test_acting_on_an_old_page_is_refused_and_says_who_moved():
    submit(RB)
    seen = {(RB, ""): draft(RB).token}
    where = {"market": market(RB), "day": FRIDAY, "period": "", "now": NOW}
    signoff.send_back(actor=actor("manager"), **where, note="Call a broker", token=None)
    report = signoff.sign(
        actor=actor("editor"), day=FRIDAY, markets=[market(RB)], now=NOW, seen=seen
    )
    assert "changed after you opened it" in refusal(report)
    assert "manager's: sent back" in refusal(report)
    assert draft(RB).row.setback == "Sent back by manager: Call a broker"


def test_two_amendments_from_one_revision_lose_neither():
    old = live_inputs().get(reference="D01")
    amend("D01", price="112.10")
    with pytest.raises(Stale, match="reporter changed D01"):
        entries.amend(
            actor=actor("editor"), old=old, changes={"volume": "60000"}, reason="x", now=NOW
        )
    assert [str(each.price) for each in old.revisions()] == ["112.00", "112.10"]


def test_accepting_a_deal_covers_the_flags_that_it_meets_on_entering():
    assert rule("D11", accept=True).flags == ["affiliates", "outlier", "outside-range"]
    settle(ARA)
    # (112.6423 × 175,000 + 109 × 50,000) / 225,000 = 111.8329, with the survey's 112.45
    assert value(ARA) == "112.14"


def test_an_acceptance_lapses_when_the_deal_is_amended_and_an_exclusion_does_not():
    rule("D11", accept=True), rule("D02", accept=False)
    amend("D11", price="108"), amend("D02", price="113")
    reasons = {each.reference: each.reason for each in draft(ARA).outcome.verdicts}
    assert (reasons["D11"], reasons["D02"]) == ("affiliates", "excluded")
    assert draft(ARA).row.open_flags == 1


def test_a_ruling_records_what_was_weighed_and_the_sources_record():
    item, closing = live_inputs().get(reference="D11"), datetime(2024, 3, 15, 19, tzinfo=UTC)
    made = rulings.rule(
        actor=actor("editor"),
        item=item,
        accept=False,
        note="One group",
        weighed=["wash"],
        now=closing,
    )
    assert (made.weighed, made.record["minutes_before_close"]) == (["wash"], 150)
    assert made.record["source"].startswith("1 inputs in a year")


def test_one_company_over_half_the_weight_needs_a_review_before_signing():
    load(
        "deals",
        "market,traded_at,source,price,volume,delivery\nfob-rb-6000,2024-03-15 12:00,Utility A,100,50000,2024-04",
    )
    submit(RB)
    assert "Utility A has 66.67%" in refusal(sign(RB))
    where = {"market": market(RB), "day": FRIDAY, "period": "", "token": None, "now": NOW}
    signoff.review_concentration(actor=actor("editor"), **where, note="In line with the quotes")
    assert sign(RB).done


def test_large_and_unusual_read_the_markets_own_past():
    rows = [
        f"{RB},2024-02-{n:02} 12:00,Utility A,100,50000,2024-04,Utility A,Producer B"
        for n in range(1, 21)
    ]
    today = [
        f"{RB},2024-03-15 12:00,Utility A,100,{size},2024-04,Utility A,{seller}"
        for size, seller in ((150000, "Producer B"), (50000, "Producer C"))
    ]
    header = "market,traded_at,source,price,volume,delivery,buyer,seller"
    load("deals", "\n".join([header, *rows[1:], *today]))
    assert draft(RB).outcome.flags == []
    load("deals", "\n".join([header, rows[0]]))
    assert [flag.flag for flag in draft(RB).outcome.flags] == ["unusual"]
    load(
        "deals",
        "\n".join(
            [header, *(row.replace("50000", "10000").replace("12:00", "13:00") for row in rows)]
        ),
    )
    assert sorted(flag.flag for flag in draft(RB).outcome.flags) == ["large", "unusual"]


def test_a_judgement_keeps_both_values_and_publishes_only_its_rationale():
    judge(RB, "101.5")
    settle(RB)
    published = price(RB)
    assert (value(RB), published.method, draft(RB).outcome.value) == (
        "101.50",
        "judgement",
        Decimal("100.14"),
    )
    assert "Set by judgement (tender): A tender closed." in published.explanation["text"]
    assert "Private words" not in str(published.explanation)


@pytest.mark.parametrize(
    ("figure", "rationale", "message"),
    [
        ("101.005", "Tender", "at most 2 places"),
        ("0", "Tender", "above zero"),
        ("101", " ", "public rationale"),
        ("101", "Per trader b", "names Trader B"),
    ],
)
def test_a_bad_judgement_is_refused(figure, rationale, message):
    with pytest.raises(Refusal, match=message):
        judge(RB, figure, rationale=rationale)


def test_an_off_grade_deal_can_be_brought_in_and_one_out_of_hours_cannot():
    def adjust(reference):
        item = live_inputs().get(reference=reference)
        terms = {"amount": Decimal(1), "weight": Decimal(50), "note": "Sulphur penalty"}
        judgement.adjust(actor=actor("reporter"), item=item, **terms, token=None, now=NOW)

    with pytest.raises(Refusal, match="cannot be adjusted"):
        adjust("D05")
    adjust("D10"), rule("D11", accept=False), settle(ARA)
    # (112.6423 × 175,000 + 112.50 × 25,000) / 200,000 = 112.6245, with the survey's 112.45
    assert value(ARA) == "112.54"
    assert "1 brought in by judgement" in price(ARA).explanation["text"]


def test_coking_coal_is_carried_unchanged_on_at_most_two_days_a_week():
    history((COKING, "2024-03-11", "300.00"))
    for when in ("2024-03-12", "2024-03-13"):
        carry(when), settle(COKING, when=when)
        assert value(COKING, when) == "300.00"
    assert "at most 2 days a week" in refusal(carry("2024-03-14"))
    assert carry("2024-03-18").done


def test_a_reporter_needs_authorising_and_a_conflict_bars_even_an_editor():
    new = actor("new", "reporter", all_markets=False)
    assert "not authorised for fob-rb-6000" in refusal(submit(RB, by="new"))
    new.user.authorisations.create(market_id=market(RB).id)
    assert submit(RB, by="new").done
    Conflict.objects.create(user=actor("editor").user, market_id=market(RB).id, interest="Shares")
    assert "conflict of interest" in refusal(sign(RB))


def test_a_price_waits_for_its_close_unless_an_editor_gives_a_reason():
    early = datetime(2024, 3, 15, 17, tzinfo=UTC)
    submit(RB, now=early), sign(RB, now=early)
    assert publishing.publish(actor=COMMAND_LINE, day=FRIDAY, now=early).held == [
        "fob-rb-6000 waits for its close, 18:00 GMT."
    ]
    publishing.publish(actor=actor("editor"), day=FRIDAY, now=early, early_because="Half day")
    assert value(RB) == "100.14"


def test_a_published_day_takes_no_more_rulings_and_later_inputs_change_nothing():
    settle(RB)
    load("surveys", ANOTHER_ANSWER), settle(RB)
    assert (value(RB), draft(RB).row.value) == ("100.14", Decimal("100.14"))
    with pytest.raises(Stale, match="is published"):
        rule(live_inputs().get(price=99).reference, accept=False)


def test_a_day_declared_not_assessed_cannot_then_be_published():
    submit(RB), sign(RB)
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(RB), day=FRIDAY, reason="Port closed", now=NOW
    )
    settle(RB)
    assert value(RB) is None


def test_a_strip_has_a_price_for_each_contract_and_holds_deals_to_the_monthly_minimum():
    code = "otc-prb-8800"
    load(
        "surveys",
        f"""market,given_at,source,price,delivery
        {code},2024-03-15 12:00,Broker A,14,Apr-24
        {code},2024-03-15 12:00,Broker A,15,Cal 25
        {code},2024-03-15 12:00,Broker A,16,2030""",
    )
    load(
        "deals",
        f"""market,traded_at,source,price,volume,delivery
        {code},2024-03-15 12:00,Utility A,14.50,15000,2024-04
        {code},2024-03-15 12:00,Utility B,20,14999,2024-04""",
    )
    assert sorted(each.reason for each in draft(code, period="2024-04").outcome.verdicts) == [
        "",
        "",
        "delivery",
        "size",
    ]
    submit(code)
    assert [each.contract.period for each in sign(code).done] == ["2024-04"]
    publish()
    assert (value(code, period="2024-04"), price(code, period="2024-04").position) == (
        "14.25",
        "month-1",
    )
    assert value(code, period="2025") is None


def test_a_deal_reported_on_both_sides_of_a_close_counts_once():
    load(
        "deals",
        f"""market,reference,traded_at,source,price,volume,delivery,buyer,seller
        {COKING},K1,2024-03-14 17:55,Utility A,300,75000,2024-04,Utility A,Producer B
        {COKING},K2,2024-03-14 18:05,Producer B,300,75000,2024-04,Utility A,Producer B
        {COKING},K3,2024-03-14 18:30,Producer B,301,75000,2024-05,Producer B,Utility A
        {COKING},K4,2024-03-15 09:00,Producer B,300,75000,2024-04,Utility A,Producer B""",
    )
    found = draft(COKING).outcome
    assert [each.reason for each in found.verdicts] == ["duplicate", "", ""]
    assert [(each.reference, each.flag) for each in found.flags] == [("K3", "linked")]


def test_a_carried_price_follows_a_correction_made_before_it_is_published():
    history((COKING, "2024-03-14", "3000.00"))
    carry(FRIDAY), submit(COKING), sign(COKING)
    actor("manager")
    command(
        *("correct", "--code", COKING, "--date", "2024-03-14", "--value", "300"),
        *(
            "--cause",
            "clerical",
            "--note",
            "A slip",
            "--as",
            "reporter",
            "--approved-by",
            "manager",
        ),
    )
    publish()
    assert value(COKING) is None
    settle(COKING)
    assert value(COKING) == "300.00"


def test_a_carried_price_is_the_last_one_even_if_that_is_published_later():
    history((COKING, "2024-03-13", "290.00"))
    carry(FRIDAY)
    history((COKING, "2024-03-14", "300.00"))
    settle(COKING)
    assert value(COKING) == "300.00"
