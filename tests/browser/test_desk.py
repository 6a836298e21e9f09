"""Staff work in real Chromium, against the running stack and its worker."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone
from playwright.sync_api import expect

from assessments.desk.models import Signature
from assessments.governance.models import Consultation
from reports.models import EditionFile
from tests.processes import wait_until
from tests.support import (
    FRIDAY,
    actor,
    history,
    load_worked_day,
    market,
    pdf_text,
    publish_worked_day,
    value,
)

# A worker must start, and perhaps render a PDF, on a busy machine.


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def downloaded_text(page, link):
    expect(link).to_be_visible()
    with page.expect_download() as download:
        link.click()
    return pdf_text(download.value.path().read_bytes())


def test_a_day_goes_from_typing_a_deal_to_the_subscribers_download(installation, log_in):
    load_worked_day("sources", "surveys")
    for role in ("reporter", "editor", "subscriber"):
        actor(role)
    with installation.serve() as server:
        reporter = log_in(server, "reporter")
        reporter.goto(f"{server.url}/admin/?day={FRIDAY}")
        follow(reporter, "New deal")
        # Without the mouse. Tab completes each name.
        expect(reporter.get_by_label("Market")).to_be_focused()
        for text in ("cif-ara", "Trader A", "113", "25kt", "Apr", "Trader A", "Producer A"):
            reporter.keyboard.type(text), reporter.keyboard.press("Tab")
        reporter.keyboard.type("1015")
        expect(reporter.locator("#verdict")).to_contain_text("Will not count: size")
        reporter.get_by_label("Volume").fill("50kt")
        expect(reporter.locator("#verdict")).to_contain_text("Flag: affiliates")
        reporter.locator("#attachments").set_input_files(__file__)
        expect(reporter.get_by_label("Reference")).to_have_value("")
        reporter.keyboard.press("Enter")
        expect(reporter.get_by_text("is recorded")).to_be_visible()
        reporter.goto(f"{server.url}/admin/?day={FRIDAY}")
        expect(reporter.locator("tr.flagged", has_text="cif ARA")).to_contain_text("1 open flag")
        follow(reporter, "cif ARA 6,000 NAR"), press(reporter, "Submit to an editor")

        editor = log_in(server, "editor")
        editor.goto(reporter.url)
        press(editor, "Sign off")
        expect(editor.get_by_text("has open flags")).to_be_visible()
        editor.get_by_role("textbox", name="Reason", exact=True).fill("Traded at arm's length")
        press(editor, "Accept")
        # Half the deal's 113.00 and half the survey's 112.45
        expect(editor.locator("#price")).to_have_text("112.73")
        press(editor, "Sign off"), press(editor, "Publish")
        expect(editor.locator("#state")).to_have_text("published")

        editor.goto(f"{server.url}/admin/editions/{FRIDAY}/")
        follow(editor, "International Daily")
        editor.get_by_label("Commentary").fill("ARA **firmed** on one deal.")
        press(editor, "Save and preview")
        assert "DRAFT" in downloaded_text(
            editor, editor.get_by_role("link", name="Download the draft PDF")
        )
        press(editor, "Issue to subscribers"), press(editor, "Issue it without them")
        expect(editor.get_by_role("link", name="PDF", exact=True)).to_be_visible()

        subscriber = log_in(server, "subscriber")
        expect(subscriber.locator("tr", has_text="cif ARA 6,000")).to_contain_text("112.73")
        text = downloaded_text(
            subscriber, subscriber.get_by_role("link", name="International Daily PDF")
        )
        assert "cif ARA 6,000 NAR 112.73" in text and "ARA firmed on one deal" in text
        assert "DRAFT" not in text and "Trader A" not in text
        assert subscriber.goto(reporter.url).status == 403


def test_a_grid_is_pasted_submitted_and_signed_with_a_signature_for_each(installation, log_in):
    load_worked_day("sources")
    contracts = [each.period for each in market("prb-8800").contracts(FRIDAY)]
    history(
        *(
            (code, "2024-03-08", 14, each)
            for code in ("prb-8800", "napp-12500")
            for each in contracts
        )
    )
    actor("reporter"), actor("editor")
    with installation.serve("--only", "web") as server:
        reporter = log_in(server, "reporter")
        reporter.goto(f"{server.url}/admin/day/{FRIDAY}/grid/?group=us-physical")
        (
            reporter.get_by_label("Source").fill("Broker A"),
            reporter.get_by_label("Time").fill("11:00"),
        )
        reporter.get_by_label("Powder River 8,800 Q2 2024").evaluate(
            """(cell, text) => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
            }""",
            "14.10\t14/14.50\t14.20\t14.30\t16\n12\t12.1o\n",
        )
        press(reporter, "Save these answers")
        wrong = reporter.get_by_label("Powder River 8,400 Q3 2024")
        expect(wrong).to_have_attribute("aria-invalid", "true")
        wrong.fill("12.10"), wrong.press("Control+Enter")
        expect(reporter.get_by_text("Answers from Broker A: 7 new")).to_be_visible()
        reporter.goto(f"{server.url}/admin/?day={FRIDAY}&region=US+domestic")
        expect(reporter.get_by_text("cif ARA 6,000")).to_have_count(0)
        reporter.get_by_role("checkbox", name="Pittsburgh Seam 12,500").check()
        press(reporter, "Carry unchanged"), press(reporter, "Submit all that are ready")
        expect(reporter.get_by_text("Submitted 12 assessments")).to_be_visible()

        editor = log_in(server, "editor")
        editor.goto(f"{server.url}/admin/day/{FRIDAY}/review/")
        first = editor.locator("section", has_text="Look at these first (3)")
        for said in ("Moves +14.3%", "Judgement (unchanged", "A single source", "First price"):
            expect(first).to_contain_text(said)
        expect(editor.get_by_label("What the review found")).to_be_focused()
        for key in ("Escape", "n", "x", "x", "p", "x", "Control+Enter"):
            editor.keyboard.press(key)
        expect(editor.get_by_text("Signed 4 assessments")).to_be_visible()
        press(editor, "Publish what is signed")
        expect(editor.get_by_text("Published 4 in release")).to_be_visible()
    assert Signature.objects.count() == 4
    assert [value("prb-8800", period=each) for each in contracts] == [
        "14.10",
        "14.25",
        "14.20",
        "14.30",
        None,
    ]


def test_a_correction_goes_from_proposal_to_the_subscribers_reissued_report(installation, log_in):
    now = timezone.now()
    history(("marker-ara", FRIDAY, "112.00"), now=now), publish_worked_day(now), actor("subscriber")
    installation.run(
        "report", "international-daily", "--date", FRIDAY, "--as", "editor", "--out", "first.pdf"
    )
    with installation.serve() as server:
        reporter = log_in(server, "reporter")
        reporter.goto(f"{server.url}/admin/prices/cif-ara-6000/{FRIDAY}/")
        follow(reporter, "Propose a correction"), follow(reporter, "D02")
        reporter.get_by_label("Price", exact=True).fill("112.25")
        reporter.get_by_label("What went wrong").fill("Typed 113.25 for 112.25")
        press(reporter, "Propose the correction")

        editor = log_in(server, "editor")
        editor.get_by_role("link", name="Correction to approve").click()
        expect(editor.locator("#changes")).to_contain_text("Joint index, ARA 6,000")
        expect(editor.get_by_text("Reports to be reissued: International Daily")).to_be_visible()
        press(editor, "Approve and release all 2")
        expect(editor.locator("#state")).to_have_text("approved")

        subscriber = log_in(server, "subscriber")
        follow(subscriber, "Notices")
        expect(subscriber.locator("article")).to_contain_text("now 112.33")
        wait_until(
            lambda: EditionFile.objects.filter(edition__version=2).count() == 3, "the reissue"
        )
        follow(subscriber, "Reports")
        reissued = downloaded_text(
            subscriber, subscriber.get_by_role("link", name="version 2, PDF")
        )
        assert "Version 2, reissued" in reissued and "112.33†" in reissued


def test_a_consultation_goes_from_proposal_through_public_comment_to_a_new_version(
    installation, log_in
):
    publish_worked_day(), actor("manager")
    effective = timezone.localdate() + timedelta(days=60)
    with installation.serve("--only", "web") as server:
        editor = log_in(server, "editor")
        editor.goto(f"{server.url}/admin/consultations/new/?series=cif-ara-6000")
        for label, text in (
            ("Title", "More weight for deals"),
            ("What is proposed", "75%"),
            ("Why", "More deals"),
        ):
            editor.get_by_label(label).fill(text)
        press(editor, "Propose")
        case = editor.url
        follow(editor, "Edit the proposed settings")
        editor.get_by_label("Deal weight %").fill("75"), press(editor, "Save")
        editor.goto(case)
        (
            editor.get_by_label("From").fill("2024-01-01"),
            editor.get_by_label("To", exact=True).fill("2024-12-31"),
        )
        editor.get_by_label("Attach to the notice").check(), press(editor, "Run the back-test")
        expect(editor.get_by_text("1 of 1 prices would have differed")).to_be_visible()

        manager = log_in(server, "manager")
        (
            manager.goto(case),
            press(manager, "Approve the proposal"),
            press(manager, "Publish the notice"),
        )

        visitor = log_in(server)
        visitor.goto(f"{server.url}/consultations/"), follow(visitor, "More weight for deals")
        expect(visitor.get_by_role("cell", name="112.59")).to_be_visible()
        for label, text in (
            ("Name", "A buyer"),
            ("Email", "buyer@example.com"),
            ("Comment", "Too soon"),
        ):
            visitor.get_by_label(label, exact=True).fill(text)
        press(visitor, "Send the comment")
        expect(visitor.get_by_text("Your comment is received")).to_be_visible()

        Consultation.objects.update(deadline=timezone.now())
        manager.goto(case)
        (
            manager.get_by_label("Answer to A buyer").fill("Two months' notice is given"),
            press(manager, "Save the answer"),
        )
        manager.get_by_label("Takes effect on").fill(str(effective))
        (
            manager.get_by_label("The decision and its grounds").fill("Adopted as proposed"),
            press(manager, "Adopt"),
        )
        expect(manager.locator("#state")).to_have_text("Adopted")
        visitor.reload()
        expect(visitor.locator("article")).to_contain_text("Two months' notice is given")
    assert market("cif-ara-6000").version(effective).deal_weight == Decimal(75)
