from datetime import UTC, datetime

import pytest
from django.urls import reverse

from assessments.intake.models import Company, Input, Message
from tests.support import FRIDAY, actor, load_worked_day

CHAT = "[10:01] Broker A: Apr ARA 112/113\n[10:09] Broker A: 112.50 trades, 50kt"


@pytest.fixture
def reporter(db, client):
    load_worked_day("sources")
    client.force_login(actor("reporter").user)
    return client


def read(client, text, **more):
    return client.post(reverse("intake:paste"), {"text": text, "day": FRIDAY, **more})


def confirm(client, text, changes=None, page=None, **more):
    """Send back every proposal as the page showed it, with any changes by its number."""
    cards = (page or read(client, text, **more)).context["cards"]
    fields = {
        f"{card.prefix}-{name}": value
        for number, card in enumerate(cards)
        for name, value in (card.fields | (changes or {}).get(number, {})).items()
    }
    ticked = [card.prefix for card in cards if card.ticked]
    return read(client, text, record="", confirm=ticked, **fields, **more)


def stored():
    rows = Input.objects.order_by("occurred_at", "price")
    return [(x.side or x.kind, str(x.price), f"{x.occurred_at:%H:%M}", x.source.name) for x in rows]


def test_confirmed_proposals_are_recorded_and_the_text_is_kept_with_them(reporter):
    page = read(reporter, CHAT)
    assert not (Input.objects.exists() or Message.objects.exists())
    confirm(reporter, CHAT, page=page)
    assert [(kind, float(price), *rest) for kind, price, *rest in stored()] == [
        ("bid", 112, "10:01", "Broker A"),
        ("offer", 113, "10:01", "Broker A"),
        ("deal", 112.5, "10:09", "Broker A"),
    ]
    deal = Input.objects.get(kind="deal")
    assert (deal.channel, deal.extracts.get().message.text) == ("message", CHAT)
    assert "112.50 trades, 50kt" in reporter.get(f"/admin/intake/deal/{deal.pk}/change/").text
    kept = reporter.get(reverse("intake:message", args=[Message.objects.get().pk]))
    assert deal.reference in kept.text


def test_pasting_it_again_or_with_more_lines_adds_only_what_is_new(reporter):
    page = read(reporter, CHAT)
    confirm(reporter, CHAT, page=page), confirm(reporter, CHAT, {2: {"time": "1100"}}, page=page)
    assert read(reporter, f"  {CHAT}\n".replace("\n", "\r\n")).text.count("Already recorded") == 3
    assert (len(stored()), Message.objects.count()) == (3, 1)
    confirm(reporter, f"{CHAT}\n[10:30] Broker A: May RB 99 bid")
    assert len(stored()) == 4
    assert not any(card.ticked for card in read(reporter, CHAT, day="2024-03-18").context["cards"])


def test_the_same_words_from_another_source_are_another_report(reporter):
    for source in ("Trader B", "Utility A", "trader b"):
        confirm(reporter, "10:00 Apr ARA 112 bid", source=source)
    assert sorted(source for *_, source in stored()) == ["Trader B", "Utility A"]


def test_one_blank_stops_them_all_and_loses_nothing_that_was_typed(reporter):
    text = "10:00 Apr ARA 112 bid\n10:05 May RB 75kt traded at €95"
    refused = confirm(reporter, text, {0: {"volume": "60kt"}}, source="Trader B")
    first, second = refused.context["cards"]
    assert (first.fields["volume"], list(second.errors)) == ("60kt", ["price"])
    assert not (Input.objects.exists() or Message.objects.exists())


def test_talk_of_another_day_is_not_dated_now_and_hearsay_is_not_verified(reporter, time_machine):
    time_machine.move_to(datetime(2024, 3, 15, 12, tzinfo=UTC))
    text = "Rumour that Apr ARA 50kt traded at 112 yesterday"
    assert "time" in confirm(reporter, text, source="Trader B").context["cards"][0].errors
    confirm(reporter, text, {0: {"time": "2024-03-14 15:00"}}, source="Trader B")
    assert Input.objects.values_list("occurred_at__day", "verified").get() == (14, False)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (("fob Vost", "Apr", "70kt"), ("fob-vostochny-6000", "2024-04", 70000)),
        (("prb 8800 otc", "Q1", "2 trains"), ("otc-prb-8800", "2025-Q1", 30000)),
        (("indo 4200", "2H Apr", "55000"), ("fob-indo-4200", "2024-04-16/2024-04-30", 55000)),
        (("ara swap", "Apr 25", "5kt"), ("swap-ara", "2025-04", 5000)),
        (("indo", "Apr", "55000"), None),
    ],
)
def test_the_form_takes_the_same_shorthand(reporter, typed, expected):
    fields = dict(zip(("market", "delivery", "volume"), typed, strict=True))
    fields |= {"source": "Trader B", "price": "90", "traded_at": "1435"}
    reporter.post(f"/admin/intake/deal/add/?day={FRIDAY}", fields)
    assert Input.objects.values_list("market__code", "delivery", "volume").first() == expected
    for deal in Input.objects.all():
        assert deal.occurred_at.minute == 35


def test_a_company_is_added_in_place_once_and_only_by_a_reporter(reporter):
    url = reverse("intake:company")
    assert "Did you mean Utility A" in reporter.get(url, {"name": "Utilty A"}).json()["problem"]
    assert "Type" in reporter.post(url, {"name": "Newco"}).json()["problem"]
    for name in ("Newco", "NEWCO"):
        assert reporter.post(url, {"name": name, "type": "trader"}).json() == {"name": "Newco"}
    assert not Company.objects.get(name__iexact="newco").may_be_named
    reporter.force_login(actor("auditor").user)
    assert reporter.post(url, {"name": "Other", "type": "trader"}).status_code == 403
