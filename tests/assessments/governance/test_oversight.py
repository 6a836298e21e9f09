from datetime import UTC, date, datetime, timedelta

import pytest
from django.urls import reverse

from assessments.catalogue.models import Conflict, Series
from assessments.core.errors import Forbidden, Refusal
from assessments.desk import judgement, queues
from assessments.desk.scorecards import scorecards
from assessments.governance import complaints, oversight
from assessments.governance.models import Complaint, Escalation, Gift, Review
from assessments.intake.models import Company
from assessments.intake.models.inputs import live_inputs
from assessments.jobs import queue
from assessments.jobs.models import Job
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    history,
    market,
    publish,
    publish_worked_day,
    settle,
    value,
)

ARA = "cif-ara-6000"


@pytest.fixture(autouse=True)
def _published(db):
    publish_worked_day()


def mail_to(name):
    jobs = Job.objects.filter(kind="mail", key__endswith=f" {name}@example.com").order_by("id")
    return [job.arguments["subject"] for job in jobs]


def lodge(code=ARA):
    return complaints.lodge(
        actor=actor("subscriber"),
        series=Series.objects.get(code=code),
        day=FRIDAY,
        text="Too low",
        now=NOW,
    )


def test_a_complaint_goes_from_acknowledgement_through_an_independent_answer_to_appeal():
    manager, case = actor("manager"), lodge()
    assert case.due_date == date(2026, 6, 29)
    with pytest.raises(Refusal, match="editor had a hand in that price"):
        complaints.assign(actor=manager, complaint=case, investigator=actor("editor").user, now=NOW)
    complaints.assign(
        actor=manager, complaint=case, investigator=actor("other", "editor").user, now=NOW
    )
    with pytest.raises(Forbidden, match="Only its investigator"):
        complaints.answer(actor=manager, complaint=case, text="No", now=NOW)
    complaints.answer(actor=actor("other"), complaint=case, text="It replays.", now=NOW)
    with pytest.raises(Refusal, match="six months"):
        complaints.appeal(
            actor=actor("subscriber"), complaint=case, text="Still", now=NOW + timedelta(days=185)
        )
    complaints.appeal(
        actor=actor("subscriber"), complaint=case, text="Still", now=NOW + timedelta(days=180)
    )
    complaints.close(
        actor=manager, complaint=case, text="Not upheld", now=NOW + timedelta(days=200)
    )
    assert Complaint.objects.get().state == "closed"
    assert mail_to("subscriber") == [
        f"{case} is {news}" for news in ("acknowledged", "answered", "decided on appeal")
    ]


def test_whoever_signed_an_input_of_a_derived_price_cannot_investigate_it():
    assert actor("editor").user.pk in complaints.involved(lodge("joint-ara"))
    assert actor("editor").user.pk not in complaints.involved(lodge("fob-newc-6000"))


def test_what_is_owed_is_on_the_desk_and_is_mailed_once():
    manager, case, late = actor("manager"), lodge(), NOW + timedelta(days=40)
    for night in (late, late + timedelta(days=1)):
        queue.enqueue("remind", str(night), night), queue.drain(night, kinds=("remind",))
    assert mail_to("manager")[1:] == [
        "Yearly reviews are due",
        "Your yearly attestation is due",
        f"{case} is overdue",
    ]
    waiting = [item.text for item in queues.waiting_for(manager.user, late)]
    assert {
        f"{case} is due 29 Jun",
        "Yearly reviews due: 2",
        "Your yearly attestation is due",
    } <= set(waiting)


def test_a_review_keeps_the_years_figures_and_resets_the_clock(client):
    assert oversight.reviews_due(datetime(2025, 2, 1, tzinfo=UTC)) == []
    assert oversight.liquidity(market(ARA), datetime(2024, 4, 1, tzinfo=UTC)).startswith(
        "11 deals for 560,000 t, 3 quotes and 6 survey answers, from 10 sources. Prices by rung: deals+survey 1."
    )
    client.force_login(actor("editor").user)
    findings = dict.fromkeys(("liquidity", "visibility", "data", "use"), "Sound")
    client.post(reverse("admin:governance_review_add"), {"market": market(ARA).id, **findings})
    assert [each.code for each, _ in oversight.reviews_due(Review.objects.get().recorded_at)] == [
        "fob-rb-6000"
    ]


