"""Numbers, dates and names, as a whole column of a file gives them."""

from datetime import date, datetime, time
from decimal import Decimal

import pytest

from assessments.intake.models import Company
from tests.assessments.intake.files import (
    Euros,
    Percent,
    column,
    deal,
    ods,
    refusal,
    renamed,
    text,
    utc,
    xls,
    xlsx,
)
from tests.support import load

pytestmark = pytest.mark.usefixtures("companies")


def sheet(name, *cells, save=text, **same):
    return save(deal(*({name: cell} for cell in cells), **same))


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("price", ["101,50", "1.234,5", "1.234"], ["101.50", "1234.5", "1234"]),
        ("price", ["101.50", "1,234.5", "1,234"], ["101.50", "1234.5", "1234"]),
        ("price", ["$112.25", "US$ 112", "112.25 USD/t"], ["112.25", "112", "112.25"]),
        ("price", ["1.005", "112.30000000000001"], ["1.005", "112.3"]),
        ("volume", ["50kt", "62.5 kt", "50k", "75,000 t"], ["50000", "62500", "50000", "75000"]),
        ("volume", ["50\xa0000", "50\u202f000", "50'000", "5e4"], ["50000"] * 4),
        ("sulphur", ["0.8%", "0.8", "1 %"], ["0.8", "0.8", "1"]),
        ("cv", ["6,000", "5900 kcal/kg"], ["6000", "5900"]),
    ],
)
def test_numbers_are_stored_as_meant(name, cells, expected):
    load("deals", sheet(name, *cells))
    assert [f"{each:f}" for each in column(name)] == expected


def test_a_spreadsheets_float_noise_is_dropped():
    load("deals", sheet("price", 112.1 + 0.2, 1.005, save=xlsx))
    assert column("price") == [Decimal("112.3"), Decimal("1.005")]


@pytest.mark.parametrize("save", [xlsx, xls, ods])
@pytest.mark.parametrize("name", ["sulphur", "inherent_moisture"])
def test_a_percentage_cell_is_read_as_it_is_shown(name, save):
    load("deals", sheet(name, Percent(0.008), 0.8, Percent(0.07), save=save))
    assert column(name) == [Decimal("0.8"), Decimal("0.8"), 7]


@pytest.mark.parametrize(
    "header", ["kt", "Volume (kt)", "qty ('000 t)", "Volume (thousand tonnes)"]
)
def test_a_header_in_thousands_scales_its_column(header):
    load("deals", text(renamed(deal(volume="62.5"), volume=header)))
    assert column("volume") == [62500]


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_cell_shown_in_another_currency_is_refused(save):
    lines = refusal("deals", sheet("price", 112.0, Euros(112), save=save)).splitlines()
    assert lines[0].startswith("Row 3, column price") and "it is in EUR" in lines[0]
    assert lines[1] == "Nothing was imported: 1 bad row."


def test_a_mark_that_nothing_settles_is_asked_about():
    data = text(deal(price="112,250"), ";")
    assert "it could be 112.250 or 112250" in refusal("deals", data)
    load("deals", data, decimal="comma")
    assert column("price") == [Decimal("112.25")]


def test_the_prices_decimal_comma_settles_the_volumes_point():
    load("deals", text(deal(price="112,25", volume="50.000"), ";"))
    assert column("volume") == [50000]


def test_a_column_has_one_decimal_mark():
    message = refusal("deals", sheet("price", "112.25", "113.50", "101,50"))
    assert "Row 4, column price: '101,50': its marks are out of place" in message


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (deal(price="€112"), "it is in EUR, and this figure must be in USD/t"),
        (deal(price="112 $/st"), "it is in USD/st"),
        (deal(volume="50000 st"), "it is in st, and this figure must be in t"),
        (deal(cv="11000 Btu/lb"), "must be in kcal/kg"),
        (deal(currency="EUR"), "this market is in USD/t"),
        (renamed(deal(), price="Price (EUR/t)"), "it is in EUR/t"),
        (
            renamed(deal(market="prb-8800"), volume="tonnes"),
            "it is in t, and this figure must be in st",
        ),
        (renamed(deal(cv="11000"), cv="btu"), "must be in kcal/kg"),
        (deal(price="N/A"), "it is not a number"),
        (deal(price=""), "is blank, and is required"),
        (deal(volume="0"), "it must be above zero"),
        (deal(sulphur="101"), "it cannot be over 100"),
        (deal(traded_at="2024-03-15"), "it needs a time of day"),
        (deal(traded_at="2026-06-02 09:00"), "it is in the future"),
        (deal(received_at="2024-03-14 09:00"), "it is before traded_at"),
        (deal(traded_at="2024-03-31 01:30"), "the clocks went forward, so there was no 01:30"),
        (deal(traded_at="2024-10-27 01:30"), "came twice; add +0100 for the first or +0000"),
        (deal(delivery="2024-04-17"), "it is a single date"),
        (deal(source="Utilty A"), "Did you mean Utility A"),
        (deal(market="cif-ara-600"), "Did you mean cif-ara-6000"),
        (deal(market="diesel-us"), "it is outside, so it takes no deals"),
        (deal(kind="option"), "it is not one of physical, efp"),
    ],
)
def test_a_wrong_cell_is_named_with_its_cause(rows, cause):
    message = refusal("deals", text(rows))
    assert message.startswith("Row 2, column ")
    assert cause in message


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-04-03 14:30", "2024-04-03T13:30:00Z", "2024-04-03 15:30+02:00"),
        *("3 Apr 2024 14:30", "April 3, 2024 2:30 PM", "Wed 03-Apr-24 14:30 BST"),
        *("2024/04/03 09:30 ET", "3rd April 2024 at 21:30 Asia/Singapore"),
        datetime(2024, 4, 3, 14, 29, 59, 999000),
        45385 + 14.5 / 24,
    ],
)
def test_a_time_is_in_the_markets_zone_unless_it_says(cell):
    load("deals", sheet("traded_at", cell, save=xlsx))
    assert column("occurred_at") == column("received_at") == [utc(2024, 4, 3, 13, 30)]


