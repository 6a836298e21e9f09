from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.test import Client

from assessments.catalogue.models import Version
from assessments.intake.models import Company
from portal.api.base import ListRoute
from portal.api.urls import urlpatterns
from tests.portal.readers import ARA, LATER, RB, api, correct, csv_rows, listed, subscriber
from tests.support import NOW, history, load_worked_day, publish_worked_day, rule, settle

pytestmark = pytest.mark.django_db
WEEK = [(ARA, f"2024-03-{11 + n}", f"110.0{n}") for n in range(5)]


def values(client, route="prices", **query):
    return [row["value"] for row in listed(client, route, **query)]


def test_a_price_row_has_the_promised_columns_in_json_and_in_csv():
    publish_worked_day()
    [row] = listed(api(), "prices", code=ARA)
    assert ",".join(row) == (
        "code,date,period,position,value,low,high,unit,revision,status,method,published_at"
    )
    assert list(row.values())[:10] == [
        *(ARA, "2024-03-15", "", "", "112.55", None, None, "$/t", 0, "new")
    ]
    assert row["published_at"] == "2026-06-01T12:00:00.000000Z"
    assert csv_rows(api().get("/api/v1/prices/", {"code": ARA, "format": "csv"})) == [
        {name: "" if each is None else str(each) for name, each in row.items()}
    ]


def test_prices_are_chosen_by_dates_period_and_position():
    history(*WEEK, ("swap-ara", "2024-03-15", "111.00", "2024-04"))
    history(("swap-ara", "2024-03-15", "109.50", "2025"))
    client = api()
    assert values(client, code=ARA, to="2024-03-13", **{"from": "2024-03-12"}) == [
        "110.01",
        "110.02",
    ]
    assert values(client, period="2024-04") == ["111.00"]
    assert values(client, position="year-1") == ["109.50"]
    blanks = dict.fromkeys(("code", "from", "to", "period", "position", "as_of"), "")
    assert len(values(client, **blanks)) == 7


def test_as_of_gives_one_row_for_a_key_at_every_vintage():
    history((ARA, "2024-03-12", "100.00"))
    for n in range(1, 4):
        correct(ARA, f"10{n}.00", "2024-03-12", now=NOW + timedelta(days=n))
    correct(ARA, None, "2024-03-12", now=NOW + timedelta(days=4))
    client = api()
    for as_of, expected in {
        "2026-06-01T11:59:59.999999Z": [],
        "2026-06-01T12:00:00Z": ["100.00"],
        "2026-06-02T12:59:59+01:00": ["100.00"],
        "2026-06-02": ["101.00"],
        "2026-06-04T12:00:00": ["103.00"],
        "2026-06-05": [None],
    }.items():
        for route in ("prices", "latest", "explanations"):
            assert values(client, route, code=ARA, as_of=as_of) == expected, (route, as_of)
        streamed = client.get("/api/v1/prices/", {"code": ARA, "as_of": as_of, "format": "csv"})
        assert [row["value"] or None for row in csv_rows(streamed)] == expected
    assert [row["status"] for row in listed(client, "changes", code=ARA)] == [
        *("new", "corrected", "corrected", "corrected", "withdrawn")
    ]


def test_a_listing_stays_at_its_first_pages_release():
    history(*WEEK)
    client = api()
    page = client.get("/api/v1/prices/", {"code": ARA, "limit": 2}).json()
    history((ARA, "2024-03-01", "99.00"), (ARA, "2024-03-18", "99.00"))
    correct(ARA, "120.00", "2024-03-14")
    rows = page["results"]
    while page["next"]:
        page = client.get(page["next"]).json()
        rows += page["results"]
    assert [row["value"] for row in rows] == [value for *_, value in WEEK]


def test_the_change_feed_resumes_from_its_cursor():
    history(*WEEK)
    client = api()
    cursor = client.get("/api/v1/changes/").json()["cursor"]
    quiet = client.get("/api/v1/changes/", {"after": cursor}).json()
    assert quiet == {"results": [], "next": None, "cursor": cursor}
    correct(ARA, "111.00", "2024-03-12")
    [row] = listed(client, "changes", after=cursor, code=ARA)
    assert (row["date"], row["value"], row["revision"]) == ("2024-03-12", "111.00", 1)


def test_an_etag_holds_until_a_release_or_a_change_of_entitlement():
    history(*WEEK)
    client = api(subscriber(market=ARA))

    def unchanged_by(change, route="prices"):
        tag = client.get(f"/api/v1/{route}/")["ETag"]
        change()
        return client.get(f"/api/v1/{route}/", headers={"If-None-Match": tag}).status_code == 304

    assert unchanged_by(lambda: None)
    assert unchanged_by(lambda: None, "notices")
    assert not unchanged_by(lambda: subscriber(market=RB))
    assert not unchanged_by(lambda: history((ARA, "2024-03-18", "99.00")))
    assert not unchanged_by(lambda: correct(ARA, "98.00"), "notices")


def test_an_average_rounds_half_up_and_is_final_only_when_its_period_is_full():
    history((ARA, "2024-03-11", "110.00"), (ARA, "2024-03-12", "110.01"))
    client = api()

    def week():
        [row] = listed(client, "averages", code=ARA, length="week")
        return row["value"], row["final"]

    assert week() == ("110.01", False)
    history(*WEEK[2:], now=LATER)
    assert week() == ("110.02", True)
    [month] = listed(client, "averages", code=ARA, **{"from": "2024-03-14"})
    assert (month["period"], month["value"], month["final"]) == ("2024-03", "110.02", False)


