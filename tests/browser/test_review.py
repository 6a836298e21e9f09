"""An editor in a hurry on the review page, in Chromium."""

from playwright.sync_api import expect

from assessments.intake.models.inputs import live_inputs
from tests.support import FRIDAY, WORKED_DAY, actor, history, load, market, rule, submit

RB = "fob-rb-6000"
REVIEW = f"/admin/day/{FRIDAY}/review/"


def test_no_tick_is_given_by_a_held_key_or_by_a_price_changing(installation, log_in):
    history((RB, "2024-03-14", "100.00"))
    for kind in ("sources", "quotes", "surveys"):
        load(kind, WORKED_DAY / f"{kind}.csv", now=market(RB).close(FRIDAY))
    submit(RB), actor("editor")
    with installation.serve("--only", "web") as server:
        page = log_in(server, "editor")
        page.goto(REVIEW)
        clean = page.get_by_label("Sign fob Richards Bay 6,000 NAR")
        group = page.get_by_label("Tick all of Seaborne steam coal")
        clean.uncheck()
        expect(group).not_to_be_checked()
        rule(live_inputs().get(price="99.50").reference, accept=False)
        page.reload()
        assert "100.02" in page.get_by_role("row").filter(has=clean).inner_text()
        assert not clean.is_checked() and not group.is_checked()

        # The second press of a key that was never let go.
        page.keyboard.down("x"), clean.focus(), page.keyboard.down("x"), page.keyboard.up("x")
        assert not clean.is_checked()
        page.keyboard.press("x")
        assert clean.is_checked() and group.is_checked()

        page.set_viewport_size({"width": 390, "height": 800})
        price = page.get_by_text("100.02", exact=True).bounding_box()
        assert price["x"] + price["width"] < 390
