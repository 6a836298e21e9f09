"""Reports that an agency lays out itself."""

from collections import defaultdict

import pytest
from lxml import html

from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Group, Series
from assessments.core.errors import Stale
from reports import amendments, awaited, definitions, editions
from reports.content import decode
from reports.models import Report
from tests.portal.readers import web
from tests.support import FRIDAY, NOW, actor, command, history

pytestmark = pytest.mark.django_db
ARA, RB = "cif-ara-6000", "fob-rb-6000"
MINE = {
    "name": "Atlantic",
    "calendars": ["london"],
    "frequency": "weekly",
    "key_prices": [ARA],
    "sections": [{"table": "prices", "title": "Europe", "codes": [ARA]}],
}


@pytest.fixture(autouse=True)
def _prices():
    history((ARA, FRIDAY, "112.55"), (RB, FRIDAY, "100.14"))


def issued(code):
    report = Report.objects.get(code=code)
    return editions.issue(actor=actor("editor"), report=report, day=FRIDAY, now=NOW)


def titles(edition):
    return [table.title for table in decode(edition.content).tables]


def test_the_shipped_reports_are_sound_and_saving_them_again_changes_nothing():
    for code, mapping in definitions.stored().items():
        definitions.save(code, mapping)
    assert [report.layout for report in Report.objects.all()] == [""] * 6


def test_columns_keep_their_order():
    columns = {"South Korea": "{}-korea", "Japan": "{}-japan"}
    pivot = {"table": "pivot", "groups": ["landed"], "options": {"columns": columns}}
    definitions.save("mine", MINE | {"sections": [pivot]})
    assert list(definitions.stored()["mine"]["sections"][0]["options"]["columns"]) == list(columns)


def test_an_issued_edition_keeps_its_layout_through_a_correction_and_a_reissue():
    definitions.save("mine", MINE)
    report = issued("mine").report
    other = [{"table": "prices", "title": "Africa", "codes": [RB]}]
    definitions.save("mine", MINE | {"sections": other})
    actor("manager")
    command(
        *("correct", "--code", ARA, "--date", FRIDAY, "--value", "113", "--cause", "clerical"),
        *("--note", "A slip", "--as", "editor", "--approved-by", "manager"),
    )
    report.refresh_from_db()
    amendments.reissue(actor=actor("editor"), report=report, day=FRIDAY, reason="Again", now=NOW)
    assert [titles(each) for each in report.editions.all()] == [["Europe"]] * 3
    assert decode(report.editions.first().content).key_prices[0].cell.text == "113.00"


def test_a_new_report_takes_no_group_out_of_an_issued_edition():
    Series.objects.filter(code=RB).update(group=Group.objects.create(code="own", name="Ours"))
    first = issued("international-daily")
    definitions.save("mine", MINE | {"sections": [{"table": "prices", "groups": ["own"]}]})
    again = amendments.reissue(
        actor=actor("editor"), report=first.report, day=FRIDAY, reason="Again", now=NOW
    )
    assert "Ours" in titles(again)


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"key_prices": ["cif-ara-600"]}, "Did you mean cif-ara-6000"),
        ({"calendars": ["mars"]}, "no calendar 'mars'"),
        ({"due": "first"}, "no due day"),
        ({"colour": "red"}, "unknown field"),
        ({"sections": []}, "at least one table"),
        ({"sections": [{"table": "prices"}]}, "Table 1: Give it groups or series"),
        ({"sections": [{"table": "pivot", "codes": [ARA]}]}, "columns"),
        ({"charts": [{"title": "Both", "codes": [ARA, "fx-usdcny"]}]}, "one axis"),
    ],
)
def test_a_fault_is_named(change, problem):
    (found,) = definitions.problems("mine", MINE | change, catalogue())
    assert problem in found


def test_the_desk_asks_only_for_reports_with_something_in_them():
    definitions.save("mine", MINE)
    definitions.save("old", MINE | {"retired": True})
    definitions.save("bare", MINE | {"sections": [{"table": "strips", "groups": ["otc"]}]})
    asked = {report.code for report in awaited.to_issue(catalogue(), FRIDAY)}
    assert {"mine", "international-daily"} <= asked
    assert not {"old", "bare"} & asked


def test_an_edit_from_an_old_page_is_noticed():
    definitions.save("mine", MINE)
    seen = definitions.stored()["mine"]
    definitions.save("mine", MINE | {"frequency": "daily"})
    with pytest.raises(Stale):
        definitions.design(actor=actor("editor"), code="mine", mapping=MINE, seen=seen, now=NOW)


def test_a_preview_stores_nothing():
    sent = {"name": "<b>Mine", "code": "mine", "frequency": "daily", "calendars": "london"}
    sent |= {f"{rows}-INITIAL_FORMS": 0 for rows in ("charts", "sections")}
    sent |= {"charts-TOTAL_FORMS": 0, "sections-TOTAL_FORMS": 1, "sections-0-table": "prices"}
    sent |= {"sections-0-groups": "seaborne", "do": "preview"}
    shown = web("editor").post("/admin/reports/report/add/", sent).text
    assert "100.14" in shown and "<b>Mine" not in shown
    assert not Report.objects.filter(code="mine").exists()
    assert web("reporter").post("/admin/reports/report/add/", sent).status_code == 403


@pytest.mark.parametrize("code", ["us-daily", "international-daily"])
def test_a_shipped_report_comes_back_from_its_page_unchanged(code):
    editor, path = web("editor"), f"/admin/layouts/{code}/"
    sent = defaultdict(list, do=["save"])
    for name, text in (
        html.fromstring(editor.get(path).text).get_element_by_id("layout").form_values()
    ):
        sent[name].append(text)
    assert editor.post(path, sent).status_code == 302
    assert Report.objects.get(code=code).layout == ""
