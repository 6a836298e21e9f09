"""How a report is set out: its pages, its changes, its matrices and its workbook."""

import io

import pytest
from django.template.loader import render_to_string
from openpyxl import load_workbook
from pypdf import PdfReader

from reports import content, editions, pdf
from reports.arrangement import arrange
from reports.content import Cell, Content, Row, Table
from reports.workbook import workbook
from tests.portal.readers import ARA, issue
from tests.reports.test_editions import file_of, line
from tests.support import FRIDAY, history


def made(commentary="", **lengths):
    tables = [
        Table(title, ["Price"], [Row(f"Coal {n}", [Cell("1.00")]) for n in range(rows)])
        for title, rows in lengths.items()
    ]
    return Content(
        agency="A", title="B", date=FRIDAY, simulated=False, tables=tables, commentary=commentary
    )


def pages(report):
    return [each.extract_text() for each in PdfReader(io.BytesIO(editions._pdf(report))).pages]


def test_narrow_tables_are_paired_and_words_go_beside_the_table_that_they_are_headed_with():
    page = arrange(made("Lead\n# rail\nSlow.\n# Other\nMore", Steam=5, Rail=5, Barge=6))
    titles = [[x.table.title for x in band.left + band.right] for band in page.bands]
    assert titles == [["Steam", "Barge"], ["Rail"]]
    assert (page.lead, page.bands[1].words) == ("Lead\n# Other\nMore", "Slow.")


def test_a_few_words_go_under_a_long_table_which_keeps_its_neighbour():
    report = made("# Steam\nQuiet.", Steam=20, Barge=20)
    [band] = arrange(report).bands
    assert [(x.table.title, x.below) for x in band.left + band.right] == [
        ("Steam", "Quiet."),
        ("Barge", ""),
    ]
    assert "".join(pages(report)).count("Quiet.") == 1
    assert "".join(pages(made("# Steam\nQuiet.", Steam=40))).count("Quiet.") == 1


def test_a_table_has_its_title_on_every_page_and_loses_no_row():
    printed = pages(made(Steam=200))
    assert len(printed) == 2 and all("Steam" in page for page in printed)
    assert " ".join(printed).count("1.00") == 200


def test_a_few_lines_too_many_do_not_make_a_page_of_their_own():
    assert len(pages(made(Steam=96))) == 1


def test_a_last_page_that_cannot_be_saved_is_given_more():
    # A page holds about 96 of these rows, or 120 set closer.
    first, last = pages(made(Steam=140))
    assert last.count("1.00") >= 50 and (first + last).count("1.00") == 140


def test_a_sparse_matrix_is_set_in_panels_with_each_price_under_its_own_column():
    reach = {"East": "ABCDEFG", "West": "GHIJKL", "Coast": "AB", "Hills": "HL"}
    rows = [
        Row(origin, [Cell(f"{origin} {to}" if to in places else "") for to in "ABCDEFGHIJKL"])
        for origin, places in reach.items()
    ]
    report = made()
    report.tables = [Table("Delivered", list("ABCDEFGHIJKL"), rows, "$/st")]
    panels = [band.left[0].table for band in arrange(report).bands]
    assert [[row.label for row in x.rows] for x in panels] == [["East", "Coast"], ["West", "Hills"]]
    assert {
        (row.label, to): cell.text
        for panel in panels
        for row in panel.rows
        for to, cell in zip(panel.columns, row.cells, strict=True)
        if cell.text
    } == {(origin, to): f"{origin} {to}" for origin, places in reach.items() for to in places}
    assert "Delivered: $/st" in pages(report)[0]


def test_the_curves_report_has_the_next_six_months(db):
    history(*(("curve-ara", FRIDAY, f"{100 + n}.00", f"2024-{n:02}") for n in range(4, 11)))
    table = content.decode(issue("forward-curves").content).tables[0]
    assert (table.columns[1], table.columns[-1]) == ("Apr 2024", "Sep 2024")
    assert [cell.text for cell in table.rows[0].cells[1:]] == [f"{n}.00" for n in range(104, 110)]


