"""`calculate/`, and through it what a contract's formula reads."""

from datetime import date, timedelta

import pytest

from assessments.catalogue.models import Series
from assessments.desk import publishing
from portal.models import Calculation
from tests.portal.contracts.worked import FORMULA, LAST, february
from tests.portal.readers import ARA, LATER, RB, api, correct, subscriber, web
from tests.support import FRIDAY, NOW, actor, history, market

pytestmark = pytest.mark.django_db
WORKED = {"inputs": {"a": ARA, "b": RB}, "constants": {"cv": 5850, "sulphur": 0.95}}
WEEK = ("110.00", "110.10", "110.25", "110.33", "110.45")
SETTLE = "otc-prb-8800.settle-month"


def post(formula=FORMULA, who="subscriber", **body):
    body = {"formula": formula, "date": "2024-03-15", "inputs": {"a": ARA}, **body}
    return api(who).post("/api/v1/calculate/", body, content_type="application/json")


def worked(formula=FORMULA, **body):
    response = post(formula, **body)
    assert response.status_code == 200, response.content
    return response.json()


def outcome(formula=FORMULA, **body):
    reply = worked(formula, **body)
    return reply["value"], reply["final"]


def week(count=5):
    history(*((ARA, f"2024-03-{11 + n}", value) for n, value in enumerate(WEEK[:count])))


def declare(code, day):
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(code), day=day, reason="No market", now=NOW
    )


def test_the_worked_contract_gives_100_96_with_its_working_and_prices():
    february()
    reply = worked(**WORKED)
    assert (reply["value"], reply["final"], reply["warnings"]) == ("100.96", True, [])
    assert "0.5 × 110.23 + 0.5 × 101.10 − 1.50" in reply["working"]
    assert "= 100.960875, rounded to 100.96" in reply["working"]
    assert len(reply["prices"]) == 42
    assert reply["prices"][0] == {
        "code": ARA,
        "date": "2024-02-01",
        "period": "",
        "revision": 0,
        "value": "114.75",
        "unit": "$/t",
    }


def test_a_published_average_is_the_price_read():
    history((f"{ARA}.avg-month", LAST, "110.23", "2024-02"))
    history((f"{RB}.avg-month", LAST, "101.10", "2024-02"))
    reply = worked(**WORKED)
    assert (reply["value"], reply["final"]) == ("100.96", True)
    assert [(x["code"], x["period"]) for x in reply["prices"]] == [
        (f"{code}.avg-month", "2024-02") for code in (ARA, RB)
    ]


def test_each_way_of_reading_a_series():
    week()
    for formula, day, expected in (
        # The week's own average is rounded. The same five days, counted, are not.
        ("mean(a, week(0))", "2024-03-15", "110.2300"),
        ("mean(a, days(-4, 0))", "2024-03-15", "110.2260"),
        ("mean(a, days(-1, 1))", "2024-03-13", "110.2267"),
        ("mean(a, days(1, 2))", "2024-03-10", "110.0500"),
        ("mean(a, days(-2, -1))", "2024-03-17", "110.2900"),
        ('mean(a, "2024-03-11/2024-03-13") * 3', "2020-01-01", "330.3500"),
        ("a", "2024-03-16", "110.4500"),
        ("a - previous(a)", "2024-03-15", "0.1200"),
    ):
        assert outcome(formula, date=day, places=4) == (expected, True), formula


def test_it_is_provisional_until_each_day_is_published_or_declared():
    week(4)
    reply = worked("mean(a, week(0))")
    assert (reply["value"], reply["final"]) == ("110.17", False)
    assert "awaited for 15 Mar 2024" in reply["reason"]
    assert outcome("a") == (None, False)
    assert outcome("a", fallback=True) == outcome("mean(a, week(1))", fallback=True)
    assert outcome("a", fallback=True) == outcome("a", date="2024-03-16") == ("110.33", False)
    declare(ARA, FRIDAY)
    assert outcome("mean(a, week(0))") == ("110.17", True)
    assert outcome("a") == (None, False)
    assert outcome("a", fallback=True) == ("110.33", True)
    assert outcome("mean(a, days(-1, 0))") == ("110.33", True)


def test_as_of_reads_what_was_known_before_a_correction():
    week()
    correct(ARA, "111.45")
    before = (LATER - timedelta(minutes=1)).isoformat()
    assert (outcome("a")[0], outcome("a", as_of=before)[0]) == ("111.45", "110.45")
    assert worked("a")["prices"][0]["revision"] == 1


