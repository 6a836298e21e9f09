"""What people type stays text in pages, PDFs, mail headers and spreadsheets."""

import io
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from pypdf import PdfReader

from assessments.catalogue.models import Agency, Group, Series
from assessments.governance import consultations, notices
from assessments.intake.models import Company
from assessments.jobs import queue
from portal.models import Calculation
from reports.models import Report
from reports.templatetags.editions import markdown
from tests.portal.readers import ARA, DAILY, api, correct, csv_rows, issue, mail_to, sheet_of, web
from tests.support import NOW, actor, load_worked_day, market, pdf_text, rule, settle

MARKUP = '=1+1</script><i id="live">x</i>'


@pytest.fixture
def typed(db):
    load_worked_day()
    Agency.objects.update(name=MARKUP, contact=MARKUP)
    Series.objects.filter(code=ARA).update(name=f"{MARKUP}\r\nBcc: spy@example.com", notes=MARKUP)
    Group.objects.filter(code="seaborne").update(name=MARKUP)
    Report.objects.update(name=MARKUP)
    Company.objects.update(may_be_named=True)
    Company.objects.filter(name="Utility A").update(name=MARKUP)
    rule("D11", accept=False)
    settle(ARA)
    notices.issue("other", MARKUP, MARKUP, NOW)
    return actor("subscriber").user


def test_names_and_commentary_stay_text_in_pages_pdfs_mail_and_spreadsheets(typed):
    browser = web(typed)
    edition = issue(commentary=MARKUP, news=MARKUP)
    form = f"/calculator/?code={ARA}&first=2024-03-15&last=2024-03-15&premium=0&tonnage=1"
    saved = browser.post(form, {"name": MARKUP}).url
    browser.post("/account/", {"do": "new-key", "name": MARKUP})
    browser.post("/complaints/", {"code": ARA, "text": MARKUP})
    correct(ARA, "112.60", public_note=MARKUP)
    queue.drain()
    paths = [
        f"/prices/?q={MARKUP}",
        f"/prices/{ARA}/",
        f"/reports/{DAILY}/2024-03-15/",
        form,
        saved,
    ]
    paths += ["/prices/", "/deals/", "/notices/", "/reports/", "/account/", "/complaints/"]
    paths += ["/methodology/", f"/methodology/{ARA}/", "/calendar/", f"/curves/?code={MARKUP}"]
    for path in paths:
        page = browser.get(path).text
        assert "&lt;i id=" in page and "<i id=" not in page, path
    assert "<i id=" not in web("editor").get(f"/admin/editions/{DAILY}/2024-03-15/").text
    for file in (edition.files.get(extension="pdf").file, Calculation.objects.get().pdf):
        assert MARKUP in pdf_text(file.read())
        assert "live" not in PdfReader(io.BytesIO(file.read())).named_destinations

    sent = [each.message() for each in mail_to(typed)]
    assert any("Bcc: spy" in str(each["Subject"]) for each in sent)
    assert {(each["Bcc"], each.get_content_type()) for each in sent} == {(None, "text/plain")}

    client = api(typed)
    for path in (
        "series/?format=csv",
        "deals/?format=csv",
        "notices/?format=csv",
        "files/dictionary.csv",
    ):
        cells = [cell for row in csv_rows(client.get(f"/api/v1/{path}")) for cell in row.values()]
        assert any(cell.startswith(f"'{MARKUP}") for cell in cells), path
        assert not any(cell.startswith("=") for cell in cells), path
    sheet = sheet_of(edition.files.get(extension="xlsx").file.read())
    assert "f" not in {cell.data_type for row in sheet for cell in row}


def test_a_public_comment_stays_text_and_a_confidential_one_stays_unseen(db):
    words = dict.fromkeys(("title", "proposal", "reasons"), MARKUP)
    who = {"actor": actor("editor"), "now": NOW}
    case = consultations.propose(**who, kind="change", series=market(ARA).series, **words)
    type(case.version).objects.filter(pk=case.version_id).update(deal_weight=75)
    consultations.approve(actor=actor("manager"), consultation=case, now=NOW)
    last_day = NOW.date() + timedelta(days=35)
    consultations.give_notice(**who, consultation=case, last_day=last_day, shortened_because="")
    path = f"/consultations/{case.pk}/"
    comment = {"name": MARKUP, "organisation": MARKUP, "email": "a@b.example"}
    with time_machine.travel(NOW):
        Client().post(path, comment | {"text": f"Open {MARKUP}"})
        Client().post(path, comment | {"text": "Hush", "confidential": "on"})
    with time_machine.travel(NOW + timedelta(days=40)):
        page = Client().get(path).text
    assert "Open =1+1&lt;/script&gt;" in page
    assert [each for each in ("<i id=", "Hush", "a@b.example") if each in page] == []


@pytest.mark.parametrize(
    ("text", "barred"),
    [
        ("[x](javascript:alert(1))", "href"),
        ("[x](file:///secret)", "href"),
        ("![x](https://pictures.example/a.png)", "<img"),
        ("<style>td { display: none }</style>", "<style"),
        ('[x](https://a.example "\\" onclick=\\"go()")', '" onclick'),
    ],
)
def test_markdown_gives_no_script_picture_or_style(text, barred):
    html = markdown(f"**Bold** {text}")
    assert "<strong>Bold</strong>" in html
    assert barred not in html