def test_an_american_market_keeps_its_own_clock():
    load("deals", xlsx(deal(market="prb-8800", traded_at=date(2024, 3, 15), time=time(9, 10))))
    assert column("occurred_at") == [utc(2024, 3, 15, 13, 10)]


def test_an_offset_settles_a_repeated_hour():
    load("deals", sheet("traded_at", "2024-10-27 01:30+0100", "2024-10-27 01:30+0000"))
    assert column("occurred_at") == [utc(2024, 10, 27, 0, 30), utc(2024, 10, 27, 1, 30)]


@pytest.mark.parametrize(("witness", "expected"), [("15/01", (2, 1)), ("01/15", (1, 2))])
def test_one_date_settles_the_order_of_its_column(witness, expected):
    load("deals", sheet("traded_at", "01/02/2024 10:00", f"{witness}/2024 10:00"))
    assert column("occurred_at") == [utc(2024, *expected, 10), utc(2024, 1, 15, 10)]


@pytest.mark.parametrize(("order", "expected"), [("dmy", (4, 3)), ("mdy", (3, 4))])
def test_an_order_that_nothing_settles_is_asked_for(order, expected):
    data = sheet("traded_at", "03/04/2026 10:00Z", delivery="2026-05")
    assert "could be 3 April or 4 March" in refusal("deals", data)
    load("deals", data, date_order=order)
    assert column("occurred_at") == [utc(2026, *expected, 10)]


def test_dates_against_the_order_are_refused():
    mixed = sheet("traded_at", "15/01/2024 10:00", "01/15/2024 10:00")
    assert "mixes day-first and month-first" in refusal("deals", mixed)
    assert "Row 3, column traded_at" in refusal("deals", mixed, date_order="dmy")


def test_deliveries_are_read_as_traders_write_them():
    cells = (
        "Apr-24",
        "Q2 24",
        "2Q24",
        "Cal 25",
        "1-15 Apr 2024",
        date(2024, 4, 1),
        date(2024, 4, 24),
    )
    load("deals", sheet("delivery", *cells, save=xlsx))
    assert column("delivery") == [
        *("2024-04", "2024-Q2", "2024-Q2", "2025", "2024-04-01/2024-04-15", "2024-04", "2024-04")
    ]


def test_a_delivery_follows_the_files_date_order():
    day_first = {"traded_at": "15/03/2024 10:00"}
    assert "it is a single date" in refusal("deals", sheet("delivery", "04/01/2024", **day_first))
    load("deals", sheet("delivery", "01/04/2024", "01/04/24 - 05/04/24", **day_first))
    assert column("delivery") == ["2024-04", "2024-04-01/2024-04-05"]


def test_a_basis_matches_however_it_is_typed():
    load("deals", sheet("basis", "CIF", "c.i.f.", "ＣＩＦ"))
    assert column("basis") == ["cif"] * 3


def test_a_company_is_found_by_its_alias():
    Company.objects.filter(name="Trader B").update(aliases=["TB Commodities S.A."])
    load("deals", sheet("source", "tb commodities sa"))
    assert column("source__name") == ["Trader B"]


def test_a_reference_that_excel_made_a_number_keeps_its_digits():
    load("deals", xlsx(deal(reference=1001)))
    assert column("reference") == ["1001"]


@pytest.mark.parametrize(
    ("columns", "cells", "cause"),
    [
        ("buy,sell", "111,", "Give both buy and sell"),
        ("buy,sell", "113,111", "must rise in that order"),
        ("price,opt_out", "112,yes", "or else opt out"),
        ("price,opt_out", ",", "or else opt out"),
    ],
)
def test_a_survey_answer_is_a_price_a_range_or_an_opt_out(columns, cells, cause):
    data = f"market,given_at,source,{columns}\nARA,2024-03-15 16:00,Trader B,{cells}"
    assert cause in refusal("surveys", data)


def test_a_mark_on_a_strip_names_its_contract():
    data = "market,given_at,source,price\nswap-ara,2024-03-15 16:00,Broker A,112"
    assert "priced by contract, so name one" in refusal("surveys", data)