def test_derived_prices_of_one_group_and_formula_are_reviewed_as_one():
    history(("marker-ara", FRIDAY, 112), ("marker-rb", FRIDAY, 100)), publish()
    assert value("joint-ara") and value("joint-rb")
    due = dict(oversight.reviews_due(datetime(2025, 3, 1, tzinfo=UTC)))
    assert {each.code for each in due} == {ARA, "fob-rb-6000", "joint-ara"}
    assert due[market("joint-ara")] == date(2025, 3, 15)
    review = Review.objects.create(
        market_id=market("joint-rb").id, recorded_by=actor("editor").user
    )
    assert market("joint-ara") not in dict(oversight.reviews_due(review.recorded_at))


def test_judgement_is_counted_by_reporter():
    monday = date(2024, 3, 18)
    (
        judgement.carry_unchanged(
            actor=actor("reporter"), day=monday, markets=[market(ARA)], now=NOW
        ),
        settle(ARA, when=monday),
    )
    [record] = oversight.judgement_by_reporter(FRIDAY, monday)
    assert (record.reporter, record.prices, record.by_basis()) == ("reporter", 3, "unchanged 1")


def test_a_scorecard_counts_a_sources_exclusions():
    trader = Company.objects.get(name="Trader A")
    card = scorecards([trader.pk], datetime(2024, 4, 1, tzinfo=UTC))[trader.pk]
    assert (card.inputs, card.excluded, card.prompt, card.named) == (1, 1, 100, 0)


def test_escalations_and_attempts_to_influence_reach_the_managers(client):
    actor("manager"), client.force_login(actor("editor").user)
    deal = live_inputs().get(reference="D11")
    client.post(
        reverse("admin:governance_escalation_add"),
        {"input": deal.pk, "concern": "Wash?", "to_manager": True},
    )
    client.post(
        reverse("admin:governance_influence_add"),
        {"day": "2024-03-15", "account": "Asked for a higher mark"},
    )
    assert mail_to("manager") == [
        f"An input is escalated in {ARA}",
        "An attempt to influence a price is logged",
    ]
    assert "Escalated: D11" in [
        item.text for item in queues.waiting_for(actor("manager").user, NOW)
    ]
    client.post(
        reverse("admin:governance_escalation_change", args=[Escalation.objects.get().pk]),
        {"outcome": "Confirmed"},
    )
    assert Escalation.objects.get().outcome == "Confirmed"


def test_people_declare_their_own_gifts_and_conflicts_and_cannot_end_them(client):
    manager = actor("manager").user
    client.force_login(manager)
    client.post(
        reverse("admin:governance_gift_add"),
        {"giver": "Trader A", "day": "2024-03-15", "description": "Lunch", "worth": 40},
    )
    client.post(
        reverse("admin:catalogue_conflict_add"),
        {"market": market(ARA).id, "interest": "A relative trades it"},
    )
    client.post(reverse("admin:governance_attestation_add"), {"confirmed": True})
    assert (Gift.objects.get().recorded_by, Conflict.objects.get().user) == (manager, manager)
    assert manager not in oversight.yet_to_attest(NOW)
    assert (
        client.post(
            reverse("admin:catalogue_conflict_change", args=[Conflict.objects.get().pk]),
            {"ended": True},
        ).status_code
        == 403
    )


def test_the_registers_refuse_what_cannot_be_so(client):
    client.force_login(actor("reporter").user)
    gift = {"giver": "A", "description": "Lunch", "day": "2999-01-01", "worth": -5}
    stranger = Company.objects.create(name="Elsewhere", type="trader").contacts.create(name="Al")
    deal = live_inputs().get(reference="D11")
    escalation = {"input": deal.pk, "concern": "Wash?", "contact": stranger.pk}
    for model, fields, wrong in (
        ("gift", gift, {"day", "worth"}),
        ("escalation", escalation, {"contact"}),
    ):
        response = client.post(reverse(f"admin:governance_{model}_add"), fields)
        assert set(response.context["adminform"].form.errors) == wrong
