"""The README's first steps, read from the README and followed in real Chromium."""

import re

from playwright.sync_api import expect

from assessments.jobs.models import Job
from reports import content
from reports.assembly import unpublished
from reports.models import Edition
from tests.browser.test_desk import downloaded_text
from tests.processes import wait_until
from tests.support import ROOT

WORDS = "Written by following the README."
# Each thing that a step asks for: a login, a control in bold, or the ticks.
ASKED = re.compile(r"Log in as `(\w+)`|\*\*(.+?)\*\*|(Tick every box)")


def first_steps():
    after = (ROOT / "README.md").read_text().partition("In the demo,")[2]
    return " ".join(re.search(r"^1\. .*?\n\n", after, re.MULTILINE | re.DOTALL)[0].split())


def use(page, name):
    """Write in the box of that name, or press the button or the link."""
    inside = page.locator(".cf")
    box, button, link = (
        inside.get_by_role(role, name=name, exact=True) for role in ("textbox", "button", "link")
    )
    expect(box.or_(button).or_(link).first).to_be_visible()
    if box.count():
        box.fill(WORDS)
    else:
        with page.expect_navigation():
            button.or_(link).first.click()


def test_the_readmes_first_steps_end_in_a_full_report(demo, log_in):
    *steps, last = ASKED.findall(first_steps())
    with demo.serve() as server:
        for user, control, ticks in steps:
            wait_until(
                lambda: not Job.objects.filter(kind__in=("follow", "render"), state="pending"),
                "the worker",
            )
            if user:
                page = log_in(server, user)
                earlier = page.locator("p", has_text="Still open from earlier days")
                if earlier.count():
                    use(page, earlier.get_by_role("link").last.inner_text())
            elif ticks:
                for box in page.locator(".cf input[type=checkbox]:not(:checked)").element_handles():
                    box.check()
            else:
                use(page, control)
        link = page.get_by_role("link", name=f"International Daily {last[1]}")
        text = downloaded_text(page, link)
    edition = Edition.objects.latest("id")
    issued = content.decode(edition.content)
    cells = [cell.text for table in issued.tables for row in table.rows for cell in row.cells]
    assert WORDS in text and unpublished(edition.report, edition.date) == []
    assert issued.unpriced == [] and not {"not assessed", content.NOT_ASSESSED} & set(cells)
    assert len(issued.data) > 60
