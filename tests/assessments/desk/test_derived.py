from datetime import UTC, datetime, timedelta

import pytest

from assessments.catalogue.models import Version
from assessments.desk import publishing
from assessments.desk.models import Assessment, Holdup
from assessments.jobs import queue
from assessments.jobs.models import Bookmark, Job
from assessments.ledger import prices
from assessments.ledger.models import NotAssessed
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    day,
    history,
    load_worked_day,
    market,
    price,
    publish,
    publish_worked_day,
    rule,
    settle,
    value,
)

pytestmark = pytest.mark.django_db
ARA = "cif-ara-6000"


def on_due_days(code, first, last, figure, period=""):
    return [
        (code, each, figure, period) for each in market(code).due_between(day(first), day(last))
    ]


def declare(code, when):
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(code), day=day(when), reason="Storm", now=NOW
    )
    queue.drain(NOW)


def test_a_months_average_is_dated_on_its_last_assessment_day():
    fridays = ("2024-01-05", "2024-01-12", "2024-01-19", "2024-01-26")
    figures = ("28.00", "28.25", "29.50", "29.75")
    history(
        *(
            ("prb-8800", when, figure, "2024-Q2")
            for when, figure in zip(fridays, figures, strict=True)
        )
    )
    history(("prb-8800", "2024-01-26", "99", "2024-Q3"))
    publish("2024-01-26")
    assert value("prb-8800.avg-month", "2024-01-26", "2024-01") == "28.88"
    publish("2024-01-31")
    assert value("bench-prb", "2024-01-26", "2024-01") == "28.88"


@pytest.mark.parametrize(
    ("code", "last", "then", "dated"),
    [
        (ARA, "2024-01-17", None, "2024-01-17"),
        (ARA, "2024-01-29", {"frequency": "weekly"}, "2024-01-29"),
        ("fob-rb-5500", "2024-01-28", {"frequency": "daily"}, "2024-01-31"),
        ("ocean-rb-ara-cape", "2024-01-17", {"method": "outside"}, "2024-01-31"),
    ],
    ids=["ends", "becomes weekly", "becomes daily", "becomes imported"],
)
def test_a_month_in_which_a_market_changes_has_one_average(code, last, then, dated):
    version = Version.objects.get(series__code=code)
    Version.objects.filter(pk=version.pk).update(valid_to=last)
    if then:
        vars(version).update(then, id=None, valid_from=day(last) + timedelta(days=1))
        version.save()
    due = market(f"{code}.avg-month").due_between(day("2024-01-01"), day("2024-01-31"))
    assert due == [day(dated)]


def test_a_settlement_of_a_position_that_the_strip_lacks_holds_back_only_itself():
    code = "otc-prb-8800.settle-quarter"
    Version.objects.filter(series__code=code).update(inputs={"of": "otc-prb-8800 year-3"})
    assert str(publish("2023-11-30").held[code]) == "otc-prb-8800 has no year-3 on 2023-11-30"


def test_an_average_waits_for_a_missing_day_until_it_is_declared_not_assessed():
    history(*on_due_days(ARA, "2024-03-11", "2024-03-13", "110.00"))
    run = publish_worked_day()
    assert (
        str(run.held[f"{ARA}.avg-week"])
        == "cif-ara-6000 is due on 2024-03-14 and not yet published"
    )
    declare(ARA, "2024-03-14")
    # (3 × 110.00 + 112.55) / 4
    assert value(f"{ARA}.avg-week") == "110.64"


def test_a_late_price_releases_what_waited_for_it_on_a_later_day():
    history(*on_due_days("fob-rb-6000", "2024-03-01", "2024-03-14", "100.00"))
    history(*on_due_days("fob-rb-6000", "2024-03-18", "2024-03-28", "100.00"))
    publish("2024-03-28")
    assert value("fob-rb-6000.avg-month", "2024-03-28", "2024-03") is None
    load_worked_day(), settle("fob-rb-6000"), queue.drain(NOW)
    # Nineteen days at 100.00 and one at 100.14
    assert value("fob-rb-6000.avg-month", "2024-03-28", "2024-03") == "100.01"


def test_one_late_market_holds_back_only_what_depends_on_it():
    history(("marker-ara", FRIDAY, "112.00"), ("marker-rb", FRIDAY, "100.01"))
    load_worked_day()
    run = settle(ARA, "fob-rb-6000")
    assert (value("joint-ara"), value("joint-rb")) == (None, "100.08")
    assert run.held["joint-ara.avg-week"].code in (ARA, "joint-ara")
    rule("D11", accept=False), settle(ARA)
    assert value("joint-ara") == "112.28"


