import csv
import io
from decimal import Decimal

import pytest
import xlrd
from django.core.management import CommandError

from assessments.desk.publishing import declare_not_assessed
from assessments.ledger.models import Price
from tests.assessments.intake.files import refusal, xlsx
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    command,
    history,
    load,
    market,
    price,
    public_file,
    publish_worked_day,
    value,
)

pytestmark = pytest.mark.django_db


def exported(*arguments):
    return list(csv.DictReader(io.StringIO(command("export_prices", *arguments)[0])))


def monthly_means(code, first, last):
    rows = exported("--code", code, "--average", "month", "--from", first, "--to", last)
    return {row["period"]: Decimal(row["value"]) for row in rows}


def test_the_feds_daily_rates_average_to_its_512_months():
    path = public_file("fed_cny_daily.csv")
    assert load("prices", path).missing == path.read_text().count(",.\n")
    with public_file("fed_cny_monthly.csv").open() as months:
        published = {
            row["Date"][:7]: Decimal(row["Exchange rate"]) for row in csv.DictReader(months)
        }
    ours = monthly_means("fx-usdcny", "1981-01-01", "2023-08-31")
    assert len(ours) == 512
    assert ours == {month: published[month] for month in ours}


def test_the_feds_monthly_file_loads():
    path = public_file("fed_cny_monthly.csv")
    assert load("prices", path, code="fx-usdcny").new == len(path.read_text().splitlines()) - 1
    assert value("fx-usdcny", "1981-01-01") == "1.5518"


@pytest.mark.parametrize("options", [{}, {"sheet": "Data 1", "mapping": {"B": "diesel-us"}}])
def test_eias_weekly_diesel_averages_to_its_months(options):
    path = public_file("eia_diesel.xls")
    assert load("prices", path, **options).new == 1572
    sheet = xlrd.open_workbook(path).sheet_by_name("Data 2")
    published = {
        f"{xlrd.xldate_as_datetime(day, 0):%Y-%m}": Decimal(str(mean))
        for day, mean in zip(sheet.col_values(0, 3), sheet.col_values(1, 3), strict=True)
        if mean
    }
    expected = {month: mean for month, mean in published.items() if month >= "1996-08"}
    assert len(expected) == 333
    assert monthly_means("diesel-us", "1996-08-01", "2024-04-30") == expected


def test_the_pink_sheet_gives_two_coal_series_at_once():
    command(
        *("import_data", "prices", public_file("worldbank_pink_sheet.xlsx")),
        *("--code", "marker-newc-6000", "--column", "Coal, Australian"),
        *("--code", "marker-rb", "--column", "Coal, South African"),
    )
    for code, expected in {
        "marker-newc-6000": (659, "142.12"),
        "marker-rb": (491, "106.82"),
    }.items():
        rows = exported("--code", code)
        assert (len(rows), rows[-1]["value"], rows[-1]["date"]) == (*expected, "2024-11-01")


def test_the_ecbs_wide_file_gives_the_dollar():
    assert load("prices", public_file("ecb_rates.csv"), mapping={"USD": "fx-eurusd"}).new == 2000
    assert value("fx-eurusd", "2026-04-13") == "1.1684"


def test_marks_for_a_missing_price_are_counted():
    marks = [".", "-", "N/A", "…", "w", "W", ""]
    lines = [f"2024-03-0{number},{mark}" for number, mark in enumerate(marks, 1)]
    plan = load("prices", "\n".join(["date,price", *lines, "2024-03-15,112.5"]), code="marker-ara")
    assert (plan.tally(), value("marker-ara")) == ("1 new, 7 missing", "112.50")


def test_a_wide_file_names_its_series_and_its_bad_column():
    data = "Date;marker-ara;USDCNY\n15.03.2024;112,5;{}"
    assert "Row 2, column USDCNY: 'tbc'" in refusal("prices", data.format("tbc"))
    load("prices", data.format("7,195"))
    assert (value("marker-ara"), value("fx-usdcny")) == ("112.50", "7.1950")


def test_a_wide_file_keeps_its_periods():
    load("prices", "date,period,swap-ara,swap-rb\n2024-03-15,Q3 24,110.10,99.20")
    assert [value(code, period="2024-Q3") for code in ("swap-ara", "swap-rb")] == [
        "110.10",
        "99.20",
    ]


@pytest.mark.parametrize("header", ["", "Period,Settle\n", "Date:,16 March 2024\nDate,Settle\n"])
def test_the_first_row_of_figures_is_never_taken_for_a_header(header):
    load("prices", f"{header}14 Mar 2024,$111\n15 Mar 2024,$112", code="marker-ara")
    assert (value("marker-ara", "2024-03-14"), value("marker-ara")) == ("111.00", "112.00")


