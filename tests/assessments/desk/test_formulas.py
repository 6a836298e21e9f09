"""Series whose method is a formula, on the ledger."""

from datetime import UTC, date, datetime

import pytest

from assessments.approvals import requests
from assessments.catalogue import graph
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Calendar, Series, Version
from assessments.core.errors import Forbidden, Refusal
from assessments.desk import publishing
from assessments.governance import filling
from assessments.governance.methodology import describe
from assessments.jobs import queue
from assessments.ledger.formulas import formula_of, method_of
from assessments.ledger.models import NotAssessed
from tests.portal.readers import web
from tests.support import NOW, actor, command, history, load, market, price, publish, value

pytestmark = pytest.mark.django_db
ARA = "cif-ara-6000"


def series(code, kind="derived", start="2024-01-01", negative=False, **version):
    made = Series.objects.create(
        code=code, name=code.title(), kind=kind, may_be_negative=negative, redistributable=True
    )
    row = Version(
        series=made,
        calendar=Calendar.objects.get(code="london"),
        valid_from=date.fromisoformat(start),
        method="formula" if kind == "derived" else "outside",
        doubt_band=None,
        **version,
    )
    graph.check(row, made, catalogue())
    row.save()
    return row


def mine(formula, of="marker", **version):
    if of == "marker" and not Series.objects.filter(code=of).exists():
        series(of, "outside")
    return series("mine", formula=formula, inputs={"x": of}, **version)


def marks(*values, first=11, code="marker"):
    history(*((code, f"2024-03-{first + n:02}", each) for n, each in enumerate(values)))


def held(when):
    return str(publish(when).held["mine"])


def test_it_is_rounded_once_and_shown_in_words_and_figures():
    version = mine("x / 3 * k - previous(x)", constants={"k": "6"})
    marks("10.00", "10.01")
    publish("2024-03-12")
    made = price("mine", "2024-03-12")
    assert str(made.value) == "10.02"
    assert "".join(term.text for term in formula_of(made)) == "10.01 / 3 × 6 − 10.00"
    said = "The price is (“Marker” divided by 3 times k (6)) less the previous price of “Marker”."
    assert method_of(made, market("mine")) == describe(version)["In words"] == said
    assert "x / 3 * k - previous(x)" in web("editor").get("/methodology/mine/").text


def test_it_waits_for_the_days_value():
    mine("x * 2")
    marks(10)
    assert held("2024-03-12") == "marker has no value for 2024-03-12"


@pytest.mark.parametrize(
    ("formula", "cause"), [("1 / (x - 10)", "divides by zero"), ("x - 11", "cannot be negative")]
)
def test_failed_arithmetic_gives_no_price_and_a_cause(formula, cause):
    mine(formula)
    marks(10)
    assert cause in held("2024-03-11")
    assert price("mine", "2024-03-11") is None


def test_a_run_of_days_skips_the_weekend_and_is_unrounded():
    mine("3 * mean(x, days(-2, 0))")
    marks(99, 10, 10, first=13), marks("10.01", first=18)
    publish("2024-03-18")
    assert value("mine", "2024-03-18") == "30.01"


def test_a_mean_of_an_outside_series_waits_for_its_last_day():
    mine("mean(x, week(-1))")
    marks(10, 10, 10, 10)
    assert "no value for 15 Mar" in held("2024-03-18")
    marks(20, first=15)
    queue.drain(NOW)
    assert value("mine", "2024-03-18") == "12.00"


@pytest.mark.parametrize("average_is_out", [False, True])
def test_a_series_own_average_is_used_with_its_rounding_and_a_correction_reaches_it(average_is_out):
    mine("100 * mean(x, week(-1))", of=ARA)
    marks(100, 100, 100, 100, "100.02", code=ARA)
    if average_is_out:
        publish("2024-03-15")
    publish("2024-03-18")
    assert value("mine", "2024-03-18") == "10000.00"
    correct("2024-03-12", 105)
    assert value("mine", "2024-03-18") == "10100.00"
    command("verify", "--coherence")


