"""Dated freight data goes with a rulebook, under the admin's rules."""

from decimal import Decimal

import pytest
from django.core import mail

from assessments.access.actors import COMMAND_LINE
from assessments.approvals import requests
from assessments.catalogue.models import Conflict, Series
from assessments.core.errors import Forbidden
from assessments.jobs import queue
from freight.models import Carrier, Mileage, Route
from portal.rulebooks import loading, reading
from tests.portal.readers import web
from tests.rulebooks.test_loading import errors, load_text
from tests.support import NOW, actor, command, history, market, publish, value

RAILWAY = """\
rulebook: 1
calendars: {open: {weekend: []}}
clocks: {noon: {zone: America/Denver, closes: "12:00"}}
series:
  - {code: line, unit: $/st, frequency: monthly}
  - {code: fuel, unit: ¢/car-mile, frequency: monthly}
  - code: line.ours
    unit: $/st
    frequency: monthly
    method: rail-with-surcharge
    inputs: {base: line, surcharge: fuel}
    settings: {carrier: ours}
freight:
  carriers:
    ours: {name: Our railway, car_sizes: [{tons: 100}]}
  routes:
    line: {carriers: [ours], mileages: [{miles: 500}]}
  programmes:
    coal: {terms: [{threshold: 2.50, step: 0.05}], announcements: [{month: 2024-01-01, cents: 9}]}
  constants:
    coal-efficiency: [{value: 38}]
"""
LONGER = RAILWAY.replace("miles: 500", "miles: 600")


def priced_on(day):
    history(("line", day, 20), ("fuel", day, 40))
    publish(day)
    return value("line.ours", day)


def miles():
    return list(Mileage.objects.values_list("miles", flat=True))


@pytest.fixture
def priced(blank):
    load_text(RAILWAY)
    # 40 cents for each of 500 miles, over 100 tons, is $2.
    assert priced_on("2024-01-31") == "22.00"


def test_an_export_carries_edits_made_in_the_admin(blank):
    load_text(RAILWAY)
    Mileage.objects.update(miles=Decimal(750))
    text = command("export_rulebook")[0]
    assert load_text(text).differences == []
    load_text(RAILWAY)
    (change,) = load_text(text).differences
    assert str(change) == "Change  route line: miles from 2012-01-01 500 → 750"
    assert priced_on("2024-01-31") == "23.00"


def test_a_row_for_days_to_come_is_added_and_the_other_editors_are_told(priced):
    actor("editor")
    load_text(RAILWAY.replace("500}", "500}, {valid_from: 2024-02-01, miles: 1000}"))
    queue.drain(NOW)
    assert [x.to for x in mail.outbox if "dated data" in x.subject] == [["editor@example.com"]]
    assert priced_on("2024-02-29") == "24.00"


@pytest.mark.parametrize(
    ("text", "after"),
    [
        (LONGER, [600]),
        (RAILWAY.replace("[{miles: 500}]", "[]"), []),
        (RAILWAY.replace("{miles: 500}", "{valid_from: 2024-01-31, miles: 9}"), [9]),
    ],
    ids=["changed", "removed", "replaced"],
)
def test_a_change_to_priced_days_takes_another_editor(priced, text, after):
    (asked,) = load_text(text).asked
    assert miles() == [500] and not load_text(text).does_anything
    with pytest.raises(Forbidden):
        requests.approve(actor=actor("manager"), approval=asked, now=NOW)
    requests.approve(actor=actor("editor"), approval=asked, now=NOW)
    assert miles() == after and load_text(text).differences == []


def test_nobody_unnamed_or_in_conflict_can_ask(priced):
    (kept,) = loading.load(actor=COMMAND_LINE, book=reading.read(LONGER), now=NOW).differences
    assert "--as" in kept.note and miles() == [500]
    Conflict.objects.create(user=actor("manager").user, market_id=market("line").id, interest="x")
    with pytest.raises(Forbidden):
        load_text(LONGER, dry_run=True)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("tons: 100", "tons: 0", 15, "above zero"),
        ("{tons: 100}", "{tons: 100}, {tons: 90}", 15, "another row for that day"),
        ("{miles: 500}", "{valid_from: 2020-01-01}", 17, "miles: Give it a value"),
        ("mileages", "milages", 17, "Did you mean mileages"),
        ("[ours]", "[theirs]", 17, "no carrier 'theirs'"),
        ("    line: {", "    fuel: {", 17, "assessed in $/st"),
        ("2024-01-01", "2024-01-15", 19, "first day of the month"),
        ("value: 38", "value: 0.38", 21, "Give a percentage"),
        (
            "  constants:",
            "  regions: {a: {mix: [{coal: line, share: 9}]}}\n  constants:",
            20,
            "coal",
        ),
    ],
)
def test_a_slip_is_pointed_at(blank, old, new, line, words):
    assert [(at, words in said) for at, said in errors(RAILWAY.replace(old, new))] == [(line, True)]


def test_an_agency_s_own_network_can_be_edited_in_the_admin(blank):
    load_text(RAILWAY.replace("name: Our railway", "name: Our railway, listed: true"))
    editor, count, route = web("editor"), Series.objects.count(), Route.objects.get()
    rows = {"car_sizes-TOTAL_FORMS": 0, "car_sizes-INITIAL_FORMS": 0}
    sent = {"code": "theirs", "name": "Theirs", **rows}
    assert editor.post("/admin/freight/carrier/add/", sent).status_code == 302

    def carried_by(*codes):
        sent = {"mileages-TOTAL_FORMS": 1, "mileages-INITIAL_FORMS": 0}
        sent |= {"mileages-0-valid_from": "2027-01-01", "mileages-0-miles": 450}
        sent["carriers"] = [Carrier.objects.get(code=code).pk for code in codes]
        return editor.post(f"/admin/freight/route/{route.pk}/change/", sent)

    assert "Theirs has no series surcharge-theirs" in carried_by("ours", "theirs").text
    assert carried_by("ours").status_code == 302
    assert miles() == [500, 450] and Series.objects.count() == count
