import csv
import io
import socket
from datetime import UTC, date, datetime, timedelta

import pytest
from django.db import DatabaseError, transaction
from PIL import Image
from pypdf import PdfReader

from assessments.access.models import StoredFile
from assessments.catalogue.models import Agency
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.desk import publishing
from assessments.governance import notices
from assessments.jobs import queue
from reports import content, editions, pdf
from reports.models import Edition, Report
from tests.forms import answer
from tests.portal.readers import ARA, DAILY, LATER, RB, correct, issue, sheet_of, web
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    history,
    load,
    load_worked_day,
    market,
    pdf_text,
    publish_worked_day,
    rule,
    sign,
    submit,
)

pytestmark = pytest.mark.django_db
EDIT = f"/admin/editions/{DAILY}/2024-03-15/"


def file_of(edition, extension):
    queue.drain()
    return edition.files.get(extension=extension).file.read()


def line(edition, title, code):
    """A market's cells in a table, by column."""
    [table] = [each for each in content.decode(edition.content).tables if each.title == title]
    [row] = [each for each in table.rows if each.label.startswith(market(code).name)]
    return dict(zip(table.columns, row.cells, strict=True))


def test_an_edition_has_its_masthead_prices_bookmarks_fonts_and_data_files():
    picture = io.BytesIO()
    Image.new("RGB", (60, 20), "navy").save(picture, "PNG")
    Agency.objects.update(name="Seam Prices", logo=StoredFile.keep(io.BytesIO(picture.getvalue())))
    history((ARA, "2024-03-14", "113.00"))
    publish_worked_day()
    edition = issue(commentary="Prices **eased**.", news="# Ports\nA strike ended.")
    document = PdfReader(io.BytesIO(file_of(edition, "pdf")))
    first = " ".join(document.pages[0].extract_text().split())
    for expected in ("Seam Prices", "15 March 2024", "112.55 −0.45", "Contents", "Prices eased"):
        assert expected in first
    assert f"Page 1 of {len(document.pages)}" in first
    assert len(document.pages[0].images) == 1
    assert {"Commentary", "Seaborne steam coal", "Deals done", "News"} <= {
        each.title for each in document.outline[1]
    }
    fonts = document.pages[0]["/Resources"]["/Font"].values()
    assert all("Inter" in font["/BaseFont"] for font in fonts)
    text = pdf_text(file_of(edition, "pdf"))
    assert content.decode(edition.content).digest in text
    assert "Methodology versions: from 1 January 2012" in text
    assert "Holiday: Friday 29 March" in text
    rows = csv.DictReader(io.StringIO(file_of(edition, "csv").decode()))
    assert [(row["code"], row["date"], row["value"]) for row in rows] == [
        (ARA, "2024-03-15", "112.55"),
        (RB, "2024-03-15", "100.14"),
    ]
    code, day, _, _, value, *_ = sheet_of(file_of(edition, "xlsx"))[2]
    assert (code.value, day.value) == (ARA, datetime(2024, 3, 15))
    assert (value.value, value.number_format) == (112.55, "0.00")


def test_an_edition_is_stored_once_and_never_rendered_again(monkeypatch):
    history((ARA, "2024-03-15", "112.55"))
    edition = issue()
    stored = file_of(edition, "pdf")
    monkeypatch.setattr(pdf, "render", lambda *_: pytest.fail("It was rendered again"))
    history((RB, "2024-03-15", "100.14"))
    again = editions.issue(actor=actor("manager"), report=edition.report, day=FRIDAY, now=LATER)
    editions.render_files(again, LATER)
    assert again == edition
    assert web().get(f"/reports/{DAILY}/2024-03-15/v1.pdf").getvalue() == stored
    with pytest.raises(Stale, match="already issued"):
        issue(commentary="Second thoughts")
    with pytest.raises(DatabaseError), transaction.atomic():
        Edition.objects.update(content="{}")


def test_a_preview_is_marked_as_a_draft_and_reaches_only_editors():
    editor = web("editor")
    editor.post(EDIT, {"do": "preview", "revision": 0, "commentary": "A first try"})
    queue.drain()
    text = pdf_text(editor.get(f"{EDIT}preview.pdf").getvalue())
    assert "DRAFT: NOT ISSUED" in text
    assert "A first try" in text
    assert web("reporter").get(f"{EDIT}preview.pdf").status_code == 403
    assert web().get(f"/reports/{DAILY}/2024-03-15/").status_code == 404
    answer(editor.post(EDIT, {"do": "issue", "revision": 1, "commentary": "The last word"}))
    assert "The last word" in web().get(f"/reports/{DAILY}/2024-03-15/").text