def correct(when, to):
    actor("editor"), actor("manager")
    command(
        *("correct", "--code", ARA, "--date", when, "--value", to, "--cause", "clerical"),
        *("--note", "A slip", "--as", "editor", "--approved-by", "manager"),
    )


@pytest.fixture
def alone():
    """So that each day's run is of these few."""
    Series.objects.filter(kind__in=("derived", "curve")).update(covered=False)


def test_a_mean_past_its_day_goes_out_when_its_period_ends_and_a_correction_reaches_it(alone):
    series("twice", formula="2 * x", inputs={"x": ARA})
    mine("mean(x, week(0))", of="twice")
    for when, level in enumerate((100, 101, 102, 103, 105), start=11):
        assert value("mine", "2024-03-11") is None
        marks(level, first=when, code=ARA)
        run = publish(f"2024-03-{when}")
        assert when == 15 or "waits for its last price" in str(run.held["mine"])
        queue.drain(NOW, kinds=("follow",))
    assert {value("mine", f"2024-03-{n}") for n in range(11, 16)} == {"204.40"}
    correct("2024-03-14", 108)
    assert {value("mine", f"2024-03-{n}") for n in range(11, 16)} == {"206.40"}
    command("verify", "--coherence")


@pytest.mark.parametrize(
    ("formula", "of", "late", "expected"),
    [
        ("mean(x, days(-1, 1))", ARA, ["2024-03-13"], "30.00"),
        ("mean(x, days(40, 40))", "marker", ["2024-05-10"], "60.00"),
        ('x / mean(x, "2023-01-03/2023-01-03")', ARA, ["2023-01-03"], "0.33"),
    ],
)
def test_it_goes_out_however_far_from_its_day_the_last_input_is(alone, formula, of, late, expected):
    mine(formula, of=of)
    marks(10, 20, code=of)
    assert held("2024-03-12")
    history(*((of, when, 60) for when in late))
    queue.drain(NOW, kinds=("follow",))
    assert value("mine", "2024-03-12") == expected
    command("verify", "--coherence")


def test_a_day_declared_not_assessed_can_end_the_period_and_a_late_price_still_reaches_it(alone):
    mine("mean(x, days(1, 1))", of=ARA)
    assert held("2024-03-12")
    where = {"market": market(ARA), "day": date(2024, 3, 13), "now": NOW}
    publishing.declare_not_assessed(actor=actor("editor"), reason="Quiet", **where)
    queue.drain(NOW, kinds=("catch-up",))
    assert NotAssessed.objects.filter(series_id=market("mine").id, date="2024-03-12").exists()
    correct("2024-03-13", 108)
    assert value("mine", "2024-03-12") == "108.00"


def test_days_filled_back_within_an_open_period_go_out_when_it_ends(alone):
    now = datetime(2024, 3, 13, 12, tzinfo=UTC)
    mine("mean(x, week(0))", of=ARA, start="2024-03-13")
    marks(10, 11, code=ARA)
    filling.ask(actor=actor("editor"), market=market("mine"), first=date(2024, 3, 11), now=now)
    queue.drain(now, kinds=("fill", "follow"))
    marks(12, 13, 19, first=13, code=ARA)
    queue.drain(NOW, kinds=("follow",))
    assert [value("mine", f"2024-03-{n}") for n in (11, 12)] == ["13.00", "13.00"]


def test_a_range_names_only_the_days_that_are_still_held_at_its_end(alone):
    series("twice", formula="2 * x", inputs={"x": ARA})
    mine("mean(x, days(1, 1))", of="twice")
    marks(10, 11, code=ARA)
    said = command("publish", "--from", "2024-03-11", "--to", "2024-03-12")[1]
    assert value("mine", "2024-03-11") == "22.00"
    assert "2024-03-11: " not in said and "2024-03-12: " in said


def test_it_waits_for_our_own_last_price():
    mine("previous(x)", of=ARA)
    marks(100, code=ARA)
    assert "due on 2024-03-12 and not yet published" in held("2024-03-13")


@pytest.mark.parametrize(
    ("version", "refusal"),
    [
        ({"formula": "x + y"}, "No input or constant is named y"),
        ({"formula": "2 + 2"}, "at least one input"),
        ({"formula": "x * k", "constants": {"k": "1,5"}}, "Give a number"),
        ({"formula": "x * k", "constants": {"k": "1e999999"}}, "Give a number"),
        ({"formula": "x", "normalise": "price"}, "counts no deals"),
    ],
)
def test_an_unsound_version_is_refused(version, refusal):
    with pytest.raises(Refusal, match=refusal):
        mine(**version)


def previewed(formula, by="editor"):
    calendar = Calendar.objects.get(code="london").pk
    sent = {"method": "formula", "frequency": "daily", "calendar": calendar, "unit": "$/t"}
    sent |= {"clock": "london-close", "heat_basis": "NAR", "heat_unit": "kcal/kg"}
    return web(by).post("/admin/formula/", sent | {"inputs": f"x = {ARA}", "formula": formula})


def test_an_editor_sees_it_worked_before_saving():
    marks(100, 104, code=ARA)
    shown = previewed("x / 8").text
    assert (
        "<svg" in shown and "<strong>13.00</strong>" in shown and "<strong>12.50</strong>" in shown
    )
    assert "x / <mark>&lt;</mark>b&gt;" in previewed("x / <b>").text
    assert previewed("x", by="reporter").status_code == 403


def test_an_editor_sees_the_price_at_which_each_recent_deal_would_enter():
    load("sources", "company,type\nAlder,producer")
    rows = [
        f"{ARA},2024-03-15 1{hour}:00,Alder,90,50000,2024-04,{terms}"
        for hour, terms in enumerate(("5400,12", ",", ",0.1"))
    ]
    load("deals", "\n".join(["market,traded_at,source,price,volume,delivery,price_cv,ash", *rows]))
    sent = {"method": "blend", "frequency": "daily", "clock": "london-day", "heat_basis": "NAR"}
    sent |= {"calendar": Calendar.objects.get(code="london").pk, "series": market(ARA).id}
    sent |= {"heat_unit": "kcal/kg", "heat_value": 6000, "normalise": "price + 10 * (ash - 11)"}
    shown = web("editor").post("/admin/formula/", sent).text
    assert "A deal enters at its price plus" in shown
    # 90 for 5,400 kcal/kg is 100 for 6,000, and the ash adds 10.
    assert "Scaled: 90.00 × 6,000 / 5,400" in shown and "= 110.00" in shown
    assert shown.count("It cannot be normalised") == 1
    assert shown.count("cannot be zero or less") == 1
    mistyped = web("editor").post("/admin/formula/", sent | {"normalise": "price - sulfur"})
    assert "<mark>sulfur</mark>" in mistyped.text


def fill(first, by="editor"):
    asked = filling.ask(actor=actor(by), market=market("mine"), first=date(2024, 3, first), now=NOW)
    queue.drain(NOW)
    return asked


def test_a_new_series_is_filled_back_and_further_only_with_a_second_person():
    mine("x * 2", start="2026-06-01")
    marks(10, 11, 12, 13)
    with pytest.raises(Forbidden):
        fill(13, by="reporter")
    assert fill(13) is None
    assert [value("mine", f"2024-03-{n}") for n in (12, 13, 14)] == [None, "24.00", "26.00"]
    assert "marker has no value for 2024-03-15" in web("editor").get("/admin/fill/mine/").text
    asked = fill(11)
    assert value("mine", "2024-03-11") is None
    requests.approve(actor=actor("manager"), approval=asked, now=NOW)
    queue.drain(NOW)
    assert value("mine", "2024-03-11") == "20.00"
