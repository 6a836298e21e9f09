"""What a sheet shows beside its values, and the options that settle it."""

import io

import openpyxl
import pytest
import xlwt
from odf import number, style, table
from odf.opendocument import load as open_ods

from assessments.intake import writing
from assessments.intake.imports import plans
from assessments.intake.reading.measures import Measure, series_measure, split_header
from freight.models import RailWeek
from tests.assessments.intake.files import column, deal, html, ods, refusal, renamed, text, utc
from tests.assessments.intake.test_cases import stored_prices
from tests.support import load

pytestmark = pytest.mark.usefixtures("companies")
ARA, SWAP = {"code": "marker-ara"}, {"code": "swap-ara"}
# In each container D2 is struck, D3 hidden, D3's buyer merged over D4's, and volumes shown in kt.
FOUR = deal({}, {}, {"buyer": "Trader B"}, {}, volume=55, buyer="")


def dressed_xls():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Deals", cell_overwrite_ok=True)
    for down, row in enumerate(FOUR):
        look = xlwt.easyxf("font: struck_out on" * (down == 2), num_format_str='0" kt"')
        for across, value in enumerate(row):
            sheet.write(down, across, value, look)
    sheet.write_merge(3, 4, 7, 7, "Trader B")
    sheet.row(3).hidden = True
    book.save(content)
    return content.getvalue()


def dressed_ods():
    book, content = open_ods(io.BytesIO(ods(FOUR))), io.BytesIO()
    in_kt = number.NumberStyle(name="N1")
    in_kt.addElement(number.Number())
    in_kt.addElement(number.Text(text=" kt"))
    struck = style.Style(name="struck", family="table-cell")
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    for each in (in_kt, struck, style.Style(name="kt", family="table-cell", datastylename="N1")):
        book.automaticstyles.addElement(each)
    rows = book.getElementsByType(table.TableRow)
    for row in rows[1:]:
        row.childNodes[5].setAttribute("stylename", "kt")
    for cell in rows[2].childNodes:
        cell.setAttribute("stylename", "struck")
    rows[3].setAttribute("visibility", "filter")
    rows[3].childNodes[7].setAttribute("numberrowsspanned", 2)
    book.save(content)
    return content.getvalue()


def dressed_html():
    css = "<style><!--.xl65\n{text-decoration:line-through;} tr.gone{display:none}--></style>"
    page = html(FOUR).decode()
    for old, new in (
        ("<body>", f"<head>{css}</head><body>"),
        ("<tr><td>D2", "<tr class=xl65><td>D2"),
        ("<tr><td>D3", "<tr class=gone><td>D3"),
        ("<td>Trader B", "<td rowspan=2>Trader B"),
        ("<td>55<", '<td><span style="DISPLAY: none">9</span>55 kt<'),
    ):
        page = page.replace(old, new)
    return page.encode()


@pytest.mark.parametrize("make", [dressed_xls, dressed_ods, dressed_html])
def test_struck_hidden_merged_and_formatted_cells(make):
    assert "Row 4 is hidden" in " ".join(load("deals", make(), dry_run=True).notes)
    load("deals", make(), hidden_rows="skip")
    assert column("reference") == ["D1", "D4"]
    assert (column("volume"), column("buyer__name")) == ([55000] * 2, [None, "Trader B"])


def test_raised_cents_are_not_dropped_as_a_footnote():
    assert "not a number" in refusal("deals", html(deal(price="112<sup>25</sup>")))


