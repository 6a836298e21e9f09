"""Each short cut gives what Django's own way gives."""

from datetime import UTC, date, datetime
from decimal import Decimal

import msgspec
import pytest
from django.utils import timezone

from assessments.access.models import Event
from assessments.access.sql import fetch, insert
from assessments.catalogue.markets import catalogue
from assessments.desk import drafts
from assessments.desk.freezing import as_inputs, inputs_on
from assessments.desk.models import Assessment
from assessments.desk.sheets import on_worksheets
from assessments.intake.models import Input
from assessments.intake.models.inputs import live_inputs
from tests import support
from tests.support import ROOT, command

pytestmark = pytest.mark.django_db
DAY = date(2024, 3, 15)


def test_light_rows_freeze_as_whole_inputs_do():
    for kind in ("sources", "deals", "quotes", "surveys"):
        command("import_data", kind, ROOT / f"docs/examples/worked-day/{kind}.csv")
    markets = [catalogue()[code] for code in ("cif-ara-6000", "fob-rb-6000")]
    support.rule(Input.objects.filter(kind="survey", buy=None).last().reference, accept=False)
    hours = {market: market.hours(DAY) for market in markets}
    whole = [list(live_inputs().filter(on_worksheets({m: hours[m]})).order_by("pk")) for m in hours]
    assert {row.kind for row in whole[0]} == {"deal", "quote", "survey"} and whole[1]
    # Byte for byte, since that is what a fingerprint hashes and a trace keeps.
    light = msgspec.json.encode(inputs_on(list(hours.items())))
    assert light == msgspec.json.encode(list(map(as_inputs, whole))) and b'"excluded"' in light


def test_a_ruling_on_a_plain_answer_leaves_the_price_with_the_editors():
    support.load_worked_day()
    support.submit("fob-rb-6000")
    answer = Input.objects.filter(kind="survey", market__code="fob-rb-6000", buy=None).first()
    support.rule(answer.reference, accept=False)
    row = support.draft("fob-rb-6000").row
    assert (row.state, row.setback) == ("submitted", "")


def test_inserted_text_and_times_come_back_as_they_were():
    moment, text = datetime(2024, 3, 15, 17, 0, 0, 123456, UTC), "%s \"a\" 'b' \\ {c}\n煤 🚢"
    insert([event := Event(occurred_at=moment, action="tried", subject="x", detail=text)])
    stored = Event.objects.get(pk=event.pk)
    assert (stored.occurred_at, stored.detail, stored.user) == (moment, text, None)


def test_a_saved_draft_keeps_its_places_and_replaces_the_last():
    key = {"series_id": catalogue()["fob-rb-6000"].id, "date": DAY}
    drafts.save([Assessment(**key, value=Decimal(1))])
    drafts.save([Assessment(**key, value=Decimal("100.10"), choices={"2024-04": "1.50"})])
    stored = Assessment.objects.get(**key)
    assert (str(stored.value), stored.choices) == ("100.10", {"2024-04": "1.50"})


def test_times_are_read_in_utc_whatever_the_zone_of_the_page():
    with timezone.override("Asia/Kolkata"):
        [(moment,)] = fetch("SELECT '2024-03-15 17:00+05:30'::timestamptz")
    assert moment.isoformat() == "2024-03-15T11:30:00+00:00"
