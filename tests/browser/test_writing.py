"""A reporter writes with the day's figures, and an editor reads and issues them, in Chromium."""

from playwright.sync_api import expect

from tests.portal.readers import ARA, DAILY
from tests.support import actor, history

DAY = "2024-03-15"


def test_pressed_figures_reach_the_preview_the_days_page_and_the_report(installation, log_in):
    history((ARA, "2024-03-14", "113.00"), (ARA, DAY, "112.55"))
    actor("editor")
    with installation.serve("--only", "web") as server:
        page = log_in(server, "editor")
        page.goto(f"/admin/editions/{DAILY}/{DAY}/")
        box, live = page.get_by_label("Commentary"), page.locator("#live")
        box.fill("Not 112.65 but")
        page.get_by_title("Insert this price").click()
        # The caret is now inside the reference.
        box.press("ArrowLeft")
        page.get_by_title("Insert this change").click()
        expect(live).to_contain_text("Not 112.65 but 112.55 −0.45")
        expect(live).to_contain_text("112.65 is close to cif ARA 6,000 NAR, which is 112.55")
        page.get_by_role("button", name="Add a first draft").dblclick()
        assert box.input_value().count("# Seaborne steam coal") == 1

        with page.expect_navigation():
            page.get_by_role("button", name="Save", exact=True).click()
        page.goto(f"/admin/editions/{DAY}/")
        expect(page.locator(".as-read")).to_contain_text("NAR was 112.55 $/t (−0.45).")
        for button in ("Issue the ticked reports", "The figures are as meant", "without them"):
            with page.expect_navigation():
                page.get_by_role("button", name=button).click()
        page.goto(f"/reports/{DAILY}/{DAY}/")
        expect(page.locator(".edition")).to_contain_text("Not 112.65 but 112.55 −0.45")