@pytest.mark.parametrize(
    ("unit", "currency", "measure"),
    [
        ("R/t", "ZAR", "t"),
        ("R$/t", "BRL", "t"),
        ("$/lt", "USD", "lt"),
        ("€/l", "EUR", "l"),
        ("zł/Gcal", "PLN", "Gcal"),
        ("₺/t", "TRY", "t"),
    ],
)
def test_a_series_unit_is_known_however_it_is_spelt(unit, currency, measure):
    assert series_measure(unit) == Measure(currency, measure)
    for header in (f"Price ({unit})", f"Price in {unit}", f"Price {currency} per {measure}"):
        assert split_header(header) == ("Price", Measure(currency, measure))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Date,Price (R$/t)\n2024-03-15,91", "in BRL/t"),
        ("Date,Price (NT$)\n2024-03-15,91", "in NT$"),
        ("Date,Price (kr)\n2024-03-15,91", "in kr"),
        ("Date,Price (Ft)\n2024-03-15,91", "in Ft"),
        ("Date,Price (RM)\n2024-03-15,91", "in RM"),
        ("Prices in R$\nDate,Price\n2024-03-15,91", "in BRL"),
        ("Prices in R/t\nDate,Price\n2024-03-15,91", "in ZAR/t"),
        ("Unit: tenge per tonne\nDate,Price\n2024-03-15,91", "in KZT/t"),
        ("单位：元/吨\nDate,Price\n2024-03-15,91", "in CNY/t"),
        ("Date,Change\n2024-03-15,1.5", "may be no price"),
        ("Date,Trade date,Price\n2024-03-13,2024-03-15,91", "hold dates"),
        ("At 15 Mar 2024\nDate,Price\n2024-04-01,91\n2024-05-01,92", "may hold deliveries"),
        ("Date,Price\n2024-03-14,91\n2024-03-15,92\nMar 2024,91.5", "a month among days"),
        ("Date,Price\nMar-28,91\nMar-29,92\nApr-01,93", "a day or a month"),
        ("Date,Price,Flag\n2024-03-15,92,forecast", "does not stand"),
    ],
)
def test_a_doubtful_price_is_refused(data, cause):
    assert cause in refusal("prices", data, **ARA)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("Curve as of 15 March 2024\nContract,Price\nApr-24,91\nMay-24,92", {}),
        ("Contract,Price\nApr-24,91\nMay-24,92", {"date": "2024-03-15"}),
        ("At 15 Mar 2024\nDate,Price\n2024-04-01,91\n2024-05-01,92", {"date": "2024-03-15"}),
        (
            "Date,Trade date,Price\n2024-04-01,2024-03-15,91\n2024-05-01,2024-03-15,92",
            {"mapping": {"B": "date", "A": "period"}},
        ),
    ],
)
def test_a_curve_of_one_day(data, options):
    load("prices", data, **SWAP, **options)
    assert stored_prices() == "2024-03-15 2024-04 91, 2024-03-15 2024-05 92"


def test_a_title_dated_two_ways_does_not_yield_to_another_date():
    data = "Curve of 03/04/2024\nPrinted 15 April 2024\nContract,Price\nMay-24,91"
    assert "give the date" in refusal("prices", data, **SWAP)


def test_a_given_unit_converts_nothing_and_an_unused_date_is_reported():
    data = "Date,Price (EUR/t)\n2024-03-15,91"
    assert "no unit of price" in refusal("prices", data, unit="kt", **ARA)
    assert "not used" in load("prices", data, unit="$/t", date="2024-03-14", **ARA).notes[0]
    assert stored_prices() == "2024-03-15 91"


@pytest.mark.parametrize(("title", "zone"), [("All times GMT+8", ""), ("Times in ET", "UTC+8")])
def test_a_zone_from_a_title_or_the_user(title, zone):
    load("deals", text([[title], *deal()]), zone=zone)
    assert column("occurred_at") == [utc(2024, 3, 15, 1, 10)]


@pytest.mark.parametrize(
    ("header", "live", "dead"),
    [("IsCancelled", "false", "true"), ("是否取消", "否", "是"), ("Trade Status", "Done", "CXL")],
)
def test_a_row_marked_dead_is_left_out(header, live, dead):
    load("deals", text(deal({header: live}, {header: dead})))
    assert column("reference") == ["D1"]


@pytest.mark.parametrize(
    ("header", "live", "dead"),
    [("Active", "Y", "N"), ("Outcome", "Done", "Not done"), ("Comment", "", "Cancelled by buyer")],
)
def test_a_row_in_doubt_is_asked_about(header, live, dead):
    data = text(deal({header: live}, {header: dead}))
    assert refusal("deals", data).startswith(f"Row 3, column {header}")
    assert load("deals", data, skip_rows="3").new == 1


def test_volumes_in_chinese_and_a_total_in_other_words():
    rows = [*renamed(deal({}, {}, volume="5"), volume="Volume (万吨)"), ["All", *[""] * 4, "10"]]
    load("deals", text(rows))
    assert column("volume") == [50000, 50000]


def test_weeks_across_the_columns_with_words():
    load("rail-metrics", "Railroad,Item,w/e 2 Mar 2024,w/e 9 Mar 2024\nBNSF,Coal carloads,51,52")
    weeks = RailWeek.objects.order_by("week_ending")
    assert [(each.week_ending.day, each.coal_carloads) for each in weeks] == [(2, 51), (9, 52)]


def test_limits_are_named(monkeypatch):
    monkeypatch.setattr(plans, "MOST_PROBLEMS", 3)
    assert "3 bad rows. Checking stopped" in refusal("deals", text(deal(*[{}] * 9, price="x")))
    assert "16,384 columns" in refusal("deals", b"a" + b",a" * 19000 + b"\n1,2")
    assert "Row 2 has a cell of over" in refusal("deals", text(deal(note="x" * 200_000)))


def test_a_long_export_goes_on_to_more_sheets_and_imports_back(monkeypatch):
    monkeypatch.setattr(writing, "SHEET_ROWS", 3)
    header, *rows = deal(*[{}] * 5)
    data = writing.xlsx_bytes(header, rows, "Deals")
    assert [sheet.max_row for sheet in openpyxl.load_workbook(io.BytesIO(data))] == [3, 3, 2]
    assert "Several sheets fit" in refusal("deals", data)
    assert load("deals", data, sheet="*").new == 5
