"""At $1.25 to the euro $100 is €80, and at $1.60, $120 is €75. A short ton is 0.90718474 t."""

import csv
import io
from datetime import datetime

import pytest

from assessments.catalogue.models import Series
from tests.portal.readers import ARA, RB, api, correct, csv_rows, listed, sheet_of, subscriber, web
from tests.support import command, history

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def prices(db):
    Series.objects.filter(code="fx-eurusd").update(redistributable=True)
    history((ARA, "2024-03-01", "90.00"), (ARA, "2024-03-14", "100.00"))
    history((ARA, "2024-03-15", "120.00"), (RB, "2024-03-15", "95.00"))
    history(("fx-eurusd", "2024-03-14", "1.25"), ("fx-eurusd", "2024-03-15", "1.60"))


def values(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def cells(response):
    assert response.status_code == 200, response.getvalue()
    return list(csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def strips():
    history(
        ("swap-ara", "2024-03-14", "110.00", "2024-04"),
        ("swap-ara", "2024-03-14", "108.00", "2024-Q3"),
        ("swap-ara", "2024-03-15", "111.00", "2024-04"),
        ("swap-ara", "2024-03-15", "107.00", "2024-Q3"),
        ("swap-rb", "2024-03-15", "101.00", "2024-04"),
        ("swap-rb", "2024-03-15", "100.50", "2024-Q3"),
    )


def drawn(code, **query):
    response = web().get(f"/prices/{code}/", query)
    assert response.status_code == 200, response.text
    return [[value for _, value in line["points"]] for line in response.context["chart"]["lines"]]


def test_series_stand_side_by_side_in_the_api_and_the_portal():
    strips()
    query = {"code": f"{ARA},{RB},swap-ara:2024-Q3", "from": "2024-03-14"}
    expected = [
        ["date", f"{ARA} ($/t)", f"{RB} ($/t)", "swap-ara:2024-Q3 ($/t)"],
        ["2024-03-14", "100.00", "", "108.00"],
        ["2024-03-15", "120.00", "95.00", "107.00"],
    ]
    assert cells(api().get("/api/v1/table/", query | {"format": "csv"})) == expected
    assert cells(web().get("/side-by-side.csv", query)) == expected
    assert "107.00" in web().get("/side-by-side/", query).text
    for book in (
        api().get("/api/v1/table/", query | {"format": "xlsx"}),
        web().get("/side-by-side.xlsx", query),
    ):
        assert list(sheet_of(book.content).values)[1] == (datetime(2024, 3, 14), 100, None, 108)
    rows = listed(api(), "table", code=f"{ARA},{RB}", currency="EUR", limit=1)
    assert [list(row["values"].values()) for row in rows] == [["80.00", None], ["75.00", "59.38"]]


def test_a_table_leaves_out_a_withdrawn_price_unless_it_is_as_of_before():
    correct(ARA, None)
    assert len(listed(api(), "table", code=ARA)) == 2
    first = listed(api(), "changes", code=ARA)[2]["published_at"]
    assert len(listed(api(), "table", code=ARA, as_of=first)) == 3


@pytest.mark.parametrize("asked", [{"unit": "€/t"}, {"unit": "EUR/t"}, {"currency": "EUR"}])
def test_prices_are_converted_at_each_days_rate_and_a_day_with_none_says_so(asked):
    expected = [(None, "€/t", "90.00"), ("80.00", "€/t", "100.00"), ("75.00", "€/t", "120.00")]
    rows = listed(api(), "prices", code=ARA, limit=2, **asked)
    assert values(rows, "value", "unit", "published_value") == expected
    file = csv_rows(api().get("/api/v1/prices/", {"code": ARA, "format": "csv", **asked}))
    assert [row["value"] for row in file] == ["", "80.00", "75.00"]


def test_latest_and_averages_are_converted():
    [last] = listed(api(), "latest", code=ARA, unit="€/t")
    assert (last["value"], last["change"]) == ("75.00", "-5.00")
    weeks = listed(api(), "averages", code=ARA, length="week", unit="€/t")
    assert values(weeks, "value", "published_value") == [(None, "90.00"), ("77.50", "110.00")]
    assert listed(api(), "averages", code=ARA, length="week", unit="st")[1]["value"] == "99.79"
    plain = csv_rows(api().get("/api/v1/latest/", {"code": ARA, "format": "csv"}))
    assert "published_value" not in plain[0]


@pytest.mark.parametrize(
    ("route", "query", "said"),
    [
        ("prices", {"code": ARA, "unit": "furlongs"}, "It can be in: $/t"),
        ("prices", {"code": ARA, "currency": "GBP"}, "cannot be shown"),
        ("prices", {"code": ARA, "unit": "€/t", "currency": "EUR"}, "a currency already"),
        ("prices", {"code": "fx-eurusd", "currency": "EUR"}, "cannot be converted"),
        ("prices", {"unit": "€/t"}, "name from 1 to 50"),
        ("table", {"code": f"{ARA}:2024-Q3"}, "no contracts"),
        ("table", {"code": "swap-ara:soon"}, "Give a contract"),
        ("table", {"code": "swap-ara:2025", "average": "year"}, "first contract"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(route, query, said):
    response = api().get(f"/api/v1/{route}/", query)
    assert (response.status_code, said in response.json()["detail"]) == (400, True)


def test_a_rate_and_every_column_need_an_entitlement():
    user = subscriber(market=ARA)
    for route in ("prices", "latest", "averages", "table"):
        response = api(user).get(f"/api/v1/{route}/", {"code": ARA, "unit": "€/t"})
        assert (response.status_code, "fx-eurusd" in response.text) == (403, True)
    assert api(user).get("/api/v1/table/", {"code": f"{ARA},{RB}"}).status_code == 403
    browser = web(user)
    assert browser.get("/side-by-side.csv", {"code": f"{ARA},{RB}"}).status_code == 403
    assert all(each not in browser.get(f"/prices/{ARA}/").text for each in ("€/t", RB))
    for path in ("", "history.csv"):
        for query in ({"unit": "€/t"}, {"compare": RB}):
            assert browser.get(f"/prices/{ARA}/{path}", query).status_code == 400
    assert listed(api(user), "prices", code=ARA, unit="$/st")[1]["value"] == "90.72"


def test_a_year_is_the_mean_of_its_days_everywhere():
    history((ARA, "2024-11-01", "130.02"), (ARA, "2025-01-02", "70.00"))
    years = listed(api(), "averages", code=ARA, length="year")
    # (90 + 100 + 120 + 130.02) / 4 = 110.005
    assert values(years, "period", "value", "final")[0] == ("2024", "110.01", False)
    assert ",2024,,110.01," in command("export_prices", "--code", ARA, "--average", "year")[0]
    table = cells(web().get("/side-by-side.csv", {"code": ARA, "average": "year"}))
    assert table[1:] == [["2024-01-01", "110.01", ARA], ["2025-01-01", "70.00", ARA]]
    assert "110.01" in web().get(f"/prices/{ARA}/").text


def test_any_contract_is_charted_by_its_period_or_its_position():
    strips()
    assert drawn("swap-ara") == [["110.00", "111.00"]]
    assert drawn("swap-ara", period="2024-Q3") == [["108.00", "107.00"]]
    assert drawn("swap-ara", period="quarter-2") == [["108.00", "107.00"]]
    history(("swap-ara", "2024-04-02", "99.00", "2024-05"))
    assert drawn("swap-ara", period="2024-04") == [["110.00", "111.00"]]


def test_a_spread_is_of_like_contracts_on_shared_days():
    strips()
    assert drawn(ARA, compare=RB, draw="spread") == [["25.00"]]
    assert drawn("swap-ara", period="2024-Q3", compare="swap-rb", draw="spread") == [["6.50"]]
    within = {"compare": "swap-ara", "compare_period": "2024-Q3", "draw": "spread"}
    assert drawn("swap-ara", **within) == [["2.00", "4.00"]]
    file = cells(web().get("/prices/swap-ara/history.csv", within))
    assert file[2] == ["2024-03-15", "111.00", "107.00", "4.00"]


def test_a_series_in_another_kind_of_unit_is_compared_on_its_own_scale():
    page = web().get(f"/prices/{ARA}/", {"compare": "fx-eurusd", "draw": "spread"})
    assert [line["unit"] for line in page.context["chart"]["lines"]] == ["$/t", "$/€"]
    assert "there is no spread" in page.text


def test_a_download_has_the_pages_unit_range_and_contract():
    strips()
    browser = web()
    view = {"unit": "€/t", "from": "2024-03-15", "period": "2024-Q3"}
    query = browser.get("/prices/swap-ara/", view).context["download"]
    head, row = cells(browser.get(f"/prices/swap-ara/history.csv?{query}"))
    got = [dict(zip(head, row, strict=True))]
    assert values(got, "period", "value", "unit", "published_value") == [
        ("2024-Q3", "66.88", "€/t", "107.00")
    ]
    assert (
        sheet_of(browser.get(f"/prices/swap-ara/history.xlsx?{query}").content)["E2"].value == 66.88
    )
    history((ARA, "2022-03-15", "300.00"))
    assert len(csv_rows(browser.get(f"/prices/{ARA}/history.csv"))) == 4
    assert len(csv_rows(browser.get(f"/prices/{ARA}/history.csv?span=3m"))) == 3
