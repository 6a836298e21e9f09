import io
import zipfile
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.db import transaction
from django.urls import reverse
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.catalogue.markets import catalogue
from assessments.core.calendars import days
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.core.periods import Period
from assessments.core.reading import Held, Reader
from assessments.core.rolls import SPOT
from assessments.desk import cases, derived, judgement
from assessments.governance import corrections
from assessments.governance.models import Correction, Notice
from assessments.governance.replay import Verifier
from assessments.intake.models import Company
from assessments.intake.models.inputs import live_inputs
from assessments.jobs import queue
from assessments.ledger import prices
from assessments.ledger.models import Price
from assessments.ledger.shelf import LedgerShelf
from freight.models import Mileage, Programme
from portal.demo import history as simulated
from reports import editions, evidence
from reports.models import Edition, Report
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    command,
    day,
    history,
    load,
    market,
    pdf_text,
    price,
    publish,
    publish_worked_day,
    settle,
    value,
)

pytestmark = pytest.mark.django_db
ARA, RB = "cif-ara-6000", "fob-rb-6000"
LATER = NOW + timedelta(hours=1)


def propose(published, way="value", by="reporter", **fields):
    if "value" in fields:
        fields["value"] = Decimal(fields["value"])
    made = Correction(
        price=published, way=way, **{"cause": "clerical", "note": "Mistyped", **fields}
    )
    return corrections.propose(actor=actor(by), correction=made, now=LATER)


def correct(published, way="value", **fields):
    return corrections.approve(
        actor=actor("editor"), correction=propose(published, way, **fields), now=LATER
    )


@pytest.fixture
def week():
    history(
        *((ARA, f"2024-03-1{n}", "110.00") for n in (1, 2, 3, 4)), ("marker-ara", FRIDAY, "112.00")
    )
    publish_worked_day()


def test_mending_an_input_previews_then_releases_all_that_follows_in_one_release(week):
    deal = live_inputs().get(reference="D02")
    proposed = propose(price(ARA), "input", input=deal, changes={"price": "112.25"})
    # The deals fall by 75 / 175, to 112.2137, and the price by half of that.
    expected = {ARA: "112.33", "joint-ara": "112.17", f"{ARA}.avg-week": "110.47"}
    assert {
        c.new.market.code: str(c.new.value) for c in corrections.preview(proposed, LATER).changes
    } == expected
    assert (value(ARA), deal.revisions().count()) == ("112.55", 1)
    release = corrections.approve(actor=actor("editor"), correction=proposed, now=LATER)
    assert {p.series.code: (str(p.value), p.status) for p in release.prices.all()} == {
        k: (v, "corrected") for k, v in expected.items()
    }
    assert (deal.revisions().count(), Notice.objects.get().release) == (2, release)
    assert list(Verifier().everything()) == []


def test_a_correction_takes_nothing_that_was_learned_after_publication(week):
    history(("marker-ara", FRIDAY, "200.00"))
    load("surveys", f"market,given_at,source,price\n{ARA},2024-03-15 17:00,Broker A,114")
    correct(price(ARA), "input", input=live_inputs().get(reference="D02"), exclude=True)
    # D01 and D03 average 112.1864, with the survey's 112.45; and the marker is still 112.00.
    assert (value(ARA), value("joint-ara")) == ("112.32", "112.16")


def test_an_input_that_arrived_in_time_and_was_left_out_can_be_brought_in(week):
    load("surveys", f"market,given_at,source,price\n{ARA},2024-03-15 17:00,Broker A,114.45")
    correct(price(ARA), "input", input=live_inputs().get(price="114.45"))
    # The survey becomes (4 × 112.45 + 114.45) / 5 = 112.85.
    assert value(ARA) == "112.75"


def test_a_mistyped_outside_price_is_corrected_the_same_way(week):
    history(("marker-ara", FRIDAY, "113.00"))
    assert value("joint-ara") == "112.28"
    correct(price("marker-ara"), value="113.00")
    assert value("joint-ara") == "112.78"


