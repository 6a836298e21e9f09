"""A price file is no way round sign-off, a correction or a conflict."""

from datetime import timedelta
from decimal import Decimal

import pytest

from assessments.catalogue.models import Version
from assessments.desk import signoff
from assessments.ledger.models import Price
from assessments.ledger.prices import latest
from assessments.ledger.releases import Entry, release
from assessments.ledger.shelf import LedgerShelf
from tests.assessments.intake.files import refusal
from tests.forms import edit
from tests.portal.readers import ARA, LATER, RB, api, correct, listed, web
from tests.second_person.staff import reporter_for, with_conflict_in
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    history,
    load,
    load_worked_day,
    market,
    publish,
    publish_worked_day,
    submit,
    value,
)

pytestmark = pytest.mark.django_db


def row(code, when, figure):
    return f"date,{code}\n{when},{figure}"


def test_history_ends_before_the_first_day_submitted_even_if_that_is_sent_back():
    load_worked_day(), submit(RB)
    manager = actor("manager")
    for when in (FRIDAY, "2024-03-16", "2024-03-18"):
        assert "must end before 2024-03-15" in refusal("prices", row(RB, when, 150), by=manager)
    which = {"market": market(RB), "day": FRIDAY, "period": "", "token": None, "now": NOW}
    signoff.send_back(actor=manager, note="Look again", **which)
    assert "must end before 2024-03-15" in refusal("prices", row(RB, FRIDAY, 150))
    assert load("prices", row(RB, "2024-03-14", 99), by=manager).new == 1


def test_a_saturday_cannot_be_added_to_a_week_that_was_priced_here():
    history(*((ARA, f"2024-03-{day}", "112.55") for day in (11, 12, 13, 14)))
    publish_worked_day()
    assert "must end before" in refusal("prices", row(ARA, "2024-03-16", 999), by=actor("manager"))
    [week] = listed(api(), "averages", code=ARA, length="week")
    assert (week["value"], week["final"]) == ("112.55", True)


def test_a_derived_price_that_waits_cannot_be_loaded_as_history():
    publish_worked_day()
    for code in ("joint-ara", f"{ARA}.avg-week"):
        assert "must end before" in refusal("prices", row(code, FRIDAY, 150), by=actor("manager"))
    assert history(("joint-ara", "2024-03-14", 111)).new == 1


@pytest.mark.parametrize("use", ["history", "inputs"])
def test_a_market_in_use_cannot_be_made_an_outside_series(use):
    history((ARA, FRIDAY, 112)) if use == "history" else load_worked_day()
    version = Version.objects.get(series__code=ARA)
    assert "only by consultation" in edit(web("editor"), version, method="outside").text
    assert not market(ARA).imported_on(FRIDAY)


def test_an_unused_market_can_be_imported_instead_but_cannot_then_be_set_back():
    editor, code = web("editor"), "ocean-usec-ara-cape"
    version = Version.objects.get(series__code=code)
    assert edit(editor, version, method="outside").status_code == 302
    load("prices", row(code, FRIDAY, 150), by=actor("editor"))
    back = edit(editor, version, method="blend", window="current-month")
    assert "only by consultation" in back.text


def test_a_reporter_loads_only_the_outside_series_that_their_markets_are_combined_with():
    us = reporter_for("prb-8800")
    assert "not authorised" in refusal("prices", row("marker-ara", FRIDAY, 150), by=us)
    assert load("prices", row("diesel-us", "2024-03-11", "4.004"), by=us).new == 1
    assert load("prices", row("marker-ara", FRIDAY, 112), by=reporter_for(ARA)).new == 1
    assert "not authorised" in refusal("prices", row("marker-ara", FRIDAY, 150), by=us)


def test_a_changed_marker_that_was_read_reaches_our_prices_only_by_a_correction():
    history(("marker-ara", FRIDAY, "112.45")), publish_worked_day()
    plan = load("prices", row("marker-ara", FRIDAY, "113.45"), by=actor("reporter"))
    assert "until a correction" in plan.notes[-1]
    publish()
    assert (value("marker-ara"), value("joint-ara")) == ("113.45", "112.50")
    # Nor does it come in behind a correction of something else.
    correct(ARA, "112.75")
    assert value("joint-ara") == "112.60"
    correct("marker-ara", "113.45", now=LATER + timedelta(hours=1))
    assert value("joint-ara") == "113.10"
    history(("marker-ara", FRIDAY, "114.45"), now=LATER + timedelta(hours=2)), publish()
    assert (value("marker-ara"), value("joint-ara")) == ("114.45", "113.10")


def test_a_price_made_later_goes_on_reading_the_value_that_the_others_read():
    history(("fx-usdcny", FRIDAY, 7), ("coking-china-domestic", FRIDAY, 2100)), publish()
    history(("fx-usdcny", FRIDAY, "7.1"))
    book = LedgerShelf(market(ARA).catalogue).book()
    assert [point.value for point in book.before("fx-usdcny", FRIDAY)] == [7]


@pytest.mark.parametrize("figure", [None, "112.00"])
def test_importing_again_undoes_no_withdrawal_or_correction(figure):
    history(("marker-ara", FRIDAY, 121)), correct("marker-ara", figure)
    again = f"{row('marker-ara', FRIDAY, 121)}\n2024-03-18,113"
    assert load("prices", again, by=actor("reporter")).tally() == "1 new, 1 already known"
    assert "only a correction" in refusal("prices", row("marker-ara", FRIDAY, 122))
    assert value("marker-ara") == figure


def test_an_outside_value_is_for_a_day_that_has_come():
    for when in ("2062-03-15", "2026-06-02"):
        assert "has not come yet" in refusal("prices", row("fx-usdcny", when, "-9.5"))
    assert not Price.objects.exists()
    assert history(("fx-usdcny", NOW.date(), "7.1")).new == 1


def test_a_value_for_2062_that_is_already_stored_is_not_the_latest():
    history(("fx-usdcny", FRIDAY, "7.1"))
    stray = Entry(market("fx-usdcny"), FRIDAY.replace(year=2062), Decimal("-9.5"), "imported")
    release(actor=actor("reporter"), kind="imported", entries=[stray], now=NOW)
    assert latest([stray.market])[stray.market.id][0].row.date == FRIDAY


def test_a_conflict_bars_a_markets_marker_and_history_and_no_others():
    who = with_conflict_in(ARA)
    for code in ("marker-ara", ARA, "joint-ara"):
        assert "conflict of interest in cif-ara-6000" in refusal(
            "prices", row(code, FRIDAY, 1), by=who
        )
    assert load("prices", row("marker-rb", FRIDAY, 100), by=who).new == 1
