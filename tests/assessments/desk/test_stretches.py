"""Days that are read and stored together end as they would have one by one."""

import random
from datetime import date

import pytest
from django.core.management import CommandError
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from assessments.access.models import Event
from assessments.access.sql import fetch
from assessments.catalogue.models import Calendar, Series, Version
from assessments.core.calendars import days
from assessments.core.errors import Refusal
from assessments.desk import derived, drafts, judgement, publishing, stretches
from assessments.desk.models import Assessment, Signature
from assessments.ledger.models import Price
from tests.support import NOW, actor, command, history, load, market, settle

pytestmark = pytest.mark.django_db
RB, SWAP = "fob-rb-6000", "swap-ara"
# Over Easter, and the day on which the strip rolls.
FIRST, LAST = date(2024, 3, 22), date(2024, 4, 8)
STEPS = (("assess", "--submit-as", "reporter"), ("sign_off", "--as", "editor"), ("publish",))


@pytest.fixture(autouse=True)
def _two_markets():
    Series.objects.exclude(code__in=(RB, f"{RB}.avg-week", SWAP)).update(covered=False)
    actor("reporter"), actor("editor")
    load("sources", "company,type\nNorth,trader\nSouth,trader\nEast,trader")


def answer(day, price, sources=("North", "South")):
    rows = (f"{RB},{day} 16:00,{source},{price}" for source in sources)
    load("surveys", "\n".join(["market,given_at,source,price", *rows]))


def trade(chance):
    """Some moves need a review. Some days are quiet, declared or out already."""
    history((RB, "2024-03-21", 100))
    quotes = ["market,quoted_at,source,side,price,volume,delivery"]
    for day in market(RB).due_between(FIRST, LAST):
        kind = chance.choice(["usual"] * 6 + ["quiet", "declared", "out"])
        if kind == "quiet":
            judgement.carry_unchanged(
                actor=actor("reporter"), day=day, markets=[market(RB)], now=NOW
            )
        elif kind == "declared":
            where = {"market": market(RB), "day": day, "now": NOW}
            publishing.declare_not_assessed(actor=actor("editor"), reason="Quiet", **where)
        else:
            answer(day, chance.choice([100, 103, 106, 109, 112, 118]))
        if kind == "out":
            settle(RB, when=day)
        for contract in market(SWAP).contracts(day)[:2]:
            mid = chance.choice([100, 105, 110, 118])
            for source, side, price in (("North", "bid", mid - 0.25), ("South", "offer", mid)):
                quotes.append(f"{SWAP},{day} 16:50,{source},{side},{price},5000,{contract.period}")
    load("quotes", "\n".join(quotes))


def outcome(run, late):
    """All that stands after each step of two rounds. A late answer voids a signature in each."""
    seen, [(newest,)] = [], fetch("SELECT max(id) FROM intake_input")
    with transaction.atomic():
        fetch("SELECT setval('intake_input_id_seq', %s)", newest)
        for day in late:
            for step in STEPS:
                if step == ("publish",):
                    answer(day, 101, ["East"])
                run(*step)
                rows = Assessment.objects.order_by("date", "series", "period")
                seen.append([each | {"id": None} for each in rows.values()])
        prices = Price.objects.order_by("date", "series", "period")
        seen.append(list(prices.values_list("date", "series", "period", "value")))
        assessed = prices.filter(release__kind="assessed")
        seen.append(list(assessed.values_list("trace__evidence", flat=True)))
        steps = Event.objects.filter(subject__startswith="worksheet").exclude(action="published")
        seen.append(list(steps.order_by("pk").values_list("subject", "action", "detail")))
        seen.append(list(Signature.objects.order_by("pk").values_list("fingerprint", "value")))
        transaction.set_rollback(True)
    return seen


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_a_range_ends_as_its_days_would_one_by_one(seed, monkeypatch):
    chance = random.Random(seed)
    trade(chance)
    late = chance.sample(market(RB).due_between(FIRST, LAST), 2)

    def one_by_one(*step):
        for day in market(RB).due_between(FIRST, LAST):
            command(*step, "--date", day)

    expected = outcome(one_by_one, late)
    assert {"draft", "submitted", "published"} <= {each["state"] for each in expected[2]}
    for most in (7, stretches.MOST_SERIES):
        monkeypatch.setattr(stretches, "MOST_SERIES", most)
        found = outcome(lambda *step: command(*step, "--from", FIRST, "--to", LAST), late)
        assert found == expected


