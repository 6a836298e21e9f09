from datetime import date, timedelta

import pytest
import time_machine
from django.urls import reverse

from assessments.catalogue.models import Conflict, Series, Version
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.governance import consultations
from assessments.governance.models import Comment, Consultation, Notice
from assessments.jobs import queue
from assessments.jobs.models import Job
from assessments.ledger.models import Price
from portal.accounts import keys
from reports import editions
from reports.models import Report
from tests.support import FRIDAY, NOW, actor, market, pdf_text, publish_worked_day

pytestmark = pytest.mark.django_db
ARA = "cif-ara-6000"
LAST_DAY, AFTER, EFFECTIVE = date(2026, 6, 30), NOW + timedelta(days=30), date(2026, 8, 3)


def propose(kind="change", code=ARA, by="editor", **settings):
    words = {"title": "More weight for deals", "proposal": "Raise it", "reasons": "More deals"}
    case = consultations.propose(
        actor=actor(by), kind=kind, series=Series.objects.get(code=code), **words, now=NOW
    )
    Version.objects.filter(pk=case.version_id).update(**settings)
    return case


def announce(case, by="editor", last_day=LAST_DAY, because=""):
    if Consultation.objects.get(pk=case.pk).state == "proposed":
        consultations.approve(actor=actor("manager"), consultation=case, now=NOW)
    consultations.give_notice(
        actor=actor(by), consultation=case, last_day=last_day, shortened_because=because, now=NOW
    )
    return case


def comment(case, text, now=NOW, **fields):
    made = Comment(name="A buyer", email="buyer@example.com", text=text, **fields)
    consultations.comment(consultation=case, comment=made, now=now)
    return made


def decide(case, now=AFTER, effective=EFFECTIVE, **more):
    consultations.decide(
        actor=actor("manager"),
        consultation=case,
        adopt=True,
        decision="Agreed",
        effective_date=effective,
        now=now,
        **more,
    )


def test_a_decision_schedules_the_new_version_and_the_public_page_shows_both(client):
    publish_worked_day()
    case = announce(propose(deal_weight=75))
    assert len(market(ARA).versions) == 1
    decide(case)
    assert [market(ARA).version(each).deal_weight for each in (date(2026, 8, 2), EFFECTIVE)] == [
        50,
        75,
    ]
    assert [each.kind for each in Notice.objects.all()] == ["decision", "consultation"]
    page = client.get(reverse("portal:methodology", args=[ARA])).text
    assert "From 3 August 2026" in page and "changed from “50%" in page


def test_no_step_can_be_skipped_or_taken_by_the_proposer():
    case = propose(by="manager", deal_weight=75)
    with pytest.raises(Stale):
        decide(case)
    with pytest.raises(Forbidden, match="another manager"):
        consultations.approve(actor=actor("manager"), consultation=case, now=NOW)
    consultations.approve(actor=actor("second", "manager"), consultation=case, now=NOW)
    with pytest.raises(Stale):
        decide(case)
    said = comment(announce(case), "Against")
    with pytest.raises(Refusal, match="Answer every comment"):
        decide(case)
    consultations.answer(actor=actor("editor"), comment=said, text="Noted", now=AFTER)
    with pytest.raises(Refusal, match="no past or priced day may change"):
        decide(case, effective=date(2026, 6, 1))


def test_only_a_manager_shortens_the_process_and_the_reason_is_published():
    case, soon = propose(deal_weight=75), date(2026, 6, 5)
    with pytest.raises(Forbidden, match="under 28 days"):
        announce(case, last_day=soon, because="Urgent")
    with pytest.raises(Refusal, match="reason for shortening"):
        announce(case, "manager", soon)
    announce(case, "manager", soon, "The port has closed")
    assert "The process was shortened: The port has closed" in Notice.objects.get().body
    with pytest.raises(Refusal, match="time for comments has ended"):
        comment(case, "Late", now=NOW + timedelta(days=5))


def test_approved_settings_can_no_longer_be_edited(client):
    case = propose(deal_weight=75)
    url = reverse("admin:catalogue_version_change", args=[case.version_id])
    client.force_login(actor("editor").user)
    assert client.post(url, {}).status_code == 200
    announce(case)
    assert client.post(url, {}).status_code == 403


def test_an_end_closes_the_version_and_a_launch_needs_only_a_notice():
    decide(announce(propose("end")))
    assert (market(ARA).ends_on, market(f"{ARA}.avg-week").is_due(date(2026, 8, 7))) == (
        date(2026, 8, 2),
        False,
    )
    launch = propose("launch", "cfr-india-5500")
    consultations.approve(actor=actor("manager"), consultation=launch, now=NOW), decide(launch)
    assert market("cfr-india-5500").versions[0].valid_from == EFFECTIVE