def test_an_average_is_not_final_while_a_day_has_only_later_contracts():
    history(*(("swap-ara", f"2024-03-{day}", "111.00", "2024-04") for day in range(11, 15)))
    history(("swap-ara", "2024-03-15", "109.50", "2025"))
    [row] = listed(api(), "averages", code="swap-ara", length="week")
    assert (row["value"], row["final"]) == ("111.00", False)


def test_a_change_is_against_the_last_price():
    history((ARA, "2024-03-14", "113.00"), (ARA, "2024-03-15", "112.55"))
    [row] = csv_rows(api().get("/api/v1/latest/", {"code": ARA, "format": "csv"}))
    assert (row["value"], row["change"]) == ("112.55", "-0.45")


def test_an_explanation_gives_the_deals_in_sum_and_the_revisions_but_no_private_note():
    publish_worked_day()
    correct(ARA, "112.60")
    [row] = listed(api(), "explanations", code=ARA, date="2024-03-15")
    assert [(each["value"], each["cause"]) for each in row["revisions"]] == [
        ("112.55", ""),
        ("112.60", "clerical"),
    ]
    [before] = listed(api(), "explanations", code=ARA, as_of=NOW.isoformat())
    assert "3 deals counted, 175,000 t in all" in before["explanation"]
    [notice] = listed(api(), "notices")
    assert (ARA, "112.60") in {(each["code"], each["value"]) for each in notice["prices"]}
    assert "private" not in str([row, notice])


def test_a_deal_names_its_parties_only_if_both_allow_it():
    load_worked_day()
    willing = ("Utility A", "Producer A", "Trader B")
    Company.objects.filter(name__in=willing).update(may_be_named=True)
    rule("D11", accept=False)
    settle(ARA)
    assert [(row["volume"], row["buyer"], row["seller"]) for row in listed(api(), "deals")] == [
        ("50000", "Utility A", "Producer A"),
        ("75000", "", ""),
        ("50000", "", ""),
    ]


def test_a_series_gives_its_versions_and_says_when_it_has_ended():
    found = api().get("/api/v1/series/fob-bolivar/").json()
    assert [each["frequency"] for each in found["versions"]] == ["daily", "weekly"]
    assert (found["unit"], found["places"], found["ended"]) == ("$/t", 2, False)
    Version.objects.filter(series__code="fob-bolivar", valid_to=None).update(valid_to="2024-06-28")
    [found] = listed(api(), "series", code="fob-bolivar")
    assert (found["ended"], found["ends_on"]) == (True, "2024-06-28")


def test_the_calendar_has_good_friday_and_closes_that_follow_summer_time():
    rows = listed(api(), "calendar", to="2024-04-02", limit=7, **{"from": "2024-03-28"})
    assert "2024-03-29" in {row["date"] for row in rows if row["kind"] == "holiday"}
    assert [row["at"][:16] for row in rows if row["kind"] == "close" and ARA in row["codes"]] == [
        "2024-03-28T18:00",
        "2024-04-02T17:00",
    ]


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("prices/?code=cif-ara-600", 404, "cif-ara-6000"),
        ("prices/?form=2024-01-01", 400, "no parameter 'form'"),
        ("prices/?from=15/03/2024", 400, "from: "),
        ("prices/?from=2024-03-02&to=2024-03-01", 400, "from is after to"),
        ("prices/?to=2024-03-02&to=2024-03-01", 400, "to is given twice"),
        ("prices/?as_of=yesterday", 400, "as_of: "),
        ("prices/?limit=10001", 400, "10000"),
        ("prices/?format=xml", 400, "format: "),
        ("prices/?cursor=abc", 400, "cursor"),
        ("prices/?period=April", 400, "2024-Q2"),
        ("prices/?code=%00", 400, "null character"),
        ("changes/?after=-1", 400, "after: "),
        ("averages/", 400, "code: "),
        ("explanations/?code=,", 400, "code: "),
        (f"curves/?code={ARA}", 400, "not a curve"),
        ("calendar/?from=2020-01-01&to=2024-01-01", 400, "two years"),
        ("reports/?code=gossip", 404, "no report 'gossip'"),
        ("reports/us-daily/2024-03-15/v1.pdf", 404, "us-daily has no"),
        ("files/daily/2024-03-16.csv", 400, "Monday"),
        ("submissions/", 403, "contributor"),
        ("gossip/", 404, "/api/docs/"),
    ],
)
def test_an_error_names_its_cause(path, status, cause):
    response = api().get(f"/api/v1/{path}")
    assert response.status_code == status
    assert cause in response.json()["detail"]


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer cf_wrong", "Basic YTpi", "Bearer é"])
def test_no_valid_key_gives_401(header):
    response = Client().get("/api/v1/prices/", headers={"Authorization": header})
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")
    assert "key" in response.json()["detail"]


def test_the_rate_limit_is_a_users_over_all_their_keys_and_says_how_long_to_wait(settings):
    settings.API_REQUESTS_A_MINUTE = 2
    first, second, other = api(), api(), api(subscriber())
    with time_machine.travel(datetime(2026, 6, 1, 12, 0, 15, tzinfo=UTC), tick=False) as clock:
        replies = [each.get("/api/v1/notices/") for each in (first, second, first, other)]
        assert [reply.status_code for reply in replies] == [200, 200, 429, 200]
        assert (replies[0]["RateLimit-Policy"], replies[2]["Retry-After"]) == ("2;w=60", "45")
        assert "2 requests a minute" in replies[2].json()["detail"]
        clock.shift(45)
        assert first.get("/api/v1/notices/").status_code == 200


def test_only_submissions_takes_a_post():
    client = api()
    lists = [each for each in urlpatterns if issubclass(each.callback.cls, ListRoute)]
    answers = {each.name: client.post(f"/api/v1/{each.pattern}").status_code for each in lists}
    assert answers.pop("submissions") == 403
    assert set(answers.values()) == {405}
