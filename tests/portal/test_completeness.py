"""A program can tell late from absent from complete."""

from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine

from assessments.catalogue.models import Holiday, Version
from assessments.desk import publishing
from assessments.ledger.models import NotAssessed
from tests.portal.readers import (
    ARA,
    DAILY,
    LATER,
    RB,
    api,
    correct,
    csv_rows,
    listed,
    subscriber,
    web,
)
from tests.support import FRIDAY, NOW, actor, history, market

pytestmark = pytest.mark.django_db
FILE = "/api/v1/files/daily/2024-03-15.csv"


def declare(code, day=FRIDAY, now=NOW):
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(code), day=day, reason="Port strike", now=now
    )


def status(code, day=FRIDAY):
    [row] = listed(api(), "status", code=code, date=day)
    return row


def test_a_day_is_awaited_then_published_and_a_withdrawn_price_is_absent():
    with time_machine.travel(datetime(2024, 3, 15, 9, tzinfo=UTC)):
        [early] = listed(api(), "status", code=ARA)
    assert (early["state"], early["late"], early["next_due"]) == ("awaited", False, "2024-03-18")
    assert (status(ARA)["state"], status(ARA)["late"]) == ("awaited", True)
    history((ARA, FRIDAY, "110.00"))
    assert [status(ARA)[each] for each in ("state", "reason", "late")] == ["published", "", False]
    correct(ARA, None)
    assert status(ARA)["state"] == "not-assessed"
    assert status(ARA)["reason"] == "Withdrawn by a correction."


def test_only_what_is_due_and_entitled_has_a_status():
    client = api(subscriber(market=ARA))
    assert [each["code"] for each in listed(client, "status", date="2024-03-14")] == [ARA]
    assert listed(client, "status", date="2024-03-29") == []
    assert status(ARA, "2024-03-28")["next_due"] == "2024-04-02"
    assert client.get("/api/v1/status/", {"code": RB}).status_code == 403


def test_part_of_a_strip_is_partial_and_final_once_the_rest_is_declared():
    history(("swap-ara", FRIDAY, "111.00", "2024-04"))
    row = status("swap-ara")
    assert (row["state"], row["final"], row["lacks"][0]) == ("partial", False, "2024-Q2")
    declare("swap-ara")
    row = status("swap-ara")
    assert (row["state"], row["final"]) == ("partial", True)
    assert row["reason"].endswith(": Port strike")
    explained = listed(api(), "explanations", code="swap-ara", date=FRIDAY)
    assert sorted(row["lacks"]) == [x["period"] for x in explained if x["status"] == "not-assessed"]


def test_a_day_not_assessed_shows_in_status_explanations_and_notices():
    history((ARA, "2024-03-14", "110.00"))
    declare(ARA)
    client = api(subscriber(market=ARA))
    assert (status(ARA)["state"], status(ARA)["reason"]) == ("not-assessed", "Port strike")
    for query in ({"date": FRIDAY}, {}):
        [row] = listed(client, "explanations", code=ARA, **query)
        assert (row["date"], row["value"], row["status"]) == ("2024-03-15", None, "not-assessed")
        assert row["explanation"] == "Not assessed: Port strike"
    before = (NOW - timedelta(seconds=1)).isoformat()
    assert listed(client, "explanations", code=ARA, date=FRIDAY, as_of=before) == []
    [notice] = listed(client, "notices")
    assert [notice[each] for each in ("kind", "code", "date", "body")] == [
        *("not-assessed", ARA, "2024-03-15", "Port strike")
    ]
    assert "Port strike" in web().get("/notices/").text
    other = subscriber("other", market=RB)
    assert listed(api(other), "notices") == []
    assert "Port strike" not in web(other).get("/notices/").text


def test_a_lifted_declaration_is_awaited_again_and_its_notice_says_so():
    declare(ARA)
    NotAssessed.objects.update(lifted_at=LATER)
    assert status(ARA)["state"] == "awaited"
    assert listed(api(), "explanations", code=ARA, date=FRIDAY) == []
    assert "taken back" in listed(api(), "notices")[0]["body"]


def test_notices_of_both_kinds_page_in_order_of_time():
    history((ARA, "2024-03-13", "110.00"))
    declare(RB)
    declare(ARA)
    correct(ARA, "110.10", when="2024-03-13")
    declare(ARA, date(2024, 3, 18), LATER + timedelta(hours=1))
    found = listed(api(), "notices", limit=1)
    assert [each["code"] for each in found] == [RB, ARA, None, ARA]
    assert len({each["id"] for each in found}) == 4


def test_the_daily_file_is_complete_once_nothing_of_the_readers_is_awaited():
    thursday, user = date(2024, 3, 14), subscriber(market=ARA)
    subscriber(market=RB)
    client = api(user)

    def said():
        response = client.get(f"/api/v1/files/daily/{thursday}.csv")
        return response["Coalface-Complete"], response["Coalface-Awaited"]

    assert said() == ("false", "2")
    history((ARA, thursday, "110.00"))
    assert said() == ("false", "1")
    declare(RB, thursday)
    assert said() == ("true", "0")
    assert web(user).get(f"/files/daily/{thursday}.csv")["Coalface-Complete"] == "true"


