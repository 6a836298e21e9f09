"""A whole simulated Friday, from the reporter's first press to its reports, with its clicks counted."""

from datetime import date

from django.db import transaction
from playwright.sync_api import expect

from assessments.access.roles import Role
from assessments.core.calendars import DAY
from assessments.desk.models import Assessment
from assessments.jobs import queue
from portal.demo import agency, history, trading
from reports.models import Edition
from tests.support import FRIDAY, PASSWORD, market, price

MONTH_END = date(2024, 2, 29)
COUNT = """addEventListener("click", ({ target }) => clicked(Boolean(target.closest(".settle"))), true)"""


@transaction.atomic
def open_friday():
    """Every market's inputs, a curve with its own quotes, and a deal between affiliates."""
    now = trading.after_close(FRIDAY)
    desk = agency._people(dict.fromkeys(Role.values, PASSWORD), now)
    history.load(date(2024, 1, 1), FRIDAY - DAY, now, ("assessed",))
    history.load(date(2024, 1, 1), FRIDAY, now, ("outside",))
    trading.derive(desk, MONTH_END, now)
    ara = trading.MarketDay(market("cif-ara-6000"), FRIDAY)
    doubtful = ara.deal(ara.delivery(), "Larkspur Trading", "Larkspur Mining")
    inputs = [*trading.ordinary_inputs(FRIDAY), doubtful, *agency._curve_inputs(FRIDAY, 0.008)]
    trading.record(desk, FRIDAY, inputs)


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()


def test_a_friday_takes_one_round_and_fifteen_clicks_besides_its_rulings(installation, log_in):
    open_friday()
    clicks = []
    with installation.serve("--only", "web") as server:
        reporter, editor = log_in(server, "reporter"), log_in(server, "editor")
        for page in (reporter, editor):
            page.expose_function("clicked", clicks.append)
            page.add_init_script(COUNT)
            page.goto(f"/admin/?day={FRIDAY}")
        press(reporter, "Submit all that are ready")
        press(editor, "Review and sign", "link")
        while editor.locator(".settle").count():
            note = editor.locator(".settle [name=note]").first
            expect(note).to_be_focused()
            is_flag = note.evaluate("box => box.tagName") == "TEXTAREA"
            editor.keyboard.type("Confirmed with the source")
            with editor.expect_navigation():
                editor.keyboard.press("Alt+a" if is_flag else "Enter")
        while (unticked := editor.locator("[name=sign]:not(:checked)")).count():
            unticked.first.click()
        press(editor, "Sign the ticked ones")
        press(editor, "Publish what is signed")
        queue.drain(kinds=("follow",))
        press(editor, "This day's reports", "link")
        press(editor, "Issue the ticked reports")
        if editor.get_by_role("button", name="Issue the reports without them").count():
            press(editor, "Issue the reports without them")
        expect(editor.locator(".pill.published")).to_have_count(6)
    rulings = sum(clicks)
    print(f"{len(clicks) - rulings} clicks, and {rulings} rulings")
    assert rulings >= 1 and len(clicks) - rulings <= 15
    assert Edition.objects.filter(date=FRIDAY).count() == 6
    begun = Assessment.objects.filter(date=FRIDAY, input_count__gt=0)
    assert set(begun.values_list("state", flat=True)) == {"published"}
    assert price("fob-hr-6000").method == "netback"
    assert price("curve-baltic", period="2024-04").method == "traded"
