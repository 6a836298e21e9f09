"""From an empty folder to the agency's own PDF, as docs/first-run.md tells it."""

import re

from playwright.sync_api import expect

from tests.browser.test_desk import downloaded_text, follow, press
from tests.support import PASSWORD


def test_an_empty_folder_becomes_a_rupee_price_on_a_kolkata_clock_in_a_pdf(empty, log_in):
    with empty.serve() as server:
        link = re.search(r"http\S+/first-run/\S+", server.log.read_text())[0]
        first = log_in(server)
        assert first.goto(link[:-2] + "/").status == 404
        first.goto(link)
        first.get_by_label("Time zone").select_option("Asia/Kolkata")
        for label, text in {
            "The agency's name": "Hooghly Prices",
            "User name": "manager",
            "Password": PASSWORD,
            "Password, again": PASSWORD,
            "The market's name": "Haldia stockpile",
            "Unit": "₹/t",
            "Holidays of": "XX",
        }.items():
            first.get_by_label(label, exact=True).fill(text)
        press(first, "Set it up")
        expect(first.get_by_role("alert").first).to_contain_text("not a country's code")
        first.get_by_label("Holidays of").fill("IN")
        press(first, "Set it up")

        expect(first.get_by_text("1. Add a second person")).to_be_visible()
        first.get_by_label("User name").fill("editor")
        press(first, "Add them")
        second = log_in(server)
        assert second.goto(link).status == 404
        second.goto(first.locator("#password-link").inner_text())
        for name in ("new_password1", "new_password2"):
            second.fill(f"[name={name}]", PASSWORD)
        press(second, "Set the password")
        expect(second.get_by_text("Your password is set")).to_be_visible()

        follow(first, "Open the worksheet")
        expect(first.locator("#content")).to_contain_text("17:00 IST")
        first.fill("[name=value]", "8450")
        first.select_option("[name=basis]", "bids-offers")
        first.fill("[name=rationale]", "Between the bids and the offers.")
        first.get_by_label("Private note").fill("Two calls.")
        press(first, "Record the judgement"), press(first, "Submit to an editor")
        expect(first.locator(".pill.submitted").first).to_be_visible()

        second = log_in(server, "editor")
        follow(second, "Finish getting started"), follow(second, "Go to sign it")
        press(second, "Sign off"), press(second, "Publish")
        expect(second.locator(".pill.published").first).to_be_visible()
        second.goto("/admin/getting-started/")
        follow(second, "Open the reports"), follow(second, "Daily Prices")
        press(second, "Issue to subscribers")
        text = downloaded_text(second, second.get_by_role("link", name="PDF", exact=True))
    for expected in ("Hooghly Prices", "Haldia stockpile", "₹/t", "8,450.00"):
        assert expected in text
