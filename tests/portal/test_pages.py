from datetime import date, timedelta

import icalendar
import pytest
from django.test import Client
from django.utils.html import strip_tags

from assessments.catalogue.models import Series
from assessments.desk import publishing
from tests.portal.readers import ARA, RB, api, correct, csv_rows, listed, sheet_of, subscriber, web
from tests.support import FRIDAY, NOW, actor, command, history, market, publish

pytestmark = pytest.mark.django_db


def board(browser, **query):
    sections = browser.get("/prices/", query).context["sections"]
    return {title: [each.market.code for each in lines] for title, lines in sections.items()}


def test_the_board_searches_and_puts_the_watchlist_first():
    history((ARA, "2024-03-15", "112.55"), (RB, "2024-03-15", "100.14"))
    history(("joint-ara", "2024-03-15", "112.00"))
    browser = web()
    assert board(browser) == {"Seaborne steam coal": [ARA, RB]}
    assert board(browser, q="richards 6000") == {"Seaborne steam coal": [RB]}
    browser.post("/prices/joint-ara/follow/", {"do": "watch"})
    assert next(iter(board(browser).items())) == ("Watchlist", ["joint-ara"])
    assert "Watchlist" not in board(web(subscriber(everything=True)))
    browser.post("/prices/joint-ara/follow/", {"do": "unwatch"})
    assert "Watchlist" not in board(browser)


def test_as_known_on_governs_the_page_its_chart_and_its_downloads():
    history((ARA, "2024-03-15", "112.55"))
    correct(ARA, "112.70", now=NOW + timedelta(days=1))
    browser, then = web(), {"as_of": "2026-06-01"}
    now = browser.get(f"/prices/{ARA}/").text
    assert all(each in now for each in ("112.55", "112.70", "Corrected (clerical)"))
    page = browser.get(f"/prices/{ARA}/", then)
    assert page.context["chart"]["lines"][0]["points"] == [("2024-03-15", "112.55")]
    assert "112.70" not in page.text
    assert csv_rows(browser.get(f"/prices/{ARA}/history.csv", then))[0]["value"] == "112.55"
    assert sheet_of(browser.get(f"/prices/{ARA}/history.xlsx", then).content)["E2"].value == 112.55
    assert "No price was published" in browser.get(f"/prices/{ARA}/?as_of=2026-05-31").text


def test_a_comparison_is_drawn_in_the_pages_unit():
    history((ARA, "2024-03-15", "112.55"), ("fob-hr-12000", "2024-03-15", "100.00"))
    page = web().get(f"/prices/{ARA}/", {"compare": "fob-hr-12000", "unit": "$/st"})
    assert [line["points"][0][1] for line in page.context["chart"]["lines"]] == ["102.10", "90.72"]


def test_a_withdrawn_price_is_shown_as_withdrawn_and_is_not_drawn():
    history((ARA, "2024-03-14", "113.00"), (ARA, "2024-03-15", "112.55"))
    correct(ARA, None)
    page = web().get(f"/prices/{ARA}/")
    assert page.context["chart"]["lines"][0]["points"] == [("2024-03-14", "113.00")]
    assert "withdrawn" in page.text
    assert "112.55" not in web().get("/prices/").text


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/prices/nothing/", 404),
        (f"/prices/{ARA}/?as_of=soon", 400),
        (f"/prices/{ARA}/?day=0001-01-01", 400),
        (f"/prices/{ARA}/history.exe", 404),
        ("/curves/?code=nothing", 400),
        ("/deals/?day=9999-12-31", 400),
        ("/reports/?page=x&report=nothing", 200),
        ("/reports/us-daily/2024-02-30/", 404),
        ("/calculator/?tonnage=NaN&premium=1e999", 200),
        (f"/calculator/{10**30}/", 404),
        ("/calendar/?first=2099-12-31", 200),
        ("/methodology/marker-ara/", 404),
    ],
)
def test_a_bad_address_gets_a_page_and_no_server_error(path, status):
    assert web().get(path).status_code == status


def test_the_calendar_feed_parses_and_has_each_event_once():
    events = icalendar.Calendar.from_ical(Client().get("/calendar.ics").content).walk("VEVENT")
    assert len({event["uid"] for event in events}) == len(events)
    assert any(market(ARA).code in event["description"] for event in events)


def test_a_joint_indexs_monthly_mean_is_of_its_weekly_figures():
    weeks = {"01": "100.00", "08": "101.00", "15": "102.00", "22": "103.00", "28": "105.00"}
    history(*(("joint-ara.avg-week", f"2024-03-{day}", value) for day, value in weeks.items()))
    history(("joint-ara", "2024-03-28", "107.00"))
    [month] = listed(api(), "averages", code="joint-ara")
    assert (month["code"], month["value"], month["final"]) == ("joint-ara", "102.20", True)
    assert "102.20" in web().get("/prices/joint-ara/").text
    history(("joint-ara", "2024-02-01", "99.00"))
    exported = command("export_prices", "--code", "joint-ara", "--average", "month")[0].split()
    assert [line.split(",")[2:5:2] for line in exported[1:]] == [
        ["2024-02", "99.00"],
        ["2024-03", "102.20"],
    ]


def test_a_mean_is_not_final_until_its_missing_day_is_declared():
    history(*((ARA, f"2024-03-{day}", "112.00") for day in (11, 12, 14, 15)))
    browser, week = web(), "Week to 15 Mar 2024 <small>not final"
    assert week in browser.get(f"/prices/{ARA}/").text
    publishing.declare_not_assessed(
        actor=actor("editor"),
        market=market(ARA),
        day=date(2024, 3, 13),
        reason="No market",
        now=NOW + timedelta(days=1),
    )
    assert week not in browser.get(f"/prices/{ARA}/").text
    for then, final in (({}, True), ({"as_of": "2026-06-01"}, False)):
        assert listed(api(), "averages", code=ARA, length="week", **then)[0]["final"] is final


@pytest.mark.parametrize(("priced", "dated"), [(date(2024, 3, 8), " on 8 Mar"), (FRIDAY, "")])
def test_a_price_made_from_another_days_says_which(priced, dated):
    Series.objects.filter(kind="derived").update(covered=False)
    contracts = market("ilb-mine-11500").contracts(priced)
    history(*(("ilb-mine-11500", priced, "50.00", each.period) for each in contracts))
    publish()
    assert f"50.00{dated} = 50.00" in strip_tags(web().get("/prices/curve-ilb/").text)
