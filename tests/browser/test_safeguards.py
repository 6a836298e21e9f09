"""Slips are met as they are typed, and an editor settles trades and outside values, in Chromium."""

from playwright.sync_api import expect

from tests.assessments.wrong_prices.scripts import ARA, deals, open_agency, published, run, survey
from tests.support import history

DAY = "2024-03-15"


def test_a_slip_is_warned_of_and_an_editor_settles_what_is_held(installation, log_in):
    open_agency(), survey(DAY), history((ARA, "2024-03-14", 100))
    birch = {"source": "Birch Coal", "time": "10:05"}
    deals(DAY, ("A", {"price": 108}), ("B", birch | {"price": 108, "volume": 55000}))
    rates = (("fx-usdcny", f"2024-03-{day}", 7.1 + day / 1000) for day in (11, 12, 13, 14))
    history(*rates, ("fx-usdcny", DAY, 8), ("coking-china-domestic", DAY, 2000))
    history(("power-pjm-day-ahead", "2024-03-14", 45), ("gas-pjm-day-ahead", DAY, 3.1))
    run(f"publish --date {DAY}")
    with installation.serve() as server:
        page = log_in(server, "ed")
        page.goto(f"/admin/day/{DAY}/grid/")
        cell, warning = page.locator(f"[name='{ARA}|']"), page.locator("[data-warnings]").first
        cell.fill("1004")
        expect(warning).to_contain_text("904.0% above the last price")
        page.fill("[name=source]", "Hazel Brokers"), page.fill("[name=time]", "15:00")
        expect(warning).to_contain_text("Will not count: Over 5% from the median")
        cell.fill("100.4")
        expect(warning).to_be_empty()

        page.goto(f"/admin/worksheet/{DAY}/{ARA}/")
        page.fill("#rule-B [name=note]", "One cargo")
        page.get_by_role("button", name="One trade, on the terms of A").click()
        expect(page.locator("#price")).to_have_text("104.00")
        expect(page.locator("#inputs tr.under")).to_contain_text("another report of A")
        page.locator("#inputs tr.under summary").click()

        page.goto(f"/admin/?day={DAY}")
        page.get_by_role("link", name="fx-usdcny is 8.0000").click()
        page.get_by_role("button", name="Confirm 8.0000").click()
        page.get_by_role("button", name="Carry 45.00 of 14 Mar").click()
        expect(page.get_by_text("45.00 of 14 Mar stands in")).to_be_visible()
    codes = ("coking-china-domestic-usd", "spread-pjm-gas-day-ahead")
    assert [published(code, DAY) for code in codes] == ["250.00", "20.20"]