def test_recomputing_takes_a_mended_company_type_and_mended_dated_data(week):
    with pytest.raises(Refusal, match="would change no price"):
        propose(price(RB), "recompute")
    Company.objects.filter(name="Trader B").update(type="consumer")
    correct(price(RB), "recompute", cause="misapplied")
    # Producers 100.80 and consumers 99.65, with quotes at 100.25.
    assert value(RB) == "100.24"
    history(("rail-capp-east-coast", "2024-02-29", "27.50"))
    (
        Programme.objects.get(code="csx-8661").announcements.create(month="2024-03-01", cents=53),
        publish("2024-02-29"),
    )
    Mileage.objects.filter(route__rate__code="rail-capp-east-coast").update(miles=420)
    correct(price("rail-capp-east-coast.csx", "2024-02-29"), "recompute")
    assert value("rail-capp-east-coast.csx", "2024-02-29") == "29.62"


def test_a_withdrawal_leaves_averages_without_it_and_can_itself_be_corrected(week):
    correct(price(ARA), "withdraw")
    assert [
        (value(code), price(code).status) for code in (ARA, "joint-ara", f"{ARA}.avg-week")
    ] == [
        (None, "withdrawn"),
        (None, "withdrawn"),
        ("110.00", "corrected"),
    ]
    correct(price(ARA), value="115")
    assert [value(code) for code in (ARA, "joint-ara", f"{ARA}.avg-week")] == [
        "115.00",
        "113.50",
        "111.00",
    ]
    assert list(Verifier().everything()) == []


def test_later_days_that_carried_a_price_follow_its_correction():
    code = "coking-fob-australia"
    history((code, "2024-03-11", "300.00"))
    for when in ("2024-03-12", "2024-03-13"):
        judgement.carry_unchanged(
            actor=actor("reporter"), day=day(when), markets=[market(code)], now=NOW
        )
        settle(code, when=when)
    correct(price(code, "2024-03-11"), value="301")
    assert value(code, "2024-03-13") == "301.00"
    assert list(Verifier().everything()) == []


def test_the_cause_the_second_person_and_the_thirty_days_are_enforced(week):
    with pytest.raises(Refusal, match="Information learned after publication is never one"):
        propose(price(ARA), value="112", cause="new-information")
    proposed = propose(price(ARA), value="112", by="editor")
    for name, when, message in (
        ("reporter", LATER, "takes an active editor"),
        ("editor", LATER, "another editor must approve"),
        ("other", NOW + timedelta(days=30, seconds=1), "a manager must approve"),
    ):
        with pytest.raises(Forbidden, match=message):
            corrections.approve(actor=actor(name, "editor"), correction=proposed, now=when)
    corrections.approve(actor=actor("manager"), correction=proposed, now=NOW + timedelta(days=31))
    with pytest.raises(Stale, match="manager has already approved"):
        corrections.approve(actor=actor("other"), correction=proposed, now=LATER)


def test_a_revised_price_is_corrected_as_it_now_stands(week, client):
    first = price(ARA)
    corrections.approve(actor=actor("editor"), correction=propose(first, value="113"), now=LATER)
    client.force_login(actor("reporter").user)
    response = client.get(reverse("governance:propose", args=[first.pk]))
    assert response.url == reverse("governance:propose", args=[price(ARA).pk])


def test_an_immaterial_correction_is_declined_on_the_record_and_a_stale_one_is_refused(week):
    first, second = (propose(price(ARA), value=each) for each in ("112.56", "113"))
    corrections.approve(actor=actor("editor"), correction=second, now=LATER)
    with pytest.raises(Refusal, match="has been revised since"):
        corrections.approve(actor=actor("editor"), correction=first, now=LATER)
    corrections.decline(actor=actor("editor"), correction=first, reason="Immaterial", now=LATER)
    assert Correction.objects.get(pk=first.pk).decision == "Immaterial"
    assert value(ARA) == "113.00"


def test_reports_that_carried_it_are_named_then_reissued_beside_the_original(week):
    report = Report.objects.get(code="international-daily")
    for when in (date(2024, 3, 11), FRIDAY):
        editions.issue(actor=actor("editor"), report=report, day=when, now=NOW)
    history(("fob-newc-6000", FRIDAY, "131.31"))
    proposed = propose(price(ARA), value="112.65")
    assert corrections.preview(proposed, LATER).reports() == ["International Daily, 15 March 2024"]
    corrections.approve(actor=actor("editor"), correction=proposed, now=LATER), queue.drain(LATER)
    new, old = (
        pdf_text(each.files.get(extension="pdf").file.read())
        for each in Edition.objects.filter(date=FRIDAY)
    )
    assert "112.55" in old and "112.65" not in old
    assert "Version 2, reissued" in new and "112.65†" in new and "131.31" not in new


