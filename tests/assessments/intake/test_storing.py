"""All rows or none, once only, and changed only when someone says so."""

from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.db.models.signals import post_save

from assessments.access.models import StoredFile
from assessments.intake.models import Company, Input, Upload
from tests.assessments.intake.files import (
    DEALS,
    ROWS,
    column,
    deal,
    refusal,
    renamed,
    stored_deals,
    text,
    xlsx,
)
from tests.support import WORKED_DAY, actor, command, load

pytestmark = pytest.mark.usefixtures("companies")


def test_one_bad_row_stops_the_file_and_every_bad_row_is_listed():
    kept = Upload.objects.count(), StoredFile.objects.count(), Company.objects.count()
    data = text(deal({"source": "Newco"}, {"price": "x", "volume": "-1"}, {}, {"delivery": "soon"}))
    lines = refusal("deals", data, new_companies={"*": "trader"}).splitlines()
    assert [line.split(":")[0] for line in lines[:-1]] == [
        *("Row 3, column price", "Row 3, column volume", "Row 5, column delivery")
    ]
    assert lines[-1] == "Nothing was imported: 2 bad rows."
    assert not Input.objects.exists()
    assert (Upload.objects.count(), StoredFile.objects.count(), Company.objects.count()) == kept


@pytest.mark.parametrize(("kind", "rows"), [("deals", 11), ("quotes", 6), ("surveys", 11)])
def test_the_same_rows_add_nothing_however_they_are_saved(kind, rows):
    data = (WORKED_DAY / f"{kind}.csv").read_bytes()
    assert load(kind, data).tally() == f"{rows} new"
    header, *lines = (line.split(",") for line in data.decode().splitlines())
    for again in (data, xlsx([header, *lines[::-1]])):
        assert load(kind, again).tally() == f"0 new, {rows} already known"
    assert Input.objects.count() == rows


def test_a_file_that_added_its_companies_adds_nothing_the_second_time():
    data = text(deal(reference="", source="Newco", buyer="NEWCO"))
    assert load("deals", data, new_companies={"*": "trader"}).new == 1
    assert load("deals", data).tally() == "0 new, 1 already known"
    assert column("buyer__name") == ["Newco"]


def test_a_reference_used_twice_must_agree_with_itself():
    clash = text(deal({}, {"price": "113"}, reference="D1"))
    assert "row 2 has this reference with other values" in refusal("deals", clash)
    assert load("deals", text(deal({}, {}, reference="D1"))).tally() == "1 new, 1 already known"


def test_a_changed_deal_is_an_amendment_to_confirm():
    original, changed = text(deal()), text(deal({"price": "113.00"}, {}))
    load("deals", original)
    assert "Row 2, D1: price: 112.25 → 113.00" in refusal("deals", changed)
    assert column("price") == [Decimal("112.25")]
    assert load("deals", changed, amend=True).tally() == "1 new, 1 amended"
    revisions = Input.objects.filter(reference="D1").order_by("revision")
    assert list(revisions.values_list("price", "current")) == [(112.25, False), (113, True)]
    assert load("deals", original, amend=True).tally() == "0 new, 1 already known"


def test_an_amendment_leaves_alone_the_columns_that_its_file_lacks():
    load("deals", text(deal(sulphur="0.8")))
    load("deals", text(deal(price="113")), amend=True)
    assert (column("price"), column("sulphur")) == ([113], [Decimal("0.8")])


def test_a_prefix_keeps_two_senders_references_apart():
    load("deals", text(deal()))
    load("deals", text(deal(price="113")), prefix="B-")
    assert column("reference") == ["B-D1", "D1"]


def test_a_changed_company_is_an_amendment():
    data = "company,type\nTRADER B,broker"
    assert "Trader B: type: trader → broker" in refusal("sources", data)
    load("sources", data, amend=True)
    assert Company.objects.get(name="Trader B").type == "broker"


def test_each_row_leads_to_its_line_of_the_original():
    data = b"Broker A\n\n" + text(ROWS)
    load("deals", data)
    assert [(row.row, row.upload.file.read()) for row in Input.objects.order_by("id")] == [
        *((4, data), (5, data))
    ]


def test_a_dry_run_saves_nothing_and_signals_nothing():
    saved = []

    def note(sender, **_):
        saved.append(sender)

    post_save.connect(note)
    try:
        plan = load(
            "deals", text(deal(source="Newco")), dry_run=True, new_companies={"*": "trader"}
        )
    finally:
        post_save.disconnect(note)
    assert (plan.new, saved, Input.objects.count()) == (1, [], 0)


def test_a_reporter_imports_only_their_own_markets():
    stranger = actor("stranger", "reporter", all_markets=False)
    assert "not authorised for cif-ara-6000" in refusal("deals", text(deal()), by=stranger)
    assert "may not import deals" in refusal("deals", text(deal()), by=actor("auditor"))


def test_more_rows_take_no_more_queries(django_assert_max_num_queries):
    data = text(deal(*({"price": f"{100 + n}.25"} for n in range(2000))))
    with django_assert_max_num_queries(25):
        assert load("deals", data).new == 2000


def test_the_command_shows_a_dry_run_then_imports(tmp_path):
    path = tmp_path / "blotter.xls"
    path.write_bytes(text(renamed(ROWS, price="Preis"), ";"))
    out, _ = command("import_data", "deals", path, "--map", "Preis=price", "--dry-run")
    assert "traded_at=2 Apr 2024 17:30 BST; price=99.50" in out
    assert (out.splitlines()[-1], stored_deals()) == ("Would import deals: 2 new.", [])
    out, _ = command("import_data", "deals", path, "--map", "Preis=price")
    assert (out, stored_deals()) == ("Imported deals: 2 new.\n", DEALS)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "Cannot read absent.csv"),
        ([WORKED_DAY / "quotes.csv"], "No column was found for traded_at"),
        ([WORKED_DAY / "deals.csv", "--column", "B"], "--column is for prices"),
        ([WORKED_DAY / "deals.csv", "--map", "price"], "HEADER=FIELD"),
        ([WORKED_DAY / "deals.csv", "--encoding", "klingon"], "is not an encoding"),
    ],
)
def test_the_command_refuses_with_one_message(arguments, message):
    with pytest.raises(CommandError, match=message):
        command("import_data", "deals", *arguments)
