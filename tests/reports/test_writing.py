"""Writing a report: references, queried figures, the first draft, and issuing several at once."""

import pytest

from assessments.core.errors import Refusal
from assessments.ledger.prices import Horizon
from reports import briefing, editions, references
from reports.models import Copy, Edition, Report
from tests.forms import answer
from tests.portal.readers import ARA, DAILY, LATER, RB, correct, issue, web
from tests.support import FRIDAY, history, market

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