def test_the_correct_command(week):
    actor("reporter"), actor("editor")
    asked = (
        "correct",
        "--code",
        ARA,
        "--date",
        FRIDAY,
        "--value",
        "112.65",
        "--cause",
        "clerical",
        "--note",
        "x",
        "--as",
        "reporter",
    )
    with pytest.raises(CommandError, match="takes an active editor"):
        command(*asked, "--approved-by", "reporter")
    actor("manager")
    assert (
        "joint-ara 2024-03-15  112.33"
        in command(*asked, "--approved-by", "manager", "--dry-run")[0]
    )
    assert not Correction.objects.exists()
    command(*asked, "--approved-by", "manager")
    assert value("joint-ara") == "112.33"


def fresh_figures(series_id, when, book):
    each = catalogue().by_id[series_id]
    case = cases.load(when, [each], book)[each][SPOT] if each.kind == "curve" else None
    try:
        return {
            figure.period: figure.value
            for figure in derived.evaluate(each, when, case, Reader(when, book)).figures()
        }
    except Held:
        return {}


def test_after_any_correction_every_derived_price_equals_a_fresh_computation_and_as_of_gives_the_old():
    first, last = date(2024, 2, 29), date(2024, 3, 4)
    simulated.load(date(2024, 1, 1), last, NOW, ("assessed", "outside"))
    for when in days(first, last):
        publish(when)
    before = prices.rows(prices.in_force(catalogue().markets, date(2024, 2, 26)))
    read = {
        key
        for uses in Price.objects.exclude(trace=None)
        .values_list("trace__uses", flat=True)
        .distinct()
        for key in uses
    }
    inputs = [
        row
        for row in before
        if row.method == "imported" and f"{catalogue().by_id[row.series_id]} {row.date}" in read
    ]
    wide = (
        "swap-ara",
        ARA,
        RB,
        "prb-8800",
        "rail-prb-st-louis",
        "allowance-so2",
        "otc-prb-8800",
        "fob-baltic-6000",
    )
    central = [row for row in inputs if catalogue().by_id[row.series_id].code in wide]

    @settings(max_examples=8)
    @given(
        st.lists(
            st.tuples(
                st.sampled_from(central) | st.sampled_from(inputs), st.sampled_from([None, 1, 3])
            ),
            min_size=1,
            max_size=2,
            unique_by=lambda each: each[0].id,
        )
    )
    def check(changes):
        with transaction.atomic():
            for row, move in changes:
                published = Price.objects.get(pk=row.id)
                correct(published, "withdraw") if move is None else correct(
                    published, value=row.value + move
                )
            book, stored = LedgerShelf(catalogue()).book(), {}
            book.load({each.code: Period(date(2024, 1, 1), last) for each in catalogue().markets})
            for row in prices.rows(prices.in_force(catalogue().markets, first).exclude(trace=None)):
                stored.setdefault((row.series_id, row.date), {})[row.period] = row.value
            for (series_id, when), values in stored.items():
                fresh = fresh_figures(series_id, when, book)
                assert values == {period: fresh.get(period) for period in values}, (
                    catalogue().by_id[series_id].code,
                    when,
                )
            assert (
                prices.rows(
                    prices.in_force(
                        catalogue().markets, date(2024, 2, 26), horizon=prices.Horizon.at(NOW)
                    )
                )
                == before
            )
            transaction.set_rollback(True)

    check()


def test_an_evidence_pack_shows_a_withdrawal_and_its_correction_without_the_old_arithmetic():
    publish_worked_day()
    correct(price(RB), "withdraw")
    pack = evidence.ask(
        actor=actor("auditor"), market=market(RB), first=FRIDAY, last=FRIDAY, now=NOW
    )
    evidence.build(pack)
    archive = zipfile.ZipFile(io.BytesIO(pack.file.read()))
    assert b",clerical,withdraw," in archive.read("corrections.csv")
    withdrawn = pdf_text(archive.read("evidence.pdf")).partition("withdrawn, revision 1")[2]
    assert "Set by a correction" in withdrawn and "Counts?" not in withdrawn
    assert "Withdraw the price" in withdrawn and "Approved by editor" in withdrawn