def test_a_voided_day_is_no_longer_what_the_next_is_held_against():
    """Wednesday is 7.4% above Tuesday and 16% above Monday, and the band is 10%."""
    span = ("--from", "2024-03-11", "--to", "2024-03-13")
    for number, price in ((11, 100), (12, 108), (13, 116)):
        answer(f"2024-03-{number}", price)
    for step in STEPS[:2]:
        command(*step, *span)
    answer("2024-03-12", 108, ["East"])
    assert "held against changed" in command("publish", *span)[1]
    rows = Assessment.objects.filter(series__code=RB).order_by("date")
    assert [(each.state, each.reviews) for each in rows] == [
        ("published", []),
        ("draft", []),
        ("submitted", ["move"]),
    ]


def test_more_days_are_assessed_and_signed_in_no_more_queries():
    for day in market(RB).due_between(FIRST, LAST):
        answer(day, 100)
    counts = []
    for first, last in ((FIRST, FIRST), (date(2024, 3, 25), LAST)):
        with CaptureQueriesContext(connection) as queries:
            for step in STEPS[:2]:
                command(*step, "--from", first, "--to", last)
        counts.append(len(queries))
    assert counts[1] <= counts[0] and Signature.objects.count() == 10


@pytest.mark.parametrize("step", range(3))
def test_a_day_that_cannot_be_worked_leaves_those_before_it_done(step, monkeypatch):
    week = days(date(2024, 3, 11), date(2024, 3, 15))
    span, compute = ("--from", week[0], "--to", week[-1]), drafts.compute
    for day in week:
        answer(day, 100)
    for earlier in STEPS[:step]:
        command(*earlier, *span)

    def failing(market, case, *rest):
        if case.day == week[2]:
            raise Refusal("Not on a Wednesday")
        return compute(market, case, *rest)

    monkeypatch.setattr(drafts, "compute", failing)
    with pytest.raises(CommandError, match="Wednesday"):
        command(*STEPS[step], *span)
    done = Assessment.objects.filter(state=("submitted", "signed", "published")[step])
    assert sorted(done.values_list("date", flat=True)) == week[:2]


def test_a_day_that_cannot_be_listed_leaves_those_before_it_done():
    def listed():
        yield FIRST, [market(RB)]
        raise Refusal("The next day has no calendar")

    found = stretches.cut(listed())
    assert list(next(found)) == [FIRST]
    with pytest.raises(Refusal, match="no calendar"):
        next(found)


def test_signed_prices_go_out_though_what_follows_from_them_is_refused(monkeypatch):
    """As they do with --date. Friday has the week's average."""
    week = days(date(2024, 3, 11), date(2024, 3, 15))
    for day in week:
        answer(day, 100)
    for step in STEPS[:2]:
        command(*step, "--from", week[0], "--to", week[-1])

    def failing(*_):
        raise Refusal("No average")

    monkeypatch.setattr(derived, "compute", failing)
    with pytest.raises(CommandError, match="No average"):
        command("publish", "--from", week[0], "--to", week[-1])
    assert sorted(Price.objects.values_list("date", flat=True)) == week


@pytest.mark.parametrize("step", STEPS[:2])
def test_a_calendar_that_has_ended_is_named_once(step):
    ended = Calendar.objects.create(code="ended", name="Ended", first_year=2010, last_year=2023)
    Version.objects.filter(series__code=SWAP).update(calendar=ended)
    said = command(*step, "--from", "2024-03-11", "--to", "2024-03-15")[1]
    assert said.count("The ended calendar covers 2010 to 2023, not 2024") == 1
