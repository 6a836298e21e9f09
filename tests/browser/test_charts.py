import csv
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from assessments.catalogue.models import Series
from portal.models import Alert
from tests.support import actor, history


def test_a_contract_is_zoomed_downloaded_and_watched_in_euros(installation, log_in):
    Series.objects.filter(code="fx-eurusd").update(redistributable=True)
    days = [f"2024-03-{day:02}" for day in (4, 5, 6, 7, 8, 11, 12, 13, 14, 15)]
    history(*(("fx-eurusd", day, "1.25") for day in days))
    for period, level in (("2024-04", 110), ("2024-Q3", 100)):
        history(*(("swap-ara", day, level + n % 4, period) for n, day in enumerate(days)))
    actor("subscriber")
    with installation.serve("--only", "web") as server:
        page = log_in(server, "subscriber")
        page.goto("/prices/swap-ara/")
        page.get_by_label("Contract", exact=True).select_option("quarter-2")
        page.get_by_label("Unit").select_option("€/t")
        with page.expect_navigation():
            page.get_by_role("button", name="Show").click()
        count = "Chart.getChart(document.querySelector('canvas')).data.datasets[0].data.length"
        whole, box = page.evaluate(count), page.locator("canvas").bounding_box()
        page.mouse.move(box["x"] + box["width"] * 0.4, box["y"] + 60)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] * 0.8, box["y"] + 60)
        with page.expect_navigation():
            page.mouse.up()
        asked, zoomed = parse_qs(urlsplit(page.url).query), page.evaluate(count)
        assert 0 < zoomed < whole

        with page.expect_download() as download:
            page.get_by_role("link", name="CSV").click()
        rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
        assert len(rows) == zoomed
        assert {(row["unit"], row["position"]) for row in rows} == {("€/t", "quarter-2")}
        assert asked["from"][0] <= rows[0]["date"] <= rows[-1]["date"] <= asked["to"][0]

        page.get_by_label("Level in €/t").fill("150")
        page.get_by_role("button", name="Set the alert").click()
        expect(page.get_by_role("status")).to_contain_text("150 €/t")
        assert Alert.objects.filter(unit="€/t", contract="quarter-2").exists()
        with page.expect_navigation():
            page.get_by_role("link", name="Zoom out").click()
        assert page.evaluate(count) == whole

        page.set_viewport_size({"width": 360, "height": 800})
        page.goto(
            "/prices/swap-ara/?period=2024-04&compare=swap-ara&compare_period=2024-Q3&draw=spread"
        )
        key = page.get_by_role("group", name="Lines drawn").get_by_role("button")
        expect(key).to_contain_text("Q3 2024")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        key.click()
        assert not page.evaluate(
            "Chart.getChart(document.querySelector('canvas')).isDatasetVisible(0)"
        )