def test_an_editor_with_a_stale_page_sees_both_texts_and_issues_nothing():
    web("manager").post(EDIT, {"do": "save", "revision": 0, "commentary": "Theirs"})
    page = web("editor").post(EDIT, {"do": "issue", "revision": 0, "commentary": "Mine"}).text
    assert all(each in page for each in ("Theirs", "Mine", "merge them"))
    assert not Edition.objects.exists()


@pytest.mark.parametrize(
    ("code", "when", "cause"),
    [
        (DAILY, "2024-03-29", "not published"),
        ("us-daily", "2024-07-04", "not published"),
        ("us-weekly", "2024-03-14", "not published"),
        (DAILY, "2026-06-02", "future"),
    ],
)
def test_a_report_is_issued_only_on_its_days(code, when, cause):
    with pytest.raises(Refusal, match=cause):
        issue(code, when)


def test_a_reporter_cannot_issue():
    with pytest.raises(Forbidden):
        editions.issue(actor=actor("reporter"), report=Report.objects.first(), day=FRIDAY, now=NOW)


def test_an_unreleased_or_missed_price_shows_as_not_assessed_and_a_weekly_one_with_its_date():
    history((RB, "2024-03-14", "99.99"), ("fob-newc-6000", "2024-03-08", "130.00"))
    history(("coking-fob-australia", "2024-03-15", "250.00"))
    thursday = issue(when="2024-03-14")
    weekly = line(thursday, "Seaborne steam coal", "fob-newc-6000")
    assert (weekly["Assessed"].text, weekly["Price"].text) == ("8 Mar", "130.00")
    load_worked_day()
    rule("D11", accept=False)
    submit(ARA)
    sign(ARA)
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(RB), day=FRIDAY, reason="Port closed", now=NOW
    )
    friday = issue()
    page = web().get(f"/reports/{DAILY}/2024-03-15/").text
    assert "Not assessed for this day:</strong> Seaborne steam coal" in page
    assert "Port closed" in page
    assert line(friday, "Coking coal", "coking-cif-india")["Price"].text == "not assessed"
    # Earlier prices are only in the month-to-date averages.
    assert "112.55" not in page and (page.count("99.99"), page.count("130.00")) == (1, 1)
    assert line(friday, "Month-to-date averages", RB)["Mar 2024 to date"].text == "99.99*"
    assert "112.55" not in friday.content


def test_a_correction_adds_a_marked_version_with_nothing_else_new_and_keeps_the_old():
    history((ARA, "2024-03-15", "112.55"), (ARA, "2024-03-18", "113.00"))
    history((ARA, "2024-03-19", "114.00"))
    friday, _, _ = (issue(when=f"2024-03-{day}", commentary="Words") for day in (15, 18, 19))
    before = file_of(friday, "pdf")
    history((RB, "2024-03-15", "100.14"))
    correct(ARA, "112.60", public_note="A slip.")
    queue.drain()
    reissued = {each.date.day: each for each in Edition.objects.filter(version=2)}
    # The 19th has it in its month-to-date average.
    assert sorted(reissued) == [15, 18, 19]
    assert line(reissued[18], "Seaborne steam coal", ARA)["Change"].change == "+0.40"
    text = pdf_text(file_of(reissued[15], "pdf"))
    assert all(each in text for each in ("Version 2", "112.60†", "Words", "A slip."))
    assert text.count("112.55") == 1 and "now 112.60, was 112.55" in text
    assert [each for each in ("100.14", "private") if each in text] == []
    assert ",112.60,,,$/t,1,corrected," in file_of(reissued[15], "csv").decode()
    assert file_of(friday, "pdf") == before
    path = f"/reports/{DAILY}/2024-03-15/"
    assert "112.60†" in web().get(path).text
    assert "This version has been corrected" in web().get(path, {"version": 1}).text


def test_an_unlicensed_outside_price_is_not_printed():
    history((ARA, "2024-03-15", "112.55"), ("allowance-so2", "2024-03-15", "41.37"))
    edition = issue("us-daily")
    assert line(edition, "Weekly means", ARA)["This week to date"].text == "112.55*"
    assert "41.37" not in edition.content


def test_averages_to_date_stop_at_the_reports_day_and_give_the_last_full_month():
    prices = {"02-16": "90.00", "02-23": "90.01", "03-08": "93.00", "03-15": "94.00", "03-22": "1"}
    history(*(("fob-hr-12000", f"2024-{day}", value) for day, value in prices.items()))
    cells = line(issue("us-weekly"), "Export and import averages", "fob-hr-12000")
    assert {name: cell.text for name, cell in cells.items()} == {
        "Mar 2024 to date": "93.50*",
        "Feb 2024": "90.01*",
        "Q1 2024 to date": "91.75*",
        "Q4 2023": "n.a.",
    }


