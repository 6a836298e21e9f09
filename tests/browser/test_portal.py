from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from assessments.jobs import queue
from assessments.ledger import prices
from reports import editions
from tests.portal.readers import ARA, DAILY
from tests.support import market

DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}


def faults_of(page, path):
    """Axe runs at phone width, where targets are tightest and tables scroll."""
    page.set_viewport_size(PHONE)
    status = page.goto(path).status
    if path == "/api/docs/":
        page.wait_for_selector(".opblock")
    faults = [
        f"{each['id']}: {each['nodes'][0]['html'][:150]}"
        for each in Axe().run(page).response["violations"]
    ]
    for size in (PHONE, DESKTOP):
        page.set_viewport_size(size)
        if page.evaluate("document.documentElement.scrollWidth") > size["width"]:
            faults.append(f"scrolls sideways at {size['width']}")
    return [f"{path} {fault}" for fault in faults + [f"status {status}"] * (status != 200)]


def test_every_page_passes_axe_fits_a_phone_and_asks_no_other_host(demo, log_in):
    day = editions.current_versions().filter(report__code=DAILY).first().date
    terms = f"code={ARA}&first={day.replace(day=1)}&last={day}&premium=-1&heat=5900&tonnage=150000"
    visits = {
        None: """/login/ /password/forgotten/ /password/MQ/old/ /methodology/ /calendar/ /api/docs/
            /methodology/fob-bolivar/ /consultations/ /consultations/1/""",
        "subscriber": f"""/prices/ /prices/{ARA}/?compare=fob-rb-6000 /prices/swap-ara/ /curves/
            /side-by-side/?code={ARA},swap-ara:quarter-2
            /prices/joint-ara/ /deals/ /notices/ /reports/ /reports/{DAILY}/{day}/ /account/
            /calculator/?{terms} /complaints/ /password/ /two-factor/""",
        "contributor": "/submit/",
    }
    faults, asked = [], []
    with demo.serve("--only", "web") as server:
        for name, paths in visits.items():
            page = log_in(server, name)
            page.on("request", lambda request: asked.append(request.url))
            page.on("console", lambda said: said.type == "error" and faults.append(said.text))
            for path in paths.split():
                faults.extend(faults_of(page, path))
    assert faults == []
    assert {urlsplit(url).netloc for url in asked} - {""} == {urlsplit(server.url).netloc}


def tab_to(page, target):
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"Tab never reaches {target}")


def test_a_subscriber_finds_reads_follows_and_settles_a_price_by_keyboard(demo, log_in):
    ara = market(ARA)
    latest = prices.latest([ara])[ara.id][0]
    with demo.serve("--only", "web") as server:
        page = log_in(server, "subscriber")
        keys = page.keyboard

        def enter_on(target):
            tab_to(page, target)
            with page.expect_navigation():
                keys.press("Enter")

        keys.press("Tab")
        expect(page.get_by_text("Skip to the content")).to_be_focused()
        keys.press("Enter")
        keys.press("Tab")
        keys.type("cif ara 6000")
        with page.expect_navigation():
            keys.press("Enter")
        enter_on(page.get_by_role("link", name=ara.name, exact=True))
        tab_to(page, page.locator("canvas"))
        keys.press("End")
        expect(page.locator("#chart-reading")).to_contain_text(f"{latest.row.value} $/t")
        keys.press("ArrowLeft")
        expect(page.locator("#chart-reading")).to_contain_text(f"{latest.before.value} $/t")
        enter_on(page.get_by_role("button", name="Add to the watchlist"))
        enter_on(page.get_by_role("link", name="Prices", exact=True))
        expect(page.locator(".board h2").first).to_have_text("Watchlist")

        enter_on(page.get_by_role("link", name="Calculator"))
        tab_to(page, page.get_by_label("Tonnage"))
        keys.type("50000")
        enter_on(page.get_by_role("button", name="Calculate"))
        enter_on(page.get_by_role("button", name="Save, with a PDF"))
        expect(page.get_by_text("Its PDF is being made")).to_be_visible()
        queue.drain()
        link = page.get_by_role("link", name="PDF")
        expect(link).to_be_visible()
        tab_to(page, link)
        with page.expect_download() as download:
            keys.press("Enter")
        assert download.value.path().read_bytes().startswith(b"%PDF")
        assert faults_of(page, page.url) == []
