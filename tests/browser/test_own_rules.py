"""An editor writes a formula, fills it back and lays out a report, in real Chromium."""

from playwright.sync_api import expect

from reports import definitions
from tests.browser.test_desk import follow, press
from tests.support import actor, history, value

ARA = "cif-ara-6000"


def test_a_formula_is_tried_saved_filled_back_and_put_in_a_new_report(installation, log_in):
    actor("editor")
    history(*((ARA, f"2024-03-{day}", 100 + day) for day in range(11, 16)))
    with installation.serve() as server:
        page = log_in(server, "editor")
        page.goto("/admin/catalogue/series/add/")
        page.fill("[name=code]", "ara-5500"), page.fill("[name=name]", "ARA at 5,500")
        page.select_option("[name=kind]", "derived")
        page.select_option("[name=versions-0-calendar]", label="london")
        page.fill("[name=versions-0-inputs]", f"ara = {ARA}")
        page.fill("[name=versions-0-constants]", "cv = 5500")
        page.fill("[name=versions-0-formula]", "ara * vc / 6000")
        expect(page.locator("#formula-preview mark")).to_have_text("vc")
        page.fill("[name=versions-0-formula]", "ara * cv / 6000")
        expect(page.locator("#formula-preview")).to_contain_text("105.42")
        expect(page.locator("#formula-preview svg")).to_be_visible()
        page.click("[name=_continue]")
        follow(page, "Fill it back"), press(page, "Fill it back")
        expect(page.get_by_text("days are filled")).to_contain_text("5 of")
        assert value("ara-5500") == "105.42"

        page.goto("/admin/reports/report/add/")
        page.fill("[name=name]", "Low Heat"), page.fill("[name=code]", "low-heat")
        page.fill("[name=key_prices]", "ara-5500")
        page.fill("[name=sections-0-codes]", ARA)
        press(page, "Add a chart"), press(page, "Add a table")
        page.fill("[name=charts-0-title]", "Both")
        page.fill("[name=charts-0-codes]", f"ara-5500, {ARA}")
        page.fill("[name=sections-1-title]", "Markers")
        page.fill("[name=sections-1-codes]", "ara-5500")
        page.get_by_role("button", name="Move up").last.click()
        press(page, "Preview")
        expect(page.locator("#preview .table h2")).to_have_text(["Markers", "Prices"])
        expect(page.locator("#preview .key-prices")).to_contain_text("105.42")
        page.get_by_role("button", name="Remove").last.click()
        press(page, "Save")
        expect(page.get_by_text("Low Heat is saved")).to_be_visible()
    assert [each["title"] for each in definitions.stored()["low-heat"]["sections"]] == ["Markers"]
