"""Files that imitate real exports and brokers' sheets, each with its right result."""

import io
import sys
from datetime import date
from pathlib import Path

import pytest
from django.core.management import call_command

from assessments.ledger.models import Price
from freight.models import RailWeek
from tests.assessments.intake.files import column, refusal, utc
from tests.support import command, load

CASES = Path(__file__).with_name("cases")
ARA, GAS = {"code": "marker-ara"}, {"code": "gas-texas-gas-zone-1-day-ahead"}
TWO_DAYS = "2024-03-14 101.1, 2024-03-15 102.2"


@pytest.fixture(autouse=True)
def sources(db):
    assert load("sources", CASES / "00-sources.csv").new == 4


def case(name):
    [path] = CASES.glob(f"{name}-*")
    return path


def stored_prices():
    rows = Price.objects.order_by("date", "period", "id").values_list("date", "period", "value")
    return ", ".join(" ".join(f"{d} {p} {v.normalize():f}".split()) for d, p, v in rows)


PRICES = {
    "s01": ({"code": "power-germany-month"}, "2024-03-15 2024-04 61.1, 2024-03-15 2024-05 62.2"),
    "s02": ({"mapping": {"Beta": "marker-rb"}}, "2024-03-13 91.1, 2024-03-14 92.2, 2024-03-15 93.3"),
    "r01": (GAS, "2024-01-01 3.22, 2024-02-01 2.11"),
    "r02a": ({"mapping": {"B": "fx-eurusd"}}, "2024-03-14 1.1111, 2024-03-15 1.2222, 2024-03-18 1.3333, "
             "2024-03-19 1.4444, 2024-03-20 1.5555"),
    "r02b": (ARA, TWO_DAYS),
    "r03a": ({"mapping": {"C": "marker-rb"}}, "2024-03-14 91.1, 2024-03-15 92.2"),
    "r03b": ({"mapping": {"Price": "", "Beta": "marker-rb"}}, "2023-03-14 91.1, 2023-03-15 92.2, "
             "2024-03-14 91.1, 2024-03-15 92.2"),
    "r04": (GAS, "2024-03-14 2.11, 2024-03-15 2.22"),
    "r05": (ARA, TWO_DAYS),
    "r06": (ARA, TWO_DAYS),
    "r07": (ARA, "2024-03-13 101.1, 2024-03-15 103.3"),
    "r08": ({"code": "swap-ara"}, "2024-03-14 2024-04 101.1, 2024-03-14 2024-05 102.1, 2024-03-14 2024-Q3 103.1, "
            "2024-03-15 2024-04 101.2, 2024-03-15 2024-05 102.2, 2024-03-15 2024-Q3 103.2"),
    "r09a": ({"code": "fob-indo-6500"}, "2024-01-01 111.11, 2024-02-01 112.22, 2024-03-01 113.33"),
    "r09c": (ARA, "2024-01-01 101.1, 2024-02-01 102.2"),
    "r14": ({"code": "power-pjm-day-ahead", "where": {"Hub": "North"}}, "2024-03-14 31.1, 2024-03-15 32.2"),
    "r16": (ARA, TWO_DAYS),
}  # fmt: skip
DEALS = {
    "s04a": ("reference", ["T1", "T3"], "Row 3 is struck through"),
    "s04b": ("reference", ["T1", "T2", "T3"], "Row 3 is hidden"),
    "s04d": ("reference", ["T1"], "Row 3 is marked Cancelled"),
    "s05": ("deal_kind", ["swap"] * 3, ""),
    "s05 ": ("buyer__name", ["Alder Power"] * 3, ""),
    "s06a": ("volume", [55000, 60000, 65000], ""),
    "s07a": ("occurred_at", [utc(2024, 3, 15, hour, 10) for hour in (1, 2, 3)], "Singapore"),
    "s07b": ("occurred_at", [utc(2024, 3, 15, 9, 10)], ""),
    "s09c": ("occurred_at", [utc(2024, 3, 15, hour, 10) for hour in (9, 10, 11)], ""),
    "r10": ("delivery", ["2024-04-01/2024-05-31", "2024-Q2", "2024-04-25/2024-05-05", "2024-04-01/2024-05-31"], ""),
    "r11": ("volume", [50000], ""),
    "r13": ("reference", ["T1", "T2", "T3"], "Row 5 was taken as a note or a total"),
}  # fmt: skip
REFUSED = {
    "s03a": ("prices", {"code": "fob-qhd-domestic-5500"}, "in CNY/t, and this figure must be in USD/t"),
    "s03b": ("prices", ARA, "in EUR/t, and this figure must be in USD/t"),
    "s03c": ("prices", ARA, "in IDR/t, and this figure must be in USD/t"),
    "s08": ("deals", {}, "Row 3, column Delivery: 'May 10': it reads as 2010-05, which ended long"),
    "s09a": ("prices", ARA, "it could be a day or a month"),
    "s10": ("prices", ARA, "2042-03-15 has not come yet"),
    "r12": ("deals", {}, "it could be cif-ara-6000 or swap-ara or joint-ara"),
    "r14": ("prices", {"code": "power-pjm-day-ahead"}, "--where HEADER=VALUE"),
    "big-repeated": ("deals", {}, "over the limit"),
    "big-stray-cell": ("deals", {}, "Delete stray cells"),
    "big-stray-ten": ("deals", {}, "Delete stray cells"),
    "big-spans": ("deals", {}, "over the limit"),
}  # fmt: skip