def test_a_tonnage_is_not_taken_for_the_column_of_dates():
    load("prices", "Tonnes,Datum,marker-ara\n45000,2024-03-15,112")
    assert value("marker-ara") == "112.00"


def test_a_sheet_a_year_is_one_history():
    years = {
        str(year): [["date", "marker-ara"], [f"{year}M03", year - 1900]] for year in (2023, 2024)
    }
    load("prices", xlsx({"Notes": [["About", "this file"]], **years}))
    assert [row["value"] for row in exported()] == ["123.00", "124.00"]


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ("date,marker-ara (EUR/t)\n2024-03-15,103", {}, "is in EUR/t, but marker-ara is in $/t"),
        ("date,EUR/t\n2024-03-15,103", {"code": "marker-ara"}, "it is in EUR/t"),
        ("date,marker-ara,currency\n2024-03-15,103,EUR", {}, "marker-ara is in $/t"),
        ("date,a,b\n2024-03-15,1,2", {"code": "marker-ara"}, "Several columns hold figures"),
        ("date,coal\n2024-03-15,1", {"mapping": {"C": "marker-ara"}}, "There is no column 'C'"),
        ("date,price,\n2024-03-15,112,25", {"code": "marker-ara"}, "more cells than the header"),
        ("date,price,by\n2024-03-15,112,25,", {"code": "marker-ara"}, "more cells than the header"),
        ("date,marker-ara\nMar 11,1\nMar 12,2", {}, "could be a day or a month"),
        ("date,marker-ara\ntoday,$1\n2024-03-15,2", {}, "Row 2, column date"),
        ("date,marker-ara\n2024-03-15,1\n2024-03-15,2", {}, "row 2 has another value"),
        ("date,swap-ara\n2024-03-15,110", {}, "priced by contract"),
        ("code,date,value,low,high\nmarker-ara,2024-03-15,5,1,2", {}, "not between low and high"),
    ],
)
def test_a_doubtful_price_file_is_refused(data, options, cause):
    assert cause in refusal("prices", data, **options)
    assert not Price.objects.exists()


def test_extra_places_are_rounded_half_up_and_reported():
    plan = history(("marker-ara", FRIDAY, "1.005"))
    assert value("marker-ara") == "1.01"
    assert "were rounded" in plan.notes[0]


def test_an_outside_series_takes_any_day_that_has_come_and_revises():
    for figure in ("112.00", "112", "113.00"):
        load("prices", f"date,marker-ara\n2026-01-03,{figure}", by=actor("reporter"))
    assert list(Price.objects.order_by("id").values_list("revision", "value")) == [
        (0, 112),
        (1, 113),
    ]


def test_only_a_manager_loads_our_own_history_and_it_is_marked():
    data = "date,cif-ara-6000\n2024-03-15,112"
    assert "only a manager may load history" in refusal("prices", data, by=actor("editor"))
    load("prices", data, by=actor("manager"))
    assert price("cif-ara-6000").method == "imported"
    assert "only a correction can change it" in refusal("prices", data + ".5", amend=True)


@pytest.mark.parametrize("day", ["2026-06-01", "2026-06-02"])
def test_our_own_history_ends_yesterday(day):
    assert "a day before today" in refusal("prices", f"date,cif-ara-6000\n{day},112")
    assert history(("cif-ara-6000", "2026-05-29", 112)).new == 1


def test_history_cannot_replace_what_the_desk_decided():
    publish_worked_day()
    data = "date,cif-ara-6000\n2024-03-15,113"
    assert "already published at 112.55" in refusal("prices", data, amend=True)
    thursday = FRIDAY.replace(day=14)
    declare_not_assessed(
        actor=actor("editor"),
        market=market("cif-ara-6000"),
        day=thursday,
        reason="No data.",
        now=NOW,
    )
    assert "declared not assessed" in refusal("prices", data.replace("-15", "-14"))


def test_exported_prices_import_back_unchanged():
    publish_worked_day()
    history(("swap-ara", FRIDAY, "110.10", "2024-Q3"), ("fx-usdcny", FRIDAY, "7.195"))
    out, _ = command("export_prices")
    assert load("prices", out).tally() == f"0 new, {Price.objects.count()} already known"


def test_an_export_can_be_as_known_at_a_time():
    history(("marker-ara", FRIDAY, 112), now=NOW.replace(hour=9))
    history(("marker-ara", FRIDAY, 113))
    assert [row["value"] for row in exported("--as-of", "2026-06-01T10:00Z")] == ["112.00"]
    assert [row["value"] for row in exported()] == ["113.00"]
    with pytest.raises(CommandError, match="--to is before --from"):
        exported("--from", "2024-03-15", "--to", "2024-03-14")
