"""A manager loads a rulebook, and an editor adds a market on its clock."""

from playwright.sync_api import expect

from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Version
from tests.rulebooks.agencies import KOLKATA
from tests.support import actor


def choose(page, text):
    file = {"name": "ours.yaml", "mimeType": "application/yaml", "buffer": text.encode()}
    page.set_input_files("[name=file]", file)
    page.click("text=Show its differences")


def test_from_a_rulebook_to_a_market_of_ones_own(installation, log_in):
    actor("manager")
    Version.objects.filter(series__code="prb-8800").update(min_size=None)
    with installation.serve("--only", "web") as server:
        page = log_in(server, "manager")
        page.goto("/admin/rulebook/")
        choose(page, KOLKATA.replace("Asia/Dubai", "Asia/Dubia").replace("due: wed", "dew: wed"))
        expect(page.locator("#errors tr")).to_contain_text(["Line 8", "Line 15"])
        choose(page, KOLKATA)
        expect(page.locator("#differences")).to_contain_text("Haldia, ₹/t")
        page.click("button:text('Load it')")
        expect(page.get_by_text("The rulebook is loaded")).to_be_visible()

        page.goto("/admin/rulebook/standard/")
        page.click("button:text('Open as proposals')")
        page.click("text=Revised rules for Powder River 8,800")
        expect(page.get_by_role("cell", name="At least 10,000 st")).to_be_visible()

        page.goto("/admin/catalogue/series/add/")
        weight, doubt = (
            page.locator(f"[name=versions-0-{x}]") for x in ("deal_weight", "doubt_band")
        )
        expect(weight).to_be_visible()
        expect(doubt).to_be_hidden()
        page.select_option("[name=kind]", "derived")
        expect(page.locator("[name=versions-0-formula]")).to_be_visible()
        page.select_option("[name=kind]", "outside")
        expect(weight).to_be_hidden()
        expect(doubt).to_be_visible()
        for name, text in {"code": "usdinr", "name": "Rupees per dollar", "unit": "₹/$"}.items():
            page.fill(f"[name={name}]", text)
        page.select_option("[name=versions-0-calendar]", label="bengal")
        with page.expect_navigation():
            page.click("[name=_save]")
    assert catalogue()["usdinr"].versions[0].method == "outside"
