"""A day declared not assessed, and a market's start, can be taken back."""

from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine
from django.db import DatabaseError, transaction

from assessments.catalogue.models import Calendar, Series, Version
from assessments.core.errors import Refusal
from assessments.desk import publishing
from assessments.governance import undeclaring
from assessments.governance.models import Correction, Notice
from assessments.governance.replay import Verifier
from assessments.jobs import queue
from assessments.ledger.models import NotAssessed
from reports import content, editions
from reports.models import Edition
from tests.forms import answer, edit, question
from tests.portal.readers import ARA, RB, issue, web
from tests.second_person.staff import approve
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    draft,
    history,
    load,
    load_worked_day,
    market,
    publish,
    settle,
    sign,
    submit,
    value,
)

pytestmark = pytest.mark.django_db
BEFORE_CLOSE = datetime(2024, 3, 15, 17, 45, tzinfo=UTC)


def declare(code=RB, when=FRIDAY, now=NOW):
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(code), day=when, reason="No market", now=now
    )
    return NotAssessed.objects.get(series__code=code, date=when)


def a_week_without_friday(signed=True):
    """Monday to Thursday are at 99.00, so with Friday's 100.14 the week comes to 99.23."""
    history(*((RB, f"2024-03-{day}", 99) for day in (11, 12, 13, 14)), ("marker-rb", FRIDAY, 100))
    load_worked_day(), submit(RB)
    if signed:
        sign(RB)
    declared = declare()
    publish()
    assert (value(f"{RB}.avg-week"), value("joint-rb")) == ("99.00", None)
    return declared


@pytest.mark.parametrize("page", ["desk", "worksheet"])
def test_declaring_asks_first_and_names_the_signed_price(page):
    load_worked_day(), submit(RB), sign(RB)
    path = f"/admin/day/{FRIDAY}/act/" if page == "desk" else f"/admin/worksheet/{FRIDAY}/{RB}/"
    sent = {"do": "not-assessed", "market": RB, "reason": "Oops", "note": "Oops"}
    asked = web("editor").post(path, sent)
    assert "signed at 100.14" in question(asked).items[0]
    assert draft(RB).row.state == "signed"
    answer(asked)
    assert draft(RB).row.state == "not-assessed"


def test_before_the_close_a_declaration_is_lifted_and_kept_and_a_signature_still_holds():
    load_worked_day(), submit(RB, ARA), sign(RB)
    step = {"actor": actor("editor"), "reason": "Wrong market", "now": BEFORE_CLOSE}
    for code in (RB, ARA):
        undeclaring.lift(declared=declare(code, now=BEFORE_CLOSE), **step)
    assert [draft(code).row.state for code in (RB, ARA)] == ["signed", "draft"]
    assert Notice.objects.filter(title__startswith="To be assessed after all").count() == 2
    publish()
    assert value(RB) == "100.14"
    declare(ARA)
    kept = NotAssessed.with_lifted.filter(series__code=ARA).order_by("id")
    assert [each.lifted_at for each in kept] == [BEFORE_CLOSE, None]
    with pytest.raises(DatabaseError), transaction.atomic():
        kept.update(reason="Rewritten")


def test_after_the_close_it_cannot_simply_be_lifted():
    with pytest.raises(Refusal, match="is a correction"):
        undeclaring.lift(actor=actor("manager"), declared=declare(), reason="Oops", now=NOW)


def test_a_signed_price_comes_back_with_no_other_person_and_revises_what_went_without_it():
    history((ARA, FRIDAY, 112))
    declared = a_week_without_friday()
    issue()
    [made] = undeclaring.publish_signed(actor=actor("editor"), declared=declared, now=NOW)
    assert [value(code) for code in (RB, f"{RB}.avg-week", "joint-rb")] == [
        "100.14",
        "99.23",
        "100.07",
    ]
    assert Notice.objects.get().release == made and draft(RB).row.state == "published"
    assert Correction.objects.get().proposer == "its signature"
    editions.reissue_after(made, NOW)
    reissued = content.decode(Edition.objects.get(version=2).content)
    assert "100.14" in [row["value"] for row in reissued.data]
    assert list(Verifier().everything()) == []


@pytest.mark.parametrize("lapse", ["unsigned", "new input"])
def test_a_price_that_no_signature_covers_takes_a_second_person(lapse):
    declared = a_week_without_friday(signed=lapse != "unsigned")
    if lapse == "new input":
        load("surveys", f"market,given_at,source,price\n{RB},{FRIDAY} 17:55,Broker A,100.5")
    with pytest.raises(Refusal, match="no signature that still holds"):
        undeclaring.publish_signed(actor=actor("manager"), declared=declared, now=NOW)
    assert value(RB) is None


def new_market(**version):
    fields = {"calendar": Calendar.objects.get(code="london").pk, "window": "current-month"}
    sent = {f"versions__0__{name}": each for name, each in (fields | version).items()}
    response = edit(web("editor"), Series, code="lignite", name="Lignite", **sent)
    assert response.status_code == 302, response.context["errors"]
    return Version.objects.get(series__code="lignite")


@pytest.mark.parametrize(
    ("now", "frequency", "start"),
    [
        ("2024-03-13 09:00", "daily", "2024-03-13"),
        ("2024-03-15 19:00", "daily", "2024-03-18"),
        ("2024-03-25 09:00", "weekly", "2024-03-28"),
    ],
)
def test_a_new_market_starts_on_its_next_due_day(now, frequency, start):
    with time_machine.travel(f"{now} +00:00"):
        assert str(new_market(frequency=frequency).valid_from) == start


def test_a_start_that_holds_the_first_average_is_moved_by_two_people():
    version = new_market(valid_from="2012-01-01")
    load_worked_day("sources")
    answers = (f"lignite,{FRIDAY} 12:00,{name} A,40" for name in ("Producer", "Utility", "Broker"))
    load("surveys", "\n".join(["market,given_at,source,price", *answers]))
    settle("lignite"), queue.drain()
    assert (value("lignite"), value("lignite.avg-week")) == ("40.00", None)
    page, editor = "/admin/starts/lignite/", web("editor")
    assert editor.get(page).context["form"].initial["day"] == FRIDAY
    too_late = editor.post(page, {"day": FRIDAY + timedelta(days=3), "reason": "A slip"})
    assert "cannot start after that" in too_late.text
    editor.post(page, {"day": FRIDAY, "reason": "A slip"})
    assert not approve("editor") and approve("manager")
    queue.drain()
    assert value("lignite.avg-week") == "40.00"
    assert "not from 1 January 2012" in Notice.objects.get().body
    assert list(Verifier().everything()) == []
    for day in (date(2024, 3, 14), date(2024, 3, 18)):
        with pytest.raises(DatabaseError), transaction.atomic():
            Version.objects.filter(pk=version.pk).update(valid_from=day)
