from playwright.sync_api import expect

from assessments.jobs import queue
from tests.browser.test_portal import faults_of
from tests.portal.contracts.worked import FORMULA, february
from tests.portal.readers import ARA, RB, subscriber
from tests.support import pdf_text

SHEET = b"Vessel,B/L date,Tonnes,CV,Sulphur\nTern,2024-03-01,50000,6000,0.7\nSkua,2024-04-02,160000,5900,\n"


def test_a_buyer_builds_the_worked_contract_and_settles_a_cargo_at_100_96(installation, log_in):
    february()
    subscriber(everything=True)
    with installation.serve("--only", "web") as server:
        page = log_in(server, "buyer")
        page.get_by_role("link", name="Contracts").click()
        page.get_by_role("link", name="New contract").click()
        page.get_by_label("Index a").select_option(ARA)
        page.get_by_label("Index b").select_option(RB)
        page.get_by_label("pro rata to heat").check()
        for label, text in {
            "Name": "Winter supply",
            "Weight of a, %": "50",
            "Weight of b, %": "50",
            "Premium": "-1.50",
            "Floor": "90",
            "Cap": "130",
            "Sulphur over, %": "0.8",
            "Sulphur penalty": "0.40",
            "For each % of sulphur": "0.1",
        }.items():
            page.get_by_label(label, exact=True).fill(text)
        page.get_by_role("button", name="Write the formula").click()
        expect(page.get_by_label("Formula", exact=True)).to_have_value(FORMULA)
        page.get_by_role("button", name="Save").click()

        page.get_by_label("Sheet of cargoes").set_input_files(
            {"name": "cargoes.csv", "mimeType": "text/csv", "buffer": SHEET}
        )
        page.get_by_role("button", name="Load the sheet").click()
        expect(page.get_by_role("row", name="Tern")).to_contain_text("104.17")
        expect(page.get_by_role("row", name="Skua")).to_contain_text("unpriced")
        contract = page.url
        for label, text in {
            "Vessel or reference": "MV Petrel",
            "Bill of lading": "2024-03-15",
            "Quantity, t": "75000",
            "Heat value, kcal/kg NAR": "4200",
            "Sulphur, %": "0.95",
        }.items():
            page.get_by_label(label, exact=True).fill(text)
        page.get_by_role("button", name="Add the cargo").click()
        expect(page.get_by_role("alert")).to_contain_text("from the standard of 6,000")
        page.get_by_label("I have checked it").check()
        page.get_by_role("button", name="Add the cargo").click()
        page.get_by_text("Edit or remove").click()
        page.get_by_label("Heat value").fill("5850")
        page.get_by_role("button", name="Save").click()
        expect(page.locator(".key-prices .value").first).to_have_text("100.96")

        page.get_by_role("button", name="Make the PDF").first.click()
        expect(page.get_by_text("Its PDF is being made")).to_be_visible()
        queue.drain()
        with page.expect_download() as download:
            page.get_by_role("link", name="PDF statement").click()
        assert "7,572,000.00" in pdf_text(download.value.path().read_bytes())
        paths = (page.url, contract, f"{contract}terms/", "/contracts/")
        assert [fault for path in paths for fault in faults_of(page, path)] == []

        page.goto(f"/calculator/?code={ARA}")
        page.get_by_label("Index").select_option("prb-8800")
        expect(page.locator("label[for=id_heat]")).to_contain_text("Btu/lb")
