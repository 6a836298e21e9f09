"""Talk is pasted and confirmed, and companies are added, without the mouse."""

from playwright.sync_api import expect

from assessments.intake.models import Company, Input
from tests.support import FRIDAY, actor, load_worked_day

CHAT = """[10:01] Broker A: Apr ARA 112/113
[10:15] Newco: Sld a panamax fob Vost 10-20 Apr at 88
[10:20] Broker A: Cal 25 ARA 120 call traded at 4.50
[10:25] Broker A: May RB 75kt sold at 100 - since nuked"""


def keys(page, *presses):
    for each in presses:
        page.keyboard.press(each)


def test_a_conversation_is_confirmed_by_keyboard_and_adds_nothing_twice(installation, log_in):
    load_worked_day("sources"), actor("reporter")
    with installation.serve("--only", "web") as server:
        page = log_in(server, "reporter")

        def paste():
            expect(page.get_by_label("A line, a conversation or a mail")).to_be_focused()
            page.keyboard.insert_text(CHAT)
            with page.expect_navigation():
                keys(page, "Control+Enter")

        page.goto(f"/admin/paste/?day={FRIDAY}"), paste()
        bid, offer, deal, doubtful = page.locator("[data-proposal]").all()
        expect(page.get_by_text("It is an option")).to_be_visible()
        expect(bid.get_by_role("checkbox")).to_be_focused()
        keys(page, "Enter", "Space", "Enter")
        expect(offer.get_by_role("checkbox")).not_to_be_checked()
        expect(deal.get_by_label("Source")).to_be_focused()
        page.keyboard.type("Newco"), keys(page, "Enter")
        expect(deal.get_by_text("There is no company 'Newco'")).to_be_visible()
        expect(deal.locator(".adding select")).to_be_focused()
        keys(page, "t", "Enter")
        expect(deal.get_by_label("Source")).to_be_focused()
        keys(page, "Enter")
        expect(deal.get_by_label("Volume")).to_be_focused()
        page.keyboard.type("70kt")
        expect(deal.locator("[data-verdict]")).to_contain_text("fob Vostochny 6,000 NAR")
        keys(page, "Enter")
        expect(doubtful.get_by_label("Kind")).to_be_focused()
        keys(page, "Escape")
        expect(doubtful.get_by_role("checkbox")).not_to_be_checked()
        with page.expect_navigation():
            keys(page, "Enter")
        paste()
        expect(page.get_by_text("Already recorded as")).to_have_count(2)

        page.goto(f"/admin/day/{FRIDAY}/grid/")
        expect(page.get_by_label("Source", exact=True)).to_be_focused()
        for text in ("newc", "1500"):
            page.keyboard.type(text), keys(page, "Tab")
        page.keyboard.type("1112.50/1113.50")
        cell = page.locator("[name='cif-ara-6000|']")
        assert cell.evaluate("box => box.scrollWidth <= box.clientWidth + 1")
        cell.fill("112/113"), keys(page, "Control+Enter")
        expect(page.get_by_text("saved 112.00/113.00")).to_be_visible()
    assert Company.objects.get(name="Newco").type == "trader"
    assert sorted(Input.objects.values_list("kind", "source__name", "volume")) == [
        ("deal", "Newco", 70000),
        ("quote", "Broker A", None),
        ("survey", "Newco", None),
    ]