@pytest.mark.parametrize("name", PRICES)
def test_a_price_file_gives_its_prices(name):
    options, expected = PRICES[name]
    load("prices", case(name), **options)
    assert stored_prices() == expected


@pytest.mark.parametrize("name", DEALS)
def test_a_deal_sheet_gives_its_deals(name):
    field, expected, note = DEALS[name]
    plan = load("deals", case(name.strip()))
    assert column(field) == expected
    assert note in " ".join(plan.notes)


@pytest.mark.parametrize("name", REFUSED)
def test_a_doubtful_or_costly_file_is_refused_with_its_cause(name):
    kind, options, cause = REFUSED[name]
    [path] = CASES.glob(f"{name}[-.]*")
    assert cause in refusal(kind, path, **options)


def test_a_laycan_with_no_year_takes_its_deals():
    load("deals", case("s08"), skip_rows="3")
    assert column("delivery") == ["2024-04-01/2024-04-15"]


def test_a_choice_of_market_is_saved_for_the_sender():
    sender = ("--sender", "Cedar Brokers")
    choice = ("--name", "API2=swap-ara", "--save-layout", "--dry-run")
    command("import_data", "deals", case("r12"), *sender, *choice)
    command("import_data", "deals", case("r12"), *sender)
    assert column("market__code") == ["swap-ara", "cif-ara-6000", "fob-rb-6000", "fob-newc-6000"]


def test_weeks_across_the_columns():
    load("rail-metrics", case("r15"))
    weeks = RailWeek.objects.order_by("week_ending").values_list("week_ending", "coal_carloads")
    assert list(weeks) == [(date(2024, 3, 2), 5111), (date(2024, 3, 9), 5222)]


def test_a_heat_unit_is_that_of_the_version_in_force():
    load("sources", "company,type\nFir Trading,trader\nBirch Coal,producer")
    assert "this figure must be in Btu/lb" in refusal("deals", CASES / "heat" / "deals.csv")
    load("deals", CASES / "heat" / "btu.csv")
    assert column("price_cv") == [11300]


def test_a_row_is_printed_on_a_terminal_that_lacks_its_letters(monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    call_command("import_data", "deals", str(case("c01")), "--dry-run")
    assert b"note=per Zo\\xeb" in terminal.buffer.getvalue()
