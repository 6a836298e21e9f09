"""Writing a report: references, queried figures, the first draft, and issuing several at once."""

from datetime import date

import pytest
from django.urls import reverse

from assessments.approvals import requests
from assessments.core.errors import Refusal
from assessments.jobs import queue
from assessments.ledger.prices import Horizon
from reports import amendments, briefing, editions, references
from reports.models import Copy, Edition, Report
from tests.forms import answer, question
from tests.portal.readers import ARA, DAILY, LATER, RB, correct, issue, web
from tests.support import FRIDAY, actor, history, market

pytestmark = pytest.mark.django_db
DAY = "/admin/editions/2024-03-15/"
EDIT = f"/admin/editions/{DAILY}/2024-03-15/"
PUBLIC = f"/reports/{DAILY}/2024-03-15/"


@pytest.fixture(autouse=True)
def two_days(db):
    history((ARA, "2024-03-14", "113.00"), (ARA, "2024-03-15", "112.55"))
    history((RB, "2024-03-15", "111.90"))


def test_a_reference_prints_the_ledgers_figure_and_follows_a_correction():
    issue(commentary="ARA was {{cif-ara-6000}} ({{cif-ara-6000 change}}).")
    assert "ARA was 112.55 (−0.45)." in web().get(PUBLIC).text
    editions.reissue_after(correct(ARA, "113.10"), LATER)
    assert "ARA was 113.10† (+0.10†)." in web().get(PUBLIC).text
    assert "ARA was 112.55 (−0.45)." in web().get(PUBLIC, {"version": 1}).text


@pytest.mark.parametrize("code", ["nothing", "fob-newc-6000", "allowance-so2", f"{RB} change", ""])
def test_a_reference_to_no_printable_price_is_saved_and_not_issued(code):
    history(("allowance-so2", "2024-03-15", "41.37"))
    with pytest.raises(Refusal, match="no published price"):
        issue(commentary="{{" + code + "}}")
    assert Copy.objects.exists() and not Edition.objects.exists()


def test_only_a_figure_that_is_near_a_price_and_is_not_it_is_queried():
    def queried(words):
        made, _ = editions.worded(
            Report.objects.get(code=DAILY), FRIDAY, Horizon.at(None), words, ""
        )
        return [each.split()[0] for each in references.queries(made)]

    assert queried("It was $112.65/t, or 121.55, or $113.") == ["112.65", "121.55", "113"]
    assert queried("It was 112.55, down 0.45, on 112.5mn t or 112.1%, in 113 ships at 60.00.") == []
    assert queried(f"{market(ARA).name} was 111.90.") == ["111.90"]


def test_a_reporter_writes_with_a_live_preview_and_only_an_editor_issues():
    reporter, words = web("reporter"), {"commentary": "<b>ARA</b> {{cif-ara-6000}}, not 112.65"}
    live = reporter.post(f"{EDIT}live/", words).text
    assert "&lt;b&gt;ARA&lt;/b&gt; 112.55" in live and "112.65 is close to" in live
    reporter.post(EDIT, {"do": "issue", "revision": 0, **words})
    reporter.post(DAY, {"issue": f"{DAILY}:1"})
    assert Copy.objects.get().edited_by.username == "reporter" and not Edition.objects.exists()
    assert "112.65 is close to" in web("editor").post(DAY, {"issue": f"{DAILY}:1"}).text
    assert not Edition.objects.exists()


def test_the_first_draft_gives_each_figure_as_a_reference():
    issue(commentary=briefing.brief(Report.objects.get(code=DAILY), FRIDAY).draft)
    assert f"{market(ARA).name} was 112.55 $/t (−0.45)." in web().get(PUBLIC).text
    assert "112.55" not in Copy.objects.get().commentary


def test_reports_are_issued_together_or_not_at_all():
    editor = web("editor")
    web("reporter").post(EDIT, {"do": "save", "revision": 0, "commentary": "Late words"})
    stale = editor.post(DAY, {"issue": [f"{DAILY}:0", "us-daily:0"]}, follow=True)
    assert "has changed the words" in stale.text and not Edition.objects.exists()
    answer(editor.post(DAY, {"issue": [f"{DAILY}:1", "us-daily:0"]}))
    assert {each.report.code for each in Edition.objects.all()} == {DAILY, "us-daily"}


def queries_of(words, day=FRIDAY):
    made, _ = editions.worded(Report.objects.get(code=DAILY), day, Horizon.at(None), words, "")
    return references.queries(made)