@pytest.mark.parametrize(
    "address",
    ["asset://coalface/../settings.py", "asset://coalface/logo.png", "asset://other/print.css"],
)
def test_the_renderer_refuses_an_asset_that_is_not_its_own(address):
    with pytest.raises(ValueError, match="own assets"):
        pdf.fetcher().fetch(address)


def test_the_renderer_reads_no_file_and_opens_no_connection(tmp_path):
    from weasyprint import HTML

    secret = tmp_path / "secret.css"
    secret.write_text("p::after { content: 'SECRET' }")
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        html = f"""<link rel=stylesheet href="{secret.as_uri()}">
            <link rel=attachment href="{secret.as_uri()}">
            <img src="http://127.0.0.1:{server.getsockname()[1]}/"><p>Open</p>"""
        made = HTML(string=html, url_fetcher=pdf.fetcher()).write_pdf()
        with pytest.raises(BlockingIOError):
            server.accept()
    assert pdf_text(made) == "Open"
    assert not PdfReader(io.BytesIO(made)).attachments


def test_a_mean_is_marked_while_a_due_price_is_missing_from_it():
    code, fridays = "fob-hr-12000", ("02-02", "02-09", "02-16", "03-01", "03-08", "03-15", "03-22")
    history(*((code, f"2024-{day}", "90.00") for day in fridays))
    edition = issue("us-weekly")
    cells = line(edition, "Export and import averages", code)
    assert (cells["Feb 2024"].text, cells["Mar 2024 to date"].text) == ("90.00*", "90.00")
    assert "not final" in edition.content
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(code), day=date(2024, 2, 23), reason="Ice", now=NOW
    )
    cells = line(issue("us-weekly", "2024-03-22"), "Export and import averages", code)
    assert cells["Feb 2024"].text == "90.00"


def test_a_withdrawal_and_its_undoing_both_reach_the_means():
    history(*(("joint-ara", f"2024-03-{day}", f"1{day}.00") for day in range(11, 16)))
    issue("index-report")
    for value, printed in ((None, "withdrawn"), ("112.50", "112.50")):
        release = correct("joint-ara", value, "2024-03-12")
        editions.reissue_after(release, LATER)
        cell = line(Edition.objects.first(), "Daily indexes", "joint-ara")["Tue 12 Mar"]
        assert (cell.text, cell.corrected) == (printed, True)


def test_a_reissue_has_no_later_rail_metrics_and_no_later_days_corrections():
    barge = "barge-big-sandy-davant"
    history((barge, "2024-03-15", "12.00"), (barge, "2024-03-22", "13.00"))
    load("rail-metrics", "railroad,week_ending,coal_carloads\nCSX,2024-03-06,8000")
    issue("transportation")
    load("rail-metrics", "railroad,week_ending,coal_carloads\nCSX,2024-03-13,9000")
    correct(barge, "13.37", "2024-03-22")
    editions.reissue_after(correct(barge, "12.10"), LATER)
    text = Edition.objects.get(version=2).content
    found = [each for each in ("12.10", "8,000", "9,000", "13.37") if each in text]
    assert found == ["12.10", "8,000"]


def test_a_weekly_report_has_a_notice_given_just_after_its_last_edition():
    evening = datetime(2024, 3, 15, 22, tzinfo=UTC)
    issue("us-weekly", now=evening)
    notices.issue("general", "Early close", "At noon.", evening + timedelta(hours=1))
    following = issue("us-weekly", "2024-03-22", evening + timedelta(days=7))
    assert "Early close" in following.content
    assert "Early close" not in issue("us-weekly", "2024-03-28").content


def test_the_editor_is_warned_of_a_part_strip_and_of_a_series_listed_by_code():
    history(("broker-prb-8800", "2024-03-15", "14.00", "2024-04"))
    history(*(("broker-prb-8400", "2024-03-15", "12.00", each) for each in ("2024-04", "2024-Q2")))
    warned = web("editor").get("/admin/editions/us-daily/2024-03-15/").context["unpublished"]
    assert {"broker-prb-8800", "broker-prb-8400", ARA} & set(warned) == {"broker-prb-8800", ARA}


def test_competing_fuels_has_no_gas_columns_without_a_licence_for_gas():
    history(("delivered-prb-8400-tva.mmbtu", "2024-03-15", "2.87"))
    history(("gas-texas-gas-zone-1-day-ahead", "2024-03-15", "2.95"))
    cells = line(issue("us-daily"), "Competing fuels", "delivered-prb-8400-tva")
    assert {name: cell.text for name, cell in cells.items()} == {
        "Coal, $/st": "n.a.",
        "Coal, $/mmBtu": "2.87",
    }


def test_the_us_daily_says_that_every_dark_spread_rests_on_example_mixes():
    history(("spread-pjm-coal-month.hr9000", "2024-03-14", "16.43"))
    [table] = content.decode(issue("us-daily", "2024-03-14").content).tables
    assert "example figures" in table.note
