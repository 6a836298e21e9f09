"""Each mistake is made and taken back in real Chromium."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from assessments.catalogue.models import Version
from assessments.intake.models import Company
from assessments.jobs import queue
from assessments.ledger.models import NotAssessed
from tests.browser.test_desk import downloaded_text, follow, press
from tests.portal.readers import ARA, DAILY, RB
from tests.support import (
    FRIDAY,
    actor,
    history,
    load_worked_day,
    market,
    rule,
    sign,
    submit,
    value,
)


def approve(page, what):
    page.goto("/admin/")
    page.get_by_role("link", name=what).click()
    page.get_by_role("button", name="Approve").click()
    expect(page.locator("#state")).to_have_text("approved")


def declare(page, day, name):
    page.goto(f"/admin/?day={day}")
    page.get_by_role("checkbox", name=name, exact=True).check()
    page.get_by_label("Public reason for not assessing").fill("No market")
    page.keyboard.press("Enter")
    expect(page.locator("#confirmation")).to_contain_text(name)


def open_declaration(page, day, code):
    page.goto(f"/admin/worksheet/{day}/{code}/")
    follow(page, "Take that back"), follow(page, code)


def test_a_day_not_assessed_and_an_early_start_are_taken_back(installation, log_in):
    load_worked_day(), rule("D11", False), submit(RB, ARA), sign(RB)
    actor("manager"), actor("subscriber")
    ara, rb = market(ARA).name, market(RB).name
    coming = market(RB).next_due(timezone.localdate() + timedelta(days=2))
    with installation.serve("--only", "web") as server:
        editor, manager = log_in(server, "editor"), log_in(server, "manager")
        declare(editor, FRIDAY, rb)
        expect(editor.locator("#confirmation")).to_contain_text("signed at 100.14")
        editor.keyboard.press("Enter"), follow(editor, "Cancel")
        assert not NotAssessed.objects.exists()
        for day, name in ((FRIDAY, rb), (FRIDAY, ara), (coming, rb)):
            declare(editor, day, name), press(editor, "Declare not assessed")
            expect(editor.get_by_text("Declared 1 not assessed")).to_be_visible()

        open_declaration(editor, coming, RB)
        editor.get_by_label("Public reason").fill("The wrong day was chosen")
        press(editor, "Lift the declaration")
        expect(editor.locator("#state")).to_have_text("taken back")

        open_declaration(editor, FRIDAY, RB), press(editor, "Publish as signed")
        expect(editor.locator("#state")).to_have_text("taken back")

        open_declaration(editor, FRIDAY, ARA), follow(editor, "Propose a price")
        editor.get_by_label("What went wrong").fill("Ticked the wrong market")
        press(editor, "Propose the correction")
        expect(editor.get_by_text("another editor must approve it")).to_be_visible()
        approve(manager, "Correction to approve")
        assert (value(RB), value(ARA)) == ("100.14", "112.55")

        editor.goto(f"/admin/catalogue/series/{market(RB).id}/change/")
        follow(editor, "Move its start")
        editor.get_by_label("Public reason").fill("It was first priced that Friday")
        press(editor, "Ask to move the start"), approve(manager, "To approve: Start")
        assert Version.objects.get(series__code=RB).valid_from == FRIDAY

        subscriber = log_in(server, "subscriber")
        follow(subscriber, "Notices")
        for words in ("after all", "now 100.14 $/t, was not assessed", "now 112.55", "Start date"):
            expect(subscriber.locator("main")).to_contain_text(words)


def test_a_report_is_reissued_mended_and_withdrawn(installation, log_in):
    load_worked_day("sources"), history((ARA, FRIDAY, 112))
    for role in ("editor", "manager", "auditor", "subscriber"):
        actor(role)
    own, public = f"/admin/editions/{DAILY}/{FRIDAY}/", f"/reports/{DAILY}/{FRIDAY}/"
    with installation.serve("--only", "web") as server:
        editor, manager = log_in(server, "editor"), log_in(server, "manager")
        editor.goto(own)
        editor.get_by_label("Commentary").fill("Trader B sold, and Velmor bought.")
        press(editor, "Issue to subscribers")
        expect(editor.get_by_role("listitem").filter(has_text="Trader B")).to_be_visible()
        editor.get_by_label("Commentary").fill("Velmor bought.")
        press(editor, "Go on with the changed words")
        expect(editor.locator("#confirmation")).to_contain_text(market(RB).name)
        press(editor, "Issue it without them")
        expect(editor.get_by_text("Version 1 was issued")).to_be_visible()
        history((RB, FRIDAY, 100)), queue.drain()

        editor.goto(own), follow(editor, "Mend, reissue or withdraw")
        editor.get_by_label("reason for reissuing").fill("Richards Bay came late")
        press(editor, "Reissue it now")
        expect(editor.get_by_text("Version 2 was issued")).to_be_visible()

        Company.objects.create(name="Velmor", type="trader")
        editor.goto(f"{own}change/")
        editor.get_by_label("Commentary").fill("A trader bought.")
        editor.get_by_label("reason for mending").fill("The commentary was wrong")
        press(editor, "Ask to mend it"), approve(manager, "To approve: Mend"), queue.drain()

        subscriber = log_in(server, "subscriber")
        follow(subscriber, "Reports")
        expect(subscriber.get_by_text("No longer available")).to_have_count(2)
        text = downloaded_text(subscriber, subscriber.get_by_role("link", name="version 3, PDF"))
        assert "A trader bought" in text and "100.00" in text and "Velmor" not in text
        assert subscriber.goto(f"{public}?version=1").status == 403
        auditor = log_in(server, "auditor")
        auditor.goto(f"{public}?version=1")
        expect(auditor.get_by_text("Velmor bought.")).to_be_visible()

        editor.goto(f"{own}change/")
        editor.get_by_label("reason for withdrawing").fill("Issued in error")
        press(editor, "Ask to withdraw it"), approve(manager, "To approve: Withdraw")
        subscriber.goto(public)
        expect(subscriber.get_by_text("This was withdrawn")).to_contain_text("Issued in error")
