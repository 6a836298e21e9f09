from datetime import UTC, datetime
from decimal import Decimal

import pytest

from assessments.catalogue.models import Series
from assessments.core.clocks import CLOCKS
from portal import feeds
from tests.portal.readers import ARA, api, correct, csv_rows, subscriber, web
from tests.support import history, load, publish_worked_day

pytestmark = pytest.mark.django_db
HEADER = "Code,TS Type,PT Code,Date,Value,Fwd Period,Diff Base Roll,Year,Cont Fwd,Record Status"


def march(day, hour):
    return datetime(2024, 3, day, hour, tzinfo=UTC)


def lines(day, code=ARA):
    text = api().get(f"/api/v1/files/daily/2024-03-{day}.csv").text
    return [line for line in text.split("\r\n") if line.split(",")[0].split(":")[0] == code]


def test_the_file_is_laid_out_byte_for_byte_as_loaders_expect():
    history((ARA, "2024-03-05", "112.50"))
    expected = (
        f"{HEADER}\r\n"
        "cif-ara-6000,1,1,05-Mar-2024,112.50,0,0,0,0,N\r\n"
        "cif-ara-6000,1,2,05-Mar-2024,112.50,0,0,0,0,N\r\n"
    ).encode()
    assert api().get("/api/v1/files/daily/2024-03-05.csv").content == expected
    assert web().get("/files/daily/2024-03-05.csv").content == expected


def test_april_and_the_fourth_quarter_do_not_share_a_key():
    load(
        "prices",
        """code,date,period,value,low,high
        swap-ara,2024-03-15,2024-04,111.00,110.75,111.25
        swap-ara,2024-03-15,2024-Q4,109.00,,
        swap-ara,2024-03-15,2025,108.00,,""",
    )
    assert sorted(lines(15, "swap-ara")) == [
        "swap-ara:month,3,1,15-Mar-2024,110.75,4,0,2024,1,N",
        "swap-ara:month,3,2,15-Mar-2024,111.25,4,0,2024,1,N",
        "swap-ara:month,3,8,15-Mar-2024,111.00,4,0,2024,1,N",
        "swap-ara:quarter,3,1,15-Mar-2024,109.00,4,0,2024,3,N",
        "swap-ara:quarter,3,2,15-Mar-2024,109.00,4,0,2024,3,N",
        "swap-ara:year,3,1,15-Mar-2024,108.00,0,0,2025,1,N",
        "swap-ara:year,3,2,15-Mar-2024,108.00,0,0,2025,1,N",
    ]
    defined = csv_rows(api().get("/api/v1/files/dictionary.csv"))
    known = {(row["Column"], row["Id"]) for row in defined}
    for row in csv_rows(api().get("/api/v1/files/daily/2024-03-15.csv")):
        assert {(name, row[name]) for name in (*feeds.COLUMNS[:3], "Record Status")} <= known


@pytest.mark.parametrize(
    ("corrected_at", "file"), [((15, 20), 18), ((16, 9), 18), ((18, 12), 18), ((18, 13), 19)]
)
def test_a_correction_is_in_the_next_file_and_no_other(corrected_at, file):
    publish_worked_day(march(15, 19))
    correct(ARA, "112.60", now=march(*corrected_at))
    found = {day: lines(day)[:1] for day in (15, 18, 19, 20) if lines(day)}
    assert found == {
        15: ["cif-ara-6000,1,1,15-Mar-2024,112.55,0,0,0,0,N"],
        file: ["cif-ara-6000,1,1,15-Mar-2024,112.60,0,0,0,0,C"],
    }


def test_a_price_that_came_after_its_day_is_repeated_in_the_next_file():
    publish_worked_day(march(18, 9))
    assert lines(18) == lines(15) != []


def test_a_revision_replaces_every_price_type_that_was_sent():
    load("prices", f"code,date,value,low,high\n{ARA},2024-03-12,112,111,113", now=march(13, 9))
    correct(ARA, "115.00", "2024-03-12", now=march(13, 15))
    correct(ARA, None, "2024-03-12", now=march(14, 15))
    assert lines(14) == [f"{ARA},1,{kind},12-Mar-2024,115.00,0,0,0,0,C" for kind in (1, 2, 8)]
    assert lines(15) == [f"{ARA},1,{kind},12-Mar-2024,,0,0,0,0,C" for kind in (1, 2, 8)]


def test_a_negative_price_stays_a_number():
    history(("swap-implied-freight", "2024-03-15", "-1.25", "2024-04"))
    assert Decimal(lines(15, "swap-implied-freight")[0].split(",")[4]) == Decimal("-1.25")


def test_every_clock_has_a_number():
    assert set(feeds.TIME_STAMPS) == set(CLOCKS)


def test_a_value_dated_at_the_weekend_is_in_mondays_file():
    Series.objects.filter(code="marker-ara").update(redistributable=True)
    history(("marker-ara", "2024-03-16", "113.35"))
    assert [len(lines(day, "marker-ara")) for day in (15, 18, 19)] == [0, 2, 0]


def test_a_subscriber_with_no_report_is_shown_the_way_to_the_file():
    history((ARA, "2024-03-15", "112.55"))
    assert "/files/daily/2024-03-15.csv" in web(subscriber(market=ARA)).get("/prices/").text
