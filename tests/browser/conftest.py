import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import PASSWORD

# These only bound a wait. Workers and other tests share the cores.
PATIENCE_MS = 90_000
expect.set_options(timeout=PATIENCE_MS)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    """The system's Chromium, from $CHROMIUM or the PATH."""
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("Chromium is not on the PATH, and $CHROMIUM does not name it")
    with sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=program, args=QUIET)
        yield started
        started.close()


@pytest.fixture
def log_in(browser):
    """`log_in(server, name)` gives a page in a context of its own. With no name, a visitor's.

    Keywords go to `new_context`. A JavaScript error or a breach of the content security policy
    on any of the pages fails the test.
    """
    contexts, errors = [], []

    def heard(message):
        if message.type == "error" and "Content Security Policy" in message.text:
            errors.append(message.text)

    def open_page(server, name=None, **options):
        context = browser.new_context(base_url=server.url, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda problem: errors.append(str(problem.error)))
        context.on("console", heard)
        page = context.new_page()
        if name:
            page.goto("/login/")
            page.fill("[name=username]", name)
            page.fill("[name=password]", PASSWORD)
            with page.expect_navigation():
                page.press("[name=password]", "Enter")
            assert "/login/" not in page.url, f"{name} could not log in"
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []
