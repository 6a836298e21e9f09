"""A long file is checked and stored a batch at a time. Here a batch is two rows."""

import pytest

from assessments.access.actors import COMMAND_LINE
from assessments.intake.imports import service
from assessments.intake.imports.plans import Context
from assessments.intake.models import Input
from assessments.intake.reading import encodings, spill
from tests.assessments.intake.files import column, deal, refusal, text, utc
from tests.support import NOW, load

pytestmark = pytest.mark.usefixtures("companies")
SAME = [{}] * 4


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(spill, "PAGE", 2)
    monkeypatch.setattr(encodings, "_PIECE", 100)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_rows_keep_their_numbers_and_text(encoding):
    note = "Zoë said:\n" * 20 + "done"
    head, *rows = deal(*SAME, {"status": "Cancelled"}, {}, note=note, status="Done")
    sheet = [["March"], head, *rows[:2], [], *rows[2:], ["Total", "", "", "", "", "300000"]]
    plan = load("deals", text(sheet, end="\r\n", encoding=encoding), skip_rows="4")
    assert len(plan.payload) == 2
    assert (plan.new, column("reference")) == (4, ["D1", "D3", "D4", "D6"])
    assert (column("row"), column("note")) == ([3, 6, 7, 9], [note] * 4)
    assert [row["reference"] for row in plan.sample] == ["D1", "D3", "D4", "D6"]


def test_the_last_row_settles_the_first_rows_date_and_decimal_mark():
    last = {"traded_at": "15/03/2024 09:10", "price": "99,5"}
    load("deals", text(deal(*SAME, last, traded_at="01/03/2024 09:10", price="112,250"), ";"))
    assert (column("occurred_at")[0], column("price")[0]) == (utc(2024, 3, 1, 9, 10), 112.25)


def test_a_bad_row_in_the_last_batch_stores_nothing():
    assert "Row 6, column price" in refusal("deals", text(deal(*SAME, {"price": "x"})))
    assert not Input.objects.exists()


def test_a_reference_is_held_to_its_row_in_an_earlier_batch():
    changed = text(deal(*SAME, {"reference": "D4", "price": "1"}))
    assert "row 5 has this reference with other values" in refusal("deals", changed)
    assert load("deals", text(deal(*SAME, {"reference": "D2"}))).tally() == "4 new, 1 already known"


def test_rows_with_no_reference_get_those_of_a_short_file(monkeypatch):
    assert load("deals", text(deal(*SAME, {}, reference=""))).new == 5
    monkeypatch.setattr(spill, "PAGE", 100)
    assert load("deals", text(deal(*SAME, {}, reference=""), ";")).known == 5


def test_amendments_and_new_companies_in_several_batches():
    load("deals", text(deal(*SAME, buyer="")))
    data = text(deal({"price": "99"}, {}, {}, {"price": "98"}, {}, buyer="New Co"))
    plan = load("deals", data, amend=True, new_companies={"*": "trader"})
    assert plan.tally() == "1 new, 4 amended"
    assert column("price") == [99, 112.25, 112.25, 98, 112.25]
    assert (column("buyer__name"), column("row")) == (["New Co"] * 5, [2, 3, 4, 5, 6])


def test_the_percentage_moves_as_rows_are_written():
    seen = []
    context = Context(COMMAND_LINE, NOW)
    context.report_progress = lambda percent: seen.append((percent, Input.objects.count()))
    service.import_file(context=context, kind="deals", name="a.csv", data=text(deal(*SAME * 2)))
    assert seen == sorted(seen)
    assert seen[-4:] == [(62, 2), (75, 4), (87, 6), (100, 8)]
