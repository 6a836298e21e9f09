"""assess, sign_off and publish over a range of days."""

import json
from datetime import date

import pytest
from django.core.management import CommandError
from django.utils import timezone

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.models import Series
from assessments.desk import derived, publishing
from assessments.jobs import queue
from assessments.jobs.models import Job
from tests.support import actor, command, history, load, value

pytestmark = pytest.mark.django_db
RB = "fob-rb-6000"
WEEK = ("--from", "2024-03-09", "--to", "2024-03-15")


@pytest.fixture(autouse=True)
def _one_market():
    Series.objects.exclude(code__startswith=RB).update(covered=False)
    actor("reporter"), actor("editor")
    load("sources", "company,type\nNorth,trader\nSouth,trader")


def answers(*prices):
    rows = (
        f"{RB},2024-03-{11 + n} 16:00,{source},{price}"
        for n, price in enumerate(prices)
        for source in ("North", "South")
    )
    load("surveys", "\n".join(["market,given_at,source,price", *rows]))


def values():
    return [value(RB, f"2024-03-{n}") for n in range(11, 16)]


def test_a_week_goes_out_step_by_step_with_its_average():
    """It ends 12% above the last published price, though no day moves by over 3%."""
    history((RB, "2024-03-08", 100))
    answers(102, 104, 107, 110, 112)
    out, said = command("assess", *WEEK, "--submit-as", "reporter", "--json")
    assert [each["date"] for each in json.loads(out)] == [f"2024-03-{n}" for n in range(11, 16)]
    assert "5/5" in said and "Submitted 5." in said
    assert "Signed 5." in command("sign_off", *WEEK, "--as", "editor")[1]
    assert "Published 5 assessed and 1 derived prices." in command("publish", *WEEK)[1]
    assert values() == ["102.00", "104.00", "107.00", "110.00", "112.00"]
    assert value(f"{RB}.avg-week") == "107.00"
    assert "Nothing new" in command("publish", *WEEK)[1]
    command("verify", "--coherence")


def test_a_jump_within_the_range_needs_its_review_and_holds_up_no_other_day():
    answers(100, 100, 112, 100)
    assert f"{RB} on 2024-03-15" in command("assess", *WEEK, "--submit-as", "reporter")[1]
    with pytest.raises(CommandError, match="1 could not be signed"):
        command("sign_off", *WEEK, "--as", "editor", "--market", RB)
    command("publish", *WEEK)
    assert values() == ["100.00", "100.00", None, "100.00", None]
    command("sign_off", *WEEK, "--as", "editor", "--market", RB, "--review-note", "A strike")
    command("publish", *WEEK)
    assert values()[2] == "112.00"


@pytest.mark.parametrize(
    "days",
    [WEEK[:2], ("--from", "2024-03-15", "--to", "2024-03-11"), ("--date", "2024-03-15", *WEEK[2:])],
)
def test_half_a_range_is_refused(days):
    with pytest.raises(CommandError, match="--to"):
        command("publish", *days)


@pytest.mark.parametrize("derived_at_once", [(), (11, 12, 13, 14), (15,), (11, 12, 13, 14, 15)])
def test_a_late_worker_derives_whatever_a_run_of_releases_left(derived_at_once):
    """Friday goes out first, so its average may be held for the days that follow it out."""
    answers(100, 101, 102, 103, 104)
    (
        command("assess", *WEEK, "--submit-as", "reporter"),
        command("sign_off", *WEEK, "--as", "editor"),
    )
    now = timezone.now()
    for number in (15, 11, 12, 13, 14):
        publishing.publish(actor=COMMAND_LINE, day=date(2024, 3, number), now=now)
        if number in derived_at_once:
            derived.publish_derived(actor=COMMAND_LINE, day=date(2024, 3, number), now=now)
    queue.drain()
    assert value(f"{RB}.avg-week") == "102.00"
    assert not Job.objects.exclude(state="done").exists()