def test_a_weekly_reports_change_is_the_weeks_and_a_dailys_the_days(db):
    cape = "ocean-usec-ara-cape"
    history((cape, "2024-03-08", "10.00"), (cape, "2024-03-14", "12.00"))
    history((cape, "2024-03-15", "12.50"))
    assert line(issue("transportation"), "Ocean freight", cape)["Change"].change == "+2.50"
    assert line(issue(), "Ocean freight", cape)["Change"].change == "+0.50"


def test_delivered_coal_is_by_origin_and_destination_and_ratings_are_not_prices(db):
    history(("delivered-prb-8400-tva", FRIDAY, "48.21"), ("on-time-csx", "2023-12-29", "3.50"))
    tables = {x.title: x for x in content.decode(issue("transportation").content).tables}
    table = tables["Delivered and SO2-adjusted coal"]
    [row] = [each for each in table.rows if each.label == "Powder River 8,400"]
    assert (table.unit, row.cells[table.columns.index("TVA")].text) == ("$/st", "48.21")
    assert "Rating" in tables["On-time index"].columns


@pytest.mark.parametrize(("months", "printed"), [(12, "106.50"), (11, None)])
def test_a_calendar_year_is_the_mean_of_all_twelve_months(db, months, printed):
    history(*(("curve-ara", FRIDAY, f"{100 + n}.00", f"2025-{n:02}") for n in range(1, months + 1)))
    tables = content.decode(issue("forward-curves").content).tables
    years = [x.rows[0].cells[1].text for x in tables if x.title == "Calendar years"]
    assert years == ([printed] if printed else [])


def test_the_workbook_has_the_data_sheet_and_each_table_with_numbers_as_numbers(db):
    history((ARA, "2024-03-14", "113.00"), (ARA, "2024-03-15", "112.55"))
    book = load_workbook(io.BytesIO(file_of(issue(), "xlsx")))
    assert book.sheetnames[:2] == ["Prices", "1 Seaborne steam coal"]
    rows = list(book["1 Seaborne steam coal"].values)
    assert rows[0][0] == "Seaborne steam coal, $/t" and rows[3] == ("Name", "Price", "Change")
    assert rows[4] == ("cif ARA 6,000 NAR", 112.55, -0.45)


def test_a_title_in_the_workbook_stays_text():
    book = load_workbook(io.BytesIO(workbook(made(**{"=1/[2]": 1}), ["code"], [])))
    assert (book.worksheets[1]["A1"].value, book.worksheets[1]["A1"].data_type) == ("=1/[2]", "s")


def test_sheets_of_one_title_are_told_apart_by_their_units():
    report = made()
    rows = [Row("Coal", [Cell("1.00")])]
    report.tables = [
        Table("Delivered and SO2-adjusted coal", ["TVA"], rows, unit)
        for unit in ("$/st", "With SO2, $/mmBtu")
    ]
    assert load_workbook(io.BytesIO(workbook(report, ["code"], []))).sheetnames[1:] == [
        "1 Delivered and SO2-adjust $-st",
        "2 Delivered a With SO2, $-mmBtu",
    ]


@pytest.mark.parametrize(("words", "note"), [("# Steam\nQuiet.", ""), ("", "A note.")])
def test_tables_that_only_just_fit_do_not_leave_half_a_page_blank(words, note):
    report = made(words, Steam=20, Barge=8, Rail=4)
    report.tables[0].note = note
    html = render_to_string("reports/edition_pdf.html", {"content": report, "assets": pdf.BASE})
    rows = []
    for points in range(344, 360, 3):
        pushed = html.replace("<nav", f'<div style="height: {points}pt"></div><nav')
        printed = PdfReader(io.BytesIO(pdf._laid_out(pushed, "").write_pdf()))
        rows.append(printed.pages[0].extract_text().count("1.00"))
    # All fit at first. Then three rows go over, to keep the words company.
    assert set(rows) == {32, 29}