def test_a_proposed_end_names_what_is_made_from_the_market():
    codes = {each.code for each in consultations.stranded(propose("end"))}
    assert "joint-ara" in codes and f"{ARA}.avg-week" not in codes


def test_a_manager_approves_only_the_settings_that_they_saw(client):
    case = propose(deal_weight=75)
    client.force_login(actor("manager").user)
    url = reverse("governance:consultation", args=[case.pk])
    seen = client.get(url).context["token"]
    Version.objects.filter(pk=case.version_id).update(deal_weight=100)
    again = client.post(url, {"do": "approve", "token": seen})
    assert "no longer those that you saw" in again.text
    client.post(url, {"do": "approve", "token": again.context["token"]})
    assert Consultation.objects.get().state == "approved"


def test_a_conflict_of_interest_bars_proposing_approving_and_deciding():
    case = propose(deal_weight=75)
    Conflict.objects.create(user=actor("manager").user, market=case.series, interest="Shares")
    for step in (lambda: propose(by="manager"), lambda: announce(case), lambda: decide(case)):
        with pytest.raises(Forbidden, match="conflict of interest"):
            step()


def test_a_new_pairing_for_a_curve_is_a_new_version_and_subscribers_are_told():
    actor("subscriber")
    inputs = {"spot": "fob-baltic-6000", "anchor": "curve-rb", "anchor-spot": "fob-rb-6000"}
    decide(announce(propose(code="curve-baltic", inputs=inputs)))
    assert market("curve-baltic").version(EFFECTIVE).inputs == inputs
    queue.drain(AFTER, kinds=("announce-notice",))
    assert (
        Job.objects.filter(
            kind="mail", key__startswith="notice", key__endswith="subscriber@example.com"
        ).count()
        == 2
    )


def test_a_back_test_compares_old_with_new_and_leaves_the_ledger_alone():
    publish_worked_day()
    case, count = propose(deal_weight=75), Price.objects.count()
    consultations.back_test(
        actor=actor("editor"),
        consultation=case,
        first=date(2024, 1, 1),
        last=FRIDAY,
        public=True,
        now=NOW,
    )
    case.refresh_from_db()
    # 75% × 112.6423 + 25% × 112.45
    assert case.backtest["largest"] == [
        {"date": "2024-03-15", "period": "", "old": "112.55", "new": "112.59", "gap": "+0.04"}
    ]
    assert Price.objects.count() == count
    Version.objects.filter(pk=case.version_id).update(deal_weight=90)
    with pytest.raises(Refusal, match="back-test is of other settings"):
        announce(case)


def test_comments_appear_after_the_deadline_and_a_confidential_one_nowhere(client):
    publish_worked_day()
    case = announce(propose(deal_weight=75))
    for said in (
        comment(case, "OPEN-WORDS"),
        comment(case, "SECRET-WORDS", confidential=True, organisation="SECRET-FIRM"),
    ):
        consultations.answer(
            actor=actor("editor"), comment=said, text=f"{said.text}-ANSWERED", now=NOW
        )
    page = reverse("portal:consultation", args=[case.pk])
    with time_machine.travel(NOW):
        assert "OPEN-WORDS" not in client.get(page).text
    decide(case)
    reader = actor("subscriber")
    key = {
        "Authorization": f"Bearer {keys.create(actor=reader, user=reader.user, name='k', now=NOW)}"
    }
    edition = editions.issue(
        actor=actor("editor"), report=Report.objects.first(), day=AFTER.date(), now=AFTER
    )
    queue.drain(AFTER)
    with time_machine.travel(AFTER):
        assert "OPEN-WORDS-ANSWERED" in client.get(page).text
        client.force_login(reader.user)
        paths = (
            page,
            "/consultations/",
            "/notices/",
            f"/methodology/{ARA}/",
            "/api/v1/notices/",
            f"/api/v1/series/{ARA}/",
        )
        shown = [client.get(path, headers=key).text for path in paths]
    shown.append(pdf_text(edition.files.get(extension="pdf").file.read()))
    assert all("More weight for deals" in text for text in (*shown[:5], shown[-1]))
    assert not any(
        "SECRET" in text for text in (*shown, str(list(Job.objects.values_list("arguments"))))
    )


def test_a_market_that_becomes_daily_gets_a_weekly_average_from_then():
    decide(announce(propose(code="fob-newc-6000", frequency="daily", clock="london-day")))
    weekly = market("fob-newc-6000.avg-week")
    assert weekly.due_between(date(2026, 7, 20), date(2026, 8, 9)) == [date(2026, 8, 7)]
