"""The US calendar is cut short here, and London's markets must not notice."""

from datetime import UTC, date, datetime

import pytest
import time_machine
from django.core import mail
from django.db import connection
from django.urls import reverse

from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Calendar, Holiday
from assessments.core.calendars import UncoveredYear
from assessments.desk import drafts
from assessments.desk.models import Assessment
from assessments.jobs import queue
from assessments.jobs.models import Bookmark, Job
from portal.operations.calendar_warnings import calendars_to_tend, check_calendars
from tests import support
from tests.portal import readers
from tests.portal.readers import ARA, RB
from tests.support import FRIDAY

pytestmark = pytest.mark.django_db
EVENING = datetime(2024, 3, 15, 23, tzinfo=UTC)


def end(code, year):
    Calendar.objects.filter(code=code).update(last_year=year)


def told(now):
    return list(calendars_to_tend(support.actor("editor").user, now))


@pytest.mark.slow
def test_the_other_markets_close_are_published_and_are_shown():
    support.load_worked_day()
    end("us", 2023)
    Bookmark.objects.filter(name="closes").update(marked_at=EVENING.replace(hour=0))
    with time_machine.travel(EVENING):
        queue.tick(EVENING)
        queue.drain(EVENING, kinds=("close",))
        assert set(Job.objects.filter(kind="close").values_list("state", flat=True)) == {"done"}
        assert Assessment.objects.filter(series__code=ARA, date=FRIDAY).exists()
        support.rule("D11", accept=False, now=EVENING)
        support.settle(ARA, now=EVENING)
        assert support.value(ARA) == "112.55"
        editor = readers.web("editor")
        desk = editor.get("/admin/").text
        assert "The us calendar ended with 2023" in desk
        assert support.market(ARA).name in desk
        assert support.market(ARA).name in editor.get(reverse("desk:grid", args=[FRIDAY])).text
        assert "international-daily" in editor.get(reverse("reports:today")).text
        assert editor.get("/prices/").status_code == 200
        assert ARA in readers.api().get(f"/api/v1/status/?date={FRIDAY}").text


@pytest.mark.slow
@pytest.mark.parametrize("code", ["london", "us"])
def test_the_desk_works_in_the_last_days_of_a_calendar(code):
    end(code, 2024)
    now = datetime(2024, 12, 31, 23, tzinfo=UTC)
    Bookmark.objects.filter(name="closes").update(marked_at=now.replace(hour=0))
    with time_machine.travel(now):
        queue.tick(now)
        queue.drain(now, kinds=("close",))
        assert set(Job.objects.filter(kind="close").values_list("error", flat=True)) == {""}
        assert readers.web("editor").get("/admin/").context["lines"]


def test_a_market_that_reads_one_whose_calendar_has_ended_needs_judgement_and_stops_no_other():
    end("london", 2023)
    due = catalogue().due_on(FRIDAY, ["assessed"])
    causes = {str(each): each.row.cause for each in drafts.refresh(FRIDAY, due, EVENING)}
    assert "The london calendar covers 2010 to 2023" in causes["fob-hr-6000"]
    assert any(code.startswith("broker-prb-8800") for code in causes)


@pytest.mark.parametrize("day", ["2024-12-30", "2025-01-08"])
def test_calls_are_listed_in_a_calendars_last_week_and_after_it(day):
    end("us", 2024)
    page = readers.web("reporter").get(f"/admin/day/{day}/calls/")
    assert RB in [market.code for market, _ in page.context["gaps"]]


def test_a_day_that_no_calendar_has_is_still_refused():
    with pytest.raises(UncoveredYear):
        catalogue().due_on(date(2099, 6, 1), ["assessed"])


def test_editors_are_warned_half_a_year_ahead_and_mailed_each_month():
    end("us", 2024)
    days = [
        datetime(2024, month, day, tzinfo=UTC) for month, day in ((6, 1), (7, 10), (7, 20), (12, 1))
    ]
    assert [[each.urgent for each in told(now)] for now in days] == [[], [False], [False], [True]]
    for now in days:
        check_calendars(now=now)
    queue.drain(days[-1], kinds=("mail",))
    assert [each.subject.split(",")[0] for each in mail.outbox] == [
        "The us calendar ends with 2024"
    ] * 2


def test_a_closure_announced_after_the_calendar_was_filled_is_offered_until_it_is_decided():
    """The exchange closed on 9 January 2025 for President Carter, at ten days' notice."""
    day, now = date(2025, 1, 9), datetime(2025, 1, 3, tzinfo=UTC)
    Holiday.objects.filter(date=day).delete()
    assert told(now) == [], "An editor's removal stands"
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute("DELETE FROM catalogue_holidayhistory WHERE date = %s", [day])
        cursor.execute("SET LOCAL session_replication_role = origin")
    (offer,) = told(now)
    assert "us calendar: 9 Jan 2025" in offer.text
    editor = readers.web("editor")
    editor.post(offer.url, editor.get(offer.url).context["adminform"].form.initial)
    assert not catalogue().calendar("us").is_open(day)
    assert told(now) == []