def test_a_joint_index_waits_for_the_marker_of_the_same_date():
    history(("marker-ara", "2024-03-14", "111.00"))
    publish_worked_day()
    [cause] = [each for each in Holdup.objects.get().causes if "joint-ara" in each["holds"]]
    assert (cause["cause"], cause["missing"]) == ("marker-ara has no value for 2024-03-15", True)
    history(("marker-ara", FRIDAY, "112.00")), queue.drain(NOW)
    assert value("joint-ara") == "112.28"
    history(("marker-ara", FRIDAY, "150.00")), queue.drain(NOW), publish()
    assert (value("joint-ara"), price("marker-ara").revision) == ("112.28", 1)


def test_a_joint_index_is_not_assessed_when_our_side_is_not():
    history(("marker-ara", FRIDAY, "112.00"))
    declare(ARA, FRIDAY)
    assert NotAssessed.objects.filter(series__code="joint-ara", date=FRIDAY).exists()


def test_a_joint_month_averages_the_weekly_figures():
    weeks = {"2024-01-05": "100", "2024-01-12": "101", "2024-01-19": "102", "2024-01-26": "104"}
    history(*(("joint-ara.avg-week", when, figure) for when, figure in weeks.items()))
    history(*on_due_days("joint-ara", "2024-01-01", "2024-01-31", "500"))
    publish("2024-01-26")
    assert value("joint-ara.avg-month", "2024-01-26", "2024-01") == "101.75"


def test_an_otc_settlement_runs_from_the_26th_to_the_25th():
    code = "otc-csx-12500"
    history(*on_due_days(code, "2024-01-25", "2024-01-25", "999", "2024-03"))
    history(*on_due_days(code, "2024-01-26", "2024-01-26", "90", "2024-03"))
    history(*on_due_days(code, "2024-01-29", "2024-02-23", "70", "2024-03"))
    history(*on_due_days(code, "2024-01-26", "2024-02-23", "72", "2024-Q2"))
    publish("2024-02-23")
    # Twenty business days, with 19 February a holiday: (90 + 19 × 70) / 20
    assert value(f"{code}.settle-month", "2024-02-23", "2024-03") == "71.00"
    assert value(f"{code}.settle-quarter", "2024-02-23", "2024-Q2") == "72.00"


def test_a_broker_settlement_ends_the_day_before_the_roll_and_is_published_on_it():
    code = "broker-prb-8800"
    history(*on_due_days(code, "2024-01-24", "2024-02-21", "14.00", "2024-03"))
    publish("2024-02-22")
    assert value(f"{code}.settle-month", "2024-02-22", "2024-03") == "14.00"


def test_implied_freight_is_contract_by_contract():
    contracts = [each.period for each in market("swap-ara").contracts(FRIDAY)]
    history(*(("swap-ara", FRIDAY, 110 + n, period) for n, period in enumerate(contracts)))
    assert "swap-implied-freight" in publish().held
    history(*(("swap-rb", FRIDAY, 100, period) for period in contracts)), publish()
    assert [value("swap-implied-freight", period=period) for period in contracts] == [
        f"{10 + n}.00" for n in range(8)
    ]


def test_the_yuan_price_waits_for_the_days_rate():
    history(("coking-china-domestic", FRIDAY, "1800"), ("fx-usdcny", "2024-03-14", "7.1"))
    held = publish().held["coking-china-domestic-usd"]
    assert str(held) == "fx-usdcny has no value for 2024-03-15"
    history(("fx-usdcny", FRIDAY, "7.2")), publish()
    assert value("coking-china-domestic-usd") == "250.00"


def test_a_change_is_against_the_same_contract_so_a_roll_is_no_move():
    history(
        ("prb-8800", "2024-03-28", "14", "2024-Q2"), ("prb-8800", "2024-03-28", "15", "2024-Q3")
    )
    history(("prb-8800", "2024-04-05", "15.10", "2024-Q3"))
    [first] = prices.latest([market("prb-8800")])[market("prb-8800").id]
    assert (first.row.position, str(first.change)) == ("quarter-1", "0.10")


def test_the_schedule_drafts_each_market_at_its_close_and_catches_up_after_downtime():
    def tick(text):
        now = datetime.fromisoformat(text).replace(tzinfo=UTC)
        queue.tick(now), queue.drain(now, kinds=("close",))
        return dict(Assessment.objects.filter(series__code=ARA).values_list("date", "value"))

    load_worked_day()
    Bookmark.objects.filter(name="closes").update(marked_at=datetime(2024, 3, 15, 12, tzinfo=UTC))
    assert tick("2024-03-15 17:59") == {}
    assert str(tick("2024-03-15 18:00")[FRIDAY]) == "112.55"
    assert sorted(map(str, tick("2024-03-20 09:00"))) == ["2024-03-15", "2024-03-18", "2024-03-19"]
    jobs = Job.objects.filter(kind="close").count()
    tick("2024-03-20 09:01")
    assert Job.objects.filter(kind="close", state="done").count() == jobs