def test_a_slip_is_queried_however_it_is_typed_and_whatever_market_it_is_said_of():
    for words, query in {
        "It was _112.65_.": "112.65 is close to cif ARA",
        "It was USD112.65.": "112.65 is close to cif ARA",
        "It was 112,65.": "112,65 is close to cif ARA",
        "It was 112.55/112.65.": "112.65 is close to cif ARA",
        "It was 113 $/t.": "113 is close to cif ARA",
        "ARA was 111.90.": "111.90 is close to cif ARA",
        "ARA was 102.55.": "102.55 is close to cif ARA",
        "ARA was 1125.5.": "1125.5 is close to cif ARA",
        "ARA was -112.55.": "-112.55 is close to cif ARA",
        "ARA was 113.00.": "113.00 is close to cif ARA",
        "ARA fell 0.54 to 112.55.": "not the change of cif ARA 6,000 NAR, which is −0.45",
        "ARA rose $0.45.": "not the change of cif ARA 6,000 NAR, which is −0.45",
        "ARA rose to {{cif-ara-6000}}.": "“rose” is said of cif ARA",
        "ARA was unchanged at {{cif-ara-6000}}.": "“unchanged” is said of cif ARA",
        "ARA was {{fob-rb-6000}}.": "names cif ARA 6,000 NAR, and quotes fob Richards Bay",
    }.items():
        assert [query in each for each in queries_of(words)] == [True], words
    for words in (
        "ARA fell 0.45 to 112.55, from 113.00, and Richards Bay was 111.90.",
        "ARA fell {{cif-ara-6000 change}} to {{cif-ara-6000}}, above {{fob-rb-6000}} in Africa.",
        "ARA is up 3.00 on the month, in a range of 111.90-112.55 in the week's deals.",
        "See [the rules](https://agency.example/112.65).",
    ):
        assert queries_of(words) == [], words


def test_last_weeks_price_is_queried_until_the_next_is_due_and_then_refused():
    history(("fob-newc-6000", "2024-03-08", "130.00"))
    words = "Newcastle was {{fob-newc-6000}}."
    [query] = queries_of(words, date(2024, 3, 14))
    assert "as it stood on 8 March" in query
    with pytest.raises(Refusal, match="no published price"):
        issue(commentary=words)


@pytest.mark.parametrize(
    "words",
    [
        "{{cif-ara-6000}",
        "{cif-ara-6000}",
        "{{cif-{{cif-ara-6000}}ara-6000}}",
        "{{cif-ara-6000}}{{cif-ara-6000}}",
        "1{{cif-ara-6000}}",
        "Down -{{cif-ara-6000 change}}",
    ],
)
def test_a_broken_or_run_on_reference_is_not_issued(words):
    with pytest.raises(Refusal, match=r"broken reference|runs a reference into"):
        issue(commentary=words)


def test_no_later_contract_stands_in_for_a_missing_prompt():
    history(("swap-ara", FRIDAY, "108.00", "2024-Q3"))
    with pytest.raises(Refusal, match="no published price"):
        issue(commentary="{{swap-ara}}")


def mend(commentary):
    which = {"report": Report.objects.get(code=DAILY), "day": FRIDAY, "news": "", "now": LATER}
    asked = amendments.ask_to_mend(
        actor=actor("editor"), commentary=commentary, reason="A slip", **which
    )
    requests.approve(actor=actor("manager"), approval=asked, now=LATER)


def test_a_reference_added_by_mending_has_the_corrections_since_and_follows_the_next():
    history(("prb-8800", FRIDAY, "14.00", "2024-Q2"))
    issue(commentary="ARA was {{cif-ara-6000}}.")
    # The report does not carry this price, so its correction reissues nothing.
    editions.reissue_after(correct("prb-8800", "14.20", period="2024-Q2"), LATER)
    mend("It was {{prb-8800}}.")
    assert "It was 14.20†." in web().get(PUBLIC).text
    editions.reissue_after(correct("prb-8800", "14.30", period="2024-Q2"), LATER)
    assert "It was 14.30†." in web().get(PUBLIC).text
    mend("ARA was {{cif-ara-6000}} after all.")
    assert "ARA was 112.55 after all." in web().get(PUBLIC).text


def test_a_price_that_came_late_is_quoted_only_once_the_report_is_reissued_with_it():
    issue(commentary="ARA was {{cif-ara-6000}}.")
    history(("fob-newc-6000", FRIDAY, "130.00"))
    editions.reissue_after(correct(ARA, "113.10"), LATER)
    words = "ARA was {{cif-ara-6000}}, and Newcastle {{fob-newc-6000}}."
    with pytest.raises(Refusal, match="no published price"):
        mend(words)
    report = Report.objects.get(code=DAILY)
    amendments.reissue(actor=actor("editor"), report=report, day=FRIDAY, reason="Late", now=LATER)
    mend(words)
    assert "ARA was 113.10†, and Newcastle 130.00." in web().get(PUBLIC).text


def test_mended_words_are_queried_and_their_second_editor_sees_a_new_references_figure():
    issue()
    words = {"do": "mend", "reason": "A slip", "commentary": "112.65 and {{fob-rb-6000}}"}
    asked = web("editor").post(reverse("reports:amend", args=[DAILY, FRIDAY]), words)
    assert question(asked).items == ["112.65 is close to cif ARA 6,000 NAR, which is 112.55"]
    assert "111.90" in web("manager").get(answer(asked).url).text


def test_the_days_page_shows_figures_and_new_words_drop_the_draft_pdf(monkeypatch):
    monkeypatch.setattr(editions, "_pdf", lambda *_, **__: b"A draft")
    editor = web("editor")
    editor.post(EDIT, {"do": "preview", "revision": 0, "commentary": "First words"})
    queue.drain()
    assert "Download the draft PDF" in editor.get(EDIT).text
    editor.post(EDIT, {"do": "save", "revision": 1, "commentary": "At {{cif-ara-6000}}, {{x}}"})
    assert "Download the draft PDF" not in editor.get(EDIT).text
    day = editor.get(DAY).text
    assert "At 112.55," in day and "{{x}} is no published price" in day
