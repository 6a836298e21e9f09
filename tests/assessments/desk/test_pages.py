from datetime import UTC, date, datetime

import icalendar
import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assessments.catalogue.models import Series
from assessments.desk.calls import call_list
from assessments.intake.models import Company, Input
from assessments.intake.models.inputs import live_inputs
from tests.support import FRIDAY, actor, draft, load_worked_day, market

ARA = "cif-ara-6000"
SHEET = f"/admin/worksheet/{FRIDAY}/{ARA}/"
DEAL = {
    "market": ARA,
    "source": "Utility C",
    "price": "112.90",
    "volume": "60000",
    "delivery": "May-24",
    "traded_at": "2024-03-15 12:00",
}


@pytest.fixture
def reporter(db, client):
    load_worked_day()
    client.force_login(actor("reporter").user)
    return client


def test_the_desks_query_count_does_not_grow_with_the_number_of_markets(reporter):
    def queries():
        reporter.get(f"/admin/?day={FRIDAY}")
        with CaptureQueriesContext(connection) as captured:
            rows = len(reporter.get(f"/admin/?day={FRIDAY}").context["lines"])
        return rows, len(captured)

    many = queries()
    Series.objects.exclude(code__in=(ARA, "fob-hr-6000")).update(covered=False)
    few = queries()
    assert (many[0], few[0]) == (103, 2)
    assert many[1] == few[1]


def test_mine_shows_the_markets_that_a_reporter_is_assigned(reporter):
    actor("reporter").user.authorisations.create(market_id=market("prb-8800").id)
    assert [
        line.market.code for line in reporter.get(f"/admin/?day={FRIDAY}&mine=on").context["lines"]
    ] == ["prb-8800"]


def test_the_worksheet_shows_the_arithmetic_and_the_move_without_each_source(reporter):
    reply = reporter.get(SHEET)
    assert all(figure in reply.text for figure in ("112.3729", "112.6423", "112.45", "112.55"))
    moves = {each["name"]: str(each["move"]) for each in reply.context["sources"]}
    # Without D02 the deals average 112.1864; without D01, its duplicate D04 counts instead.
    assert (moves["Trader B"], moves["Utility A"]) == ("-0.23", "0.00")
    assert reporter.get(f"{SHEET}chart.svg").content.startswith(b"<svg")


def test_a_refused_judgement_keeps_what_was_typed(reporter):
    fields = {
        "do": "judge",
        "token": draft(ARA).token,
        "value": "112.555",
        "basis": "tender",
        "rationale": "Long words",
        "note": "n",
    }
    page = reporter.post(SHEET, fields).text
    assert "at most 2 places" in page and "Long words" in page


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({}, "<strong>Counts</strong> at 112.90"),
        ({"sulphur": "1.2"}, "Sulphur % 1.2 is over the maximum of 1"),
        ({"delivery": ""}, "Still needed: delivery"),
        ({"source": "Utilty C"}, "Did you mean Utility C"),
        ({"price": "120"}, "Flag: outlier"),
        ({"price": "1129"}, "Flag: far"),
        ({"traded_at": "2023-03-15 14:00", "delivery": "2023-04"}, "366 days ago"),
        ({"buyer": "Utility C", "seller": "Utility C"}, "the seller are the same company"),
    ],
)
def test_the_form_says_whether_an_input_would_count_and_stores_nothing(reporter, changes, says):
    count = Input.objects.count()
    with time_machine.travel(datetime(2024, 3, 15, 17, tzinfo=UTC)):
        page = reporter.post(reverse("desk:verdict", args=["deal"]), DEAL | changes).text
    assert says in " ".join(page.split())
    assert ("note good" in page) == (not changes)
    assert Input.objects.count() == count


def test_a_typed_deal_keeps_its_contact_channel_note_and_attachment(reporter):
    contacts = Company.objects.get(name="Utility C").contacts
    contacts.create(name="Desk"), contacts.create(name="Intern", authorised=False)
    url, more = (
        reverse("admin:intake_deal_add"),
        {"channel": "message", "note": "By chat", "reference": "T1"},
    )
    assert (
        "not authorised to submit" in reporter.post(url, DEAL | more | {"contact": "Intern"}).text
    )
    reporter.post(
        url,
        DEAL | more | {"contact": "desk", "attachments": SimpleUploadedFile("chat.html", b"<b>")},
    )
    deal = live_inputs().get(reference="T1")
    assert (deal.contact.name, deal.channel, deal.note, deal.delivery) == (
        "Desk",
        "message",
        "By chat",
        "2024-05",
    )
    reply = reporter.get(reverse("intake:attachment", args=[deal.attachments.get().pk]))
    assert (reply.getvalue(), reply["Content-Disposition"]) == (
        b"<b>",
        'attachment; filename="chat.html"',
    )


def test_saving_an_inputs_page_untouched_adds_no_revision_and_an_edit_adds_one(reporter):
    deal = live_inputs().get(reference="D03")
    url = reverse("admin:intake_deal_change", args=[deal.pk])
    shown = reporter.get(url).context["form"].initial
    reporter.post(url, shown)
    assert deal.revisions().count() == 1
    assert "reason for the amendment" in reporter.post(url, shown | {"price": "110.60"}).text
    reporter.post(url, shown | {"price": "110.60", "reason": "Misheard"})
    assert [(str(each.price), each.current) for each in deal.revisions()] == [
        ("110.50", False),
        ("110.60", True),
    ]


def test_the_call_list_names_who_has_not_been_heard_from_this_week(reporter):
    markets = [market("fob-rb-6000")]
    calls, gaps = call_list(FRIDAY, markets)
    assert [call.company.name for call in calls] == [
        "Broker A",
        "Trader A",
        "Utility B",
        "Utility C",
    ]
    assert [types for _, types in gaps] == [["broker"]]
    calls, _ = call_list(date(2024, 3, 18), markets)
    assert (len(calls), calls[0].markets) == (10, ["fob Richards Bay 6,000 NAR"])


def test_the_public_schedule_and_its_feed_have_the_roll_dates(db, client, time_machine):
    time_machine.move_to("2024-01-10")
    page = client.get("/calendar/").text
    assert "Broker indexes: strip becomes Mar 2024, Q2 2024" in page and "Good Friday" in page
    events = icalendar.Calendar.from_ical(client.get("/calendar.ics").content).walk("VEVENT")
    rolls = [
        each.start for each in events if each["summary"].startswith("Roll: US over-the-counter")
    ]
    assert rolls[:2] == [date(2024, 1, 26), date(2024, 2, 26)]
    assert len({each["uid"] for each in events}) == len(events)
