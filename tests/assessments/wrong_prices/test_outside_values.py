"""Late, carried and doubtful outside values."""

from datetime import date
from decimal import Decimal

import pytest

from assessments.catalogue.models import Version
from assessments.core import outside
from assessments.core.reading import Point
from assessments.ledger.prices import Horizon
from portal import published as shown
from portal.accounts.entitlements import Access
from reports.tables import View
from tests.assessments.wrong_prices.scripts import APPROVED, published, refusal, run
from tests.support import FRIDAY, actor, history, load, market

USD, FX, DAY = "coking-china-domestic-usd", "fx-usdcny", "2024-03-15"


@pytest.fixture
def yuan():
    history(("coking-china-domestic", DAY, 2000), (FX, "2024-03-14", 8))


def confirm(more="", by="ed", code=FX):
    return refusal(f"confirm --code {code} --date {DAY} --as {by} {more}")


def test_a_doubtful_value_is_confirmed_by_an_editor_who_did_not_load_it(yuan):
    load("prices", f"code,date,value\n{FX},{DAY},10", by=actor("ed")), run(f"publish --date {DAY}")
    assert published(USD, DAY) is None
    assert "another editor" in confirm()
    assert confirm(by="rep")
    assert (confirm(by="ed2"), published(USD, DAY)) == ("", "200.00")


def test_a_confirmation_is_of_one_value(yuan):
    history((FX, DAY, 10)), confirm(), history((FX, DAY, 80)), run(f"publish --date {DAY}")
    assert published(USD, DAY) is None


def test_a_carried_value_is_marked_in_the_explanation_the_api_and_the_report(yuan):
    run(f"publish --date {DAY}")
    assert "no value for 2024-03-15" in confirm()
    assert (confirm("--carry"), published(USD, DAY)) == ("", "250.00")
    [said] = shown.explanations(Access(actor("subscriber").user), market(USD), FRIDAY)
    assert said["carried"] == [{"code": FX, "date": "2024-03-14"}]
    assert "its value of 14 March 2024 is carried" in said["explanation"]
    view = View(market(USD).catalogue, FRIDAY, Horizon.at(None))
    assert [
        view.first_cell(m).carried for m in view.markets(codes=[USD, "coking-china-domestic"])
    ] == [True, False]


def test_a_carried_value_stays_through_a_correction_and_gives_way_to_the_days_own(yuan):
    confirm("--carry"), run(f"publish --date {DAY}")
    run(f"correct --code coking-china-domestic --date {DAY} --value 2400 {APPROVED}")
    history((FX, DAY, 7.68))
    assert published(USD, DAY) == "300.00"
    assert refusal("verify --coherence")
    run(f"correct --code {USD} --date {DAY} --recompute {APPROVED}")
    assert published(USD, DAY) == "312.50"
    run(f"correct --code coking-china-domestic --date {DAY} --value 1920 {APPROVED}")
    assert published(USD, DAY) == "250.00"
    run("verify --coherence")


def test_the_last_sound_value_can_stand_in_for_a_doubtful_one(yuan):
    history((FX, DAY, 80)), run(f"publish --date {DAY}")
    assert (confirm("--carry"), published(USD, DAY)) == ("", "250.00")


def test_a_setting_carries_a_value_that_is_not_too_old(yuan):
    Version.objects.filter(series__code=USD).update(carry_late=True)
    history(*(("coking-china-domestic", day, 2000) for day in ("2024-03-21", "2024-03-22")))
    run("publish --date 2024-03-21"), run("publish --date 2024-03-22")
    assert (published(USD, "2024-03-21"), published(USD, "2024-03-22")) == ("250.00", None)


def test_a_weekly_price_takes_a_weekly_outside_value_of_its_own_week():
    code, sweet, sour = "usgc-high-sulphur-discount", "petcoke-usgc-45", "petcoke-usgc-65"
    history((sweet, "2024-03-12", 75), (sour, "2024-03-08", 60)), run(f"publish --date {DAY}")
    assert published(code, DAY) is None
    history((sour, "2024-03-16", 68)), run(f"publish --date {DAY}")
    assert published(code, DAY) == "2.45"


def test_an_outside_value_is_not_awaited_on_its_own_holiday():
    # Easter Monday: New York is open, and the allowance's calendar is London's.
    code, day = "spread-pjm-gas-day-ahead", "2024-04-01"
    Version.objects.filter(series__code="gas-pjm-day-ahead").update(
        calendar=market(FX).versions[0].calendar
    )
    (
        history(("gas-pjm-day-ahead", "2024-03-28", 3.1), ("power-pjm-day-ahead", day, 45)),
        run(f"publish --date {day}"),
    )
    assert published(code, day) == "20.20"


@pytest.mark.parametrize(
    ("values", "band", "signed", "doubted"),
    [
        ((100, 105), 5, False, False),
        ((100, "105.01"), 5, False, True),
        ((0,), 5, False, True),
        ((100, 1000, 1000), 5, False, True),
        ((100, 1000, 101), 5, False, False),
        ((100, 1000, 100, 1000), 5, False, True),
        ((45, 0), 400, True, True),
        ((45, 0, 4500), 400, True, True),
        ((100, *[200] * 9), 5, False, False),
        ((40, 200), 400, True, False),
        ((40, 201), 400, True, True),
        ((40, "7.9"), 400, True, True),
        ((40, -10), 400, True, False),
    ],
)
def test_when_a_value_is_doubtful(values, band, signed, doubted):
    points = [
        Point("x", date(2024, 3, n), "", "", 0, Decimal(each)) for n, each in enumerate(values, 1)
    ]
    terms = outside.Terms(True, Decimal(band), signed)
    assert bool(outside.doubt(points, terms, lambda point: False, 7)) == doubted


def test_the_next_value_is_held_against_the_one_before_as_it_was_mended(yuan):
    history((FX, DAY, 80)), confirm(), run(f"publish --date {DAY}"), history((FX, DAY, 8))
    (
        history((FX, "2024-03-18", 80.1), ("coking-china-domestic", "2024-03-18", 2000)),
        run("publish --date 2024-03-18"),
    )
    assert published(USD, "2024-03-18") is None


def test_a_revised_value_is_found_and_can_be_adopted_however_far_it_is(yuan):
    history((FX, DAY, 8)), run(f"publish --date {DAY}"), history((FX, DAY, 10))
    assert refusal("verify --coherence")
    run(f"correct --code {USD} --date {DAY} --recompute {APPROVED}")
    assert published(USD, DAY) == "200.00"
