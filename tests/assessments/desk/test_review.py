from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django.urls import reverse

from assessments.core.calendars import DAY
from assessments.desk.models import Assessment, Ruling
from assessments.intake.models import Input
from tests.support import FRIDAY, NOW, actor, draft, history, load, load_worked_day, market, submit

REVIEW = reverse("desk:review", args=[FRIDAY])
BALTIC, ARA = "fob-baltic-6000", "cif-ara-6000"
IN_TIME = datetime(2024, 3, 15, 13, tzinfo=UTC)


@pytest.fixture
def editor(db, client):
    load_worked_day("sources")
    client.force_login(actor("editor").user)
    return client


def answers(code, prices, sources=("Utility A", "Trader B"), now=IN_TIME, period=""):
    rows = (
        f"{code},2024-03-15 12:00,{s},{p},{period}" for s, p in zip(sources, prices, strict=True)
    )
    load("surveys", "\n".join(["market,given_at,source,price,delivery", *rows]), now=now)


def past(code, *prices):
    history(*((code, FRIDAY - DAY * 7 * n, x) for n, x in enumerate(reversed(prices), 1)))


def rows(client):
    context = client.get(REVIEW).context
    return {row.market.code: row for row in (*context["attention"], *context["clean"])}


@pytest.mark.parametrize(
    ("before", "given", "concerns"),
    [
        ([100], {}, []),
        ([], {}, ["First price"]),
        ([100], {"sources": ("Producer A", "Trader A")}, ["A single source"]),
        ([100], {"now": NOW}, ["2 inputs recorded after the close"]),
        ([96], {}, ["Moves +4.2%"]),
        ([100, 96, 100, 96, 100, 96], {}, []),
        ([98] * 6, {}, ["Moves +2.0%, against a usual 0.0%"]),
    ],
)
def test_what_is_never_clean(editor, before, given, concerns):
    answers(BALTIC, (100, 100), **given)
    if before:
        past(BALTIC, *before)
    submit(BALTIC)
    assert rows(editor)[BALTIC].concerns == concerns


def test_a_price_that_stands_still_while_its_neighbours_move_needs_a_look(editor):
    others = ("fob-vostochny-6000", "fob-qhd-5800", "fob-indo-6500")
    for code in (BALTIC, *others):
        past(code, 100), answers(code, (105, 105) if code in others else (100, 100))
    submit(BALTIC, *others)
    assert rows(editor)[BALTIC].concerns == ["Moves +0.0%, and its neighbours +5.0%"]


def test_a_row_gives_its_sources_and_its_largest_pull(editor):
    past(BALTIC, 100), answers(BALTIC, (99, 100, 104), ("Utility A", "Trader B", "Broker A"))
    submit(BALTIC)
    row = rows(editor)[BALTIC]
    # 101.00 with all three, and 99.50 without the broker.
    assert (row.sources, row.pull) == (3, ("Broker A", Decimal("1.50")))


def test_a_strip_is_one_row_whose_tick_signs_each_contract(editor):
    for contract in market("prb-8800").contracts(FRIDAY):
        answers("prb-8800", (14, 14), period=contract.period)
    submit("prb-8800")
    (row,) = rows(editor).values()
    editor.post(REVIEW, {"sign": row.seen})
    assert Assessment.objects.filter(state="signed").count() == len(row.entries) == 5


def test_a_flag_is_ruled_on_from_the_review_and_messages_use_names(editor):
    load_worked_day("deals", "quotes", "surveys"), submit(ARA)
    assert 'id="rule-D11"' in editor.get(REVIEW).text and not rows(editor)[ARA].seen
    refused = editor.post(REVIEW, {"sign": f"{ARA}||{draft(ARA).token}"}, follow=True)
    assert "cif ARA 6,000 NAR has open flags" in refused.text
    ruling = {"do": "exclude", "note": "Affiliates", "token": draft(ARA).token, "next": REVIEW}
    ruling["input"] = Input.objects.get(reference="D11").pk
    assert editor.post(f"/admin/worksheet/{FRIDAY}/{ARA}/", ruling).url == REVIEW
    assert Ruling.objects.count() == 1 and rows(editor)[ARA].seen


def test_quotes_are_not_said_to_count_when_deals_set_the_price(editor):
    load_worked_day("deals", "quotes", "surveys")
    shown = editor.get(f"/admin/worksheet/{FRIDAY}/{ARA}/").context["rows"]
    passing = {(row.item.kind, bool(row.unused)) for row in shown if not row.verdict.reason}
    assert passing == {("deal", False), ("quote", True), ("survey", False)}
    bid = {"market": "ara", "source": "Trader B", "side": "bid", "price": "112", "delivery": "Apr"}
    said = editor.post(f"/admin/verdict/quote/?day={FRIDAY}", bid | {"quoted_at": "1200"}).text
    assert "Not used" in said and "Counts" not in said


def test_the_desks_counts_are_filters(editor):
    answers(BALTIC, (100, 100)), submit(BALTIC)
    desk = editor.get(f"/admin/?day={FRIDAY}&state=submitted").context
    assert [line.market.code for line in desk["lines"]] == [BALTIC]
    assert dict(desk["counts"])["draft"] == desk["total"] - 1


def test_the_grid_has_each_sources_saved_answers(editor):
    grid = f"/admin/day/{FRIDAY}/grid/?group=seaborne"
    typed = {"source": "Trader B", "time": "1100", f"{BALTIC}|": "99/101", f"{ARA}|": "112.5"}
    assert editor.post(grid, typed, follow=True).context["saved"] == {
        "Trader B": {f"{BALTIC}|": "99.00/101.00", f"{ARA}|": "112.50"}
    }