def test_a_future_days_file_is_not_found_and_a_holidays_is_whole_only_after_the_cut():
    client = api(subscriber(market=ARA))
    for hour, whole in ((11, "false"), (13, "true")):
        with time_machine.travel(datetime(2024, 3, 29, hour, tzinfo=UTC)):
            assert client.get("/api/v1/files/daily/2024-03-29.csv")["Coalface-Complete"] == whole
            future = client.get("/api/v1/files/daily/2024-04-01.csv")
            assert (future.status_code, "has not come" in future.json()["detail"]) == (404, True)
            assert web().get("/files/daily/2024-04-01.csv").status_code == 404


def test_a_saturday_that_a_calendar_works_has_its_own_file():
    saturday, client = date(2024, 3, 16), api(subscriber(market=ARA))
    path = f"/api/v1/files/daily/{saturday}.csv"
    assert client.get(path).status_code == 400
    calendar = market(ARA).version(saturday).calendar
    Holiday.objects.create(calendar=calendar, date=saturday, name="Worked", worked=True)
    assert client.get(path)["Coalface-Complete"] == "false"
    history((ARA, saturday, "110.00"))
    assert "110.00" in client.get(path).text
    assert "110.00" not in client.get("/api/v1/files/daily/2024-03-18.csv").text
    found = listed(client, "calendar", code=ARA, **{"from": saturday, "to": saturday})
    assert {each["kind"] for each in found} - {"roll"} == {"close"}


@pytest.mark.parametrize(
    "route",
    ["changes/", "prices/?format=csv", f"latest/?code={ARA}", "status/", "reports/", "notices/"],
)
def test_a_lapsed_subscription_is_refused_with_its_last_day(route):
    subscriber(market=RB, ends=date(2024, 1, 31))
    response = api(subscriber(market=ARA, ends=date(2025, 6, 30))).get(f"/api/v1/{route}")
    assert response.status_code == 403
    assert "its last day was 2025-06-30" in response.json()["detail"]


def test_prices_can_lapse_while_a_report_runs_on():
    subscriber(report=DAILY)
    user = subscriber(market=ARA, ends=date(2025, 6, 30))
    client = api(user)
    for path in ("/api/v1/changes/", FILE, f"/api/v1/prices/?code={ARA}"):
        assert "2025-06-30" in client.get(path).json()["detail"]
    assert "lapsed" not in client.get(f"/api/v1/prices/?code={RB}").json()["detail"]
    assert listed(client, "reports") == listed(client, "notices") == []
    assert "its last day was 30 June 2025" in web(user).get("/prices/").text


def test_latest_and_the_board_say_when_a_series_has_ended():
    history((ARA, FRIDAY, "110.00"), (RB, FRIDAY, "100.00"))
    Version.objects.filter(series__code=RB, valid_to=None).update(valid_to=FRIDAY)
    client, path = api(), f"/api/v1/latest/?code={ARA},{RB}"
    with time_machine.travel(datetime(2024, 3, 15, 18, tzinfo=UTC)):
        before = client.get(path)
    assert [each["ended"] for each in before.json()["results"]] == [False, False]
    after = client.get(path, headers={"If-None-Match": before["ETag"]}).json()["results"]
    assert {each["code"]: (each["ended"], each["ends_on"]) for each in after} == {
        ARA: (False, None),
        RB: (True, "2024-03-15"),
    }
    assert "true" in {each["ended"] for each in csv_rows(client.get(f"{path}&format=csv"))}
    assert web().get("/prices/").text.count("ended 15 Mar 2024") == 1


def test_the_calendar_of_one_series_has_its_own_closes_and_holidays():
    span = {"from": "2024-07-01", "to": "2024-08-31"}
    for code, holiday in ((ARA, "2024-08-26"), ("prb-8800", "2024-07-04")):
        found = listed(api(), "calendar", code=code, **span)
        assert {tuple(each["codes"]) for each in found} == {(code,)}
        assert [each["date"] for each in found if each["kind"] == "holiday"] == [holiday]
    monthly = listed(api(), "calendar", code=f"{ARA}.avg-month", **span)
    assert [x["date"] for x in monthly if x["kind"] == "close"] == ["2024-07-31", "2024-08-30"]
    assert api().get("/api/v1/calendar/?code=nothing").status_code == 404


def test_a_declaration_is_not_final_while_it_can_be_lifted():
    thursday, client = date(2024, 3, 14), api(subscriber(market=ARA))
    declare(ARA, thursday, datetime(2024, 3, 14, 12, 30, tzinfo=UTC))
    for hour, final in ((13, False), (19, True)):
        with time_machine.travel(datetime(2024, 3, 14, hour, tzinfo=UTC)):
            [row] = listed(client, "status", code=ARA, date=thursday)
            assert (row["state"], row["final"], row["late"]) == ("not-assessed", final, False)
            file = client.get(f"/api/v1/files/daily/{thursday}.csv")
            assert file["Coalface-Complete"] == str(final).lower()