def test_a_settlement_index_is_found_by_its_contract_month():
    history((SETTLE, "2024-03-25", "14.10", "2024-04"), (SETTLE, "2024-04-25", "13.50", "2024-05"))
    index = {"inputs": {"a": SETTLE}, "date": "2024-04-28"}
    for formula in ("a", "mean(a, month(0))", 'mean(a, "2024-04")'):
        assert outcome(formula, **index) == ("14.10", True)
    assert outcome("mean(a, quarter(0))", **index) == ("13.80", False)
    assert "24 May 2024" in worked("mean(a, month(2))", **index)["reason"]
    terms = f"code={SETTLE}&first=2024-04-01&last=2024-04-30&premium=0&tonnage=1"
    page = web().get(f"/calculator/?{terms}").text
    assert ("14.10" in page, "13.50" in page, "Provisional" in page) == (True, False, False)


def test_an_outside_series_is_final_once_its_last_day_has_come():
    Series.objects.filter(code="fx-eurusd").update(redistributable=True)
    rate = {"formula": "mean(a, week(0))", "inputs": {"a": "fx-eurusd"}, "places": 3}
    history(("fx-eurusd", "2024-03-14", "1.10"))
    assert outcome(**rate) == ("1.100", False)
    history(("fx-eurusd", "2024-03-15", "12.0"))
    assert outcome(**rate) == ("6.550", True)
    assert outcome("a", inputs=rate["inputs"], date="2024-03-17") == ("12.00", True)
    assert "no editor has confirmed" in worked("a", inputs=rate["inputs"])["warnings"][0]


def test_a_formula_reads_only_what_its_owner_is_entitled_to():
    february()
    user = subscriber(market=ARA)
    refused = post("when(a > 0, 1, b)", user, inputs={"a": ARA, "b": RB})
    assert (refused.status_code, RB in refused.json()["detail"]) == (403, True)
    assert post("a", inputs={"a": "fx-eurusd"}).status_code == 403
    assert post("a", user, inputs={"a": "nothing"}).status_code == 404


def test_a_heat_value_is_held_against_its_unit():
    history((ARA, FRIDAY, "100.00"))
    refused = post("a * cv / 6000", constants={"cv": 11300})
    assert refused.status_code == 400
    assert "If it is in Btu/lb, give 6,278" in refused.json()["detail"]
    assert outcome("a * cv / 10800", constants={"cv": 11340}) == ("105.00", True)
    low = worked("a * cv / 6000", constants={"cv": "4200"})
    assert (low["value"], len(low["warnings"])) == ("70.00", 1)


def test_the_calculator_labels_the_heat_unit_and_queries_a_value():
    history((ARA, FRIDAY, "100.00"), ("prb-8800", FRIDAY, "14.08", "2024-Q2"))
    client, terms = web(), {"first": FRIDAY, "last": FRIDAY, "premium": 0, "tonnage": 1}
    page = client.get("/calculator/", {**terms, "code": ARA, "heat": 11300})
    assert "heat value, kcal/kg NAR" in page.text
    assert (page.context["result"], "No coal has 11,300 kcal/kg" in page.text) == (None, True)
    terms |= {"code": "prb-8800", "heat": 4400}
    page = client.get("/calculator/", terms)
    [doubt] = page.context["form"].non_field_errors()
    assert (page.context["result"], "If it is in kcal/kg, give 7,920" in doubt) == (None, True)
    assert "7.04" in client.get("/calculator/", {**terms, "checked": doubt}).text


def test_a_calculation_saved_with_an_impossible_heat_value_still_opens_and_says_so():
    history((ARA, FRIDAY, "100.00"))
    client = web()
    terms = f"code={ARA}&first={FRIDAY}&last={FRIDAY}&premium=0&tonnage=1&heat=6000"
    path, saved = client.post(f"/calculator/?{terms}").url, Calculation.objects.get()
    saved.result["terms"]["heat"], saved.result["price"] = "11300", "188.33"
    saved.save()
    page = client.get(path).text
    assert ("188.33" in page, "No coal has 11,300 kcal/kg" in page) == (True, True)


def test_dividing_by_zero_or_a_day_past_the_calendar_gives_no_price_and_a_cause():
    assert "divides by zero" in worked("1 / (2 - 2)")["reason"]
    far = worked("mean(a, month(0))", date=date(2099, 1, 1))
    assert (far["value"], "calendar covers" in far["reason"]) == (None, True)
    assert outcome("mean(a, days(-500, 0))", date="1900-01-01") == (None, False)


def test_a_bad_request_is_refused_with_its_cause():
    for body, cause in (
        ({"formula": "a +"}, "At character 4"),
        ({"formula": "a * cv"}, "named cv"),
        ({"formula": "a * k", "constants": {"k": "NaN"}}, "constants.k"),
        ({"formula": "a * k", "constants": {"k": "1e999"}}, "constants.k"),
        ({"formula": "a", "constants": {"a": 1}}, "both"),
        ({"formula": "a", "inputs": ["a"]}, "inputs"),
        ({"formula": "a", "date": None}, "date"),
        ({"formula": "a", "as_of": 5}, "as_of"),
        ({"formula": "a", "place": 3}, "no field 'place'"),
    ):
        response = post(**body)
        assert (response.status_code, cause in response.json()["detail"]) == (400, True), body
