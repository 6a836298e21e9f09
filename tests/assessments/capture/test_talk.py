import io
import json
import unicodedata
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Series
from assessments.intake.capture import reader
from assessments.intake.models import Company, Input
from tests.support import FRIDAY, load_worked_day

pytestmark = pytest.mark.django_db


def cases(name):
    lines = Path(__file__).with_name(f"{name}.tsv").read_text().splitlines()[2:]
    return [line.replace("\\n", "\n").split("\t") for line in lines]


CASES = cases("messages") + cases("more_messages")


def read_message(text, *options, day=FRIDAY):
    out = io.StringIO()
    given = io.BytesIO(text) if isinstance(text, bytes) else io.StringIO(text)
    streams = {"stdin": given, "stdout": out, "stderr": io.StringIO()}
    call_command("read_message", "--date", str(day), *options, **streams)
    return json.loads(out.getvalue())


def fields(values):
    kind, market, price, volume, delivery = (None if each == "?" else each for each in values)
    return kind, market, price and Decimal(price), volume and Decimal(volume), delivery


@pytest.mark.parametrize(("text", "inputs"), CASES, ids=[text[:60] for text, _ in CASES])
def test_talk_gives_its_inputs_and_no_others(text, inputs):
    found = read_message(text)
    names = ("kind", "market", "price", "volume", "delivery")
    assert [fields(each[name] for name in names) for each in found] == labelled(inputs)
    for each in found:
        assert each["doubts"] or None not in (each["market"], each["price"], each["delivery"])


def proposed(text, known):
    return [
        (x.kind, x.market and x.market.code, x.price, x.volume, x.delivery and x.delivery.label)
        for x in reader.read(text, FRIDAY, known, {}).proposals
    ]


def labelled(inputs):
    return [fields(each.split("|")) for each in inputs.split(" ; ") if each != "-"]


def test_varied_talk_is_read_in_full():
    known, lines = catalogue(), cases("varied_messages")
    assert {text: proposed(text, known) for text, _ in lines} == {
        text: labelled(inputs) for text, inputs in lines
    }


def test_talk_that_is_beyond_the_grammar_gives_blanks_and_nothing_wrong():
    known = catalogue()
    for text, inputs in cases("doubtful_messages"):
        for found in proposed(text, known):
            fits = [
                right
                for right in labelled(inputs)
                if all(said in (None, meant) for said, meant in zip(found, right, strict=True))
            ]
            assert fits or (inputs == "-" and found[0] is None), text


@pytest.mark.parametrize(
    "form",
    [
        "Apr ARA 50kt traded 112.50, {}",
        "Apr ARA 50kt traded 112.50 but it was {}",
        "The Apr ARA deal at 112.50 has been {}",
        "Apr ARA 50kt traded 112.50\nthat one got {}",
        "Trades that were {}:\nApr ARA 50kt traded 112.50",
    ],
)
def test_a_word_that_no_list_has_leaves_the_kind_blank_and_is_quoted(form):
    (made,) = read_message(form.format("frobnicated"))
    assert (made["kind"], made["market"]) == (None, "cif-ara-6000")
    assert any("“frobnicated”" in doubt for doubt in made["doubts"])


def test_a_mail_that_was_sent_on_another_day_asks_for_its_deals_date():
    for sent, earlier in (
        ("12 March 2024 09:10", True),
        ("Thursday, March 14, 2024 3:12 PM", True),
        ("Friday, March 15, 2024 3:12 PM", False),
        ("Fri, 15 Mar 2024 09:10:00 +0000", False),
    ):
        mail = f"From: Ben\nSent: {sent}\n\nWe sold 75kt May RB at 98."
        (deal,) = reader.read(mail, FRIDAY, catalogue(), {}).proposals
        assert deal.earlier == earlier, sent


def test_it_names_the_parties_and_the_time_and_stores_nothing():
    load_worked_day("sources")
    text = "[2:35 PM] desk: we sold 50kt Apr ARA to Utility A at 112.5"
    (deal,) = read_message(text, "--source", "trader c")
    assert (deal["seller"], deal["buyer"]) == ("Trader C", "Utility A")
    assert (deal["time"], deal["price"]) == ("14:35", "112.50")
    assert not Input.objects.exists()


@pytest.mark.parametrize(
    ("buyer", "form", "encoding"),
    [
        ("Énergie Côtière", "NFD", "utf-8"),
        ("Énergie Côtière", "NFC", "cp1252"),
        ("Węglarz Śląski", "NFC", "cp1250"),
        ("Северный Уголь", "NFC", "cp1251"),
        ("Северный Уголь", "NFD", "utf-16"),
    ],
)
def test_a_name_is_known_however_its_letters_were_saved(buyer, form, encoding):
    Company.objects.create(name=buyer, type="trader")
    text = f"{buyer} bought 50kt Apr ARA at 112.50"
    (deal,) = read_message(unicodedata.normalize(form, text).encode(encoding))
    assert (deal["kind"], deal["buyer"], deal["words"]) == ("deal", buyer, text)


def test_an_agencys_own_alias_is_understood():
    Series.objects.filter(code="cif-marmara-6000").update(aliases=["Bosphorus"])
    (bid,) = read_message("Bosphorus Apr 101 bid")
    assert bid["market"] == "cif-marmara-6000"


def test_a_period_with_no_year_is_the_next_one():
    found = read_message("ARA swap Q1 110 bid, Jan 111 bid, Dec 112 bid", day="2024-12-20")
    assert [each["delivery"] for each in found] == ["2025-Q1", "2025-01", "2024-12"]


def test_too_much_text_is_refused():
    with pytest.raises(CommandError, match="a part at a time"):
        read_message("Apr ARA 112 bid\n" * 4000)


WORDS = sorted({word for text, _ in CASES for word in text.split(" ")})


@settings(max_examples=150)
@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=3), max_size=14))
def test_any_jumble_is_read_and_a_cancelled_one_gives_nothing(words):
    reader.read(" ".join(words), FRIDAY, catalogue(), {})
    sentence = " ".join(word for word in words if word in WORDS and not set(word) & set(".?\n:"))
    assert not reader.read(f"{sentence} , cancelled", FRIDAY, catalogue(), {}).proposals


def test_a_deal_that_may_be_of_another_day_asks_for_its_date():
    for words, earlier in (
        ("traded 112.50 on the 12th", True),
        ("traded 112.50 on 12/3", True),
        ("traded 112.50 on Tues", True),
        ("traded 112.50 yest", True),
        ("traded 112.50 on Fri", False),
        ("traded 112.50 on 15/3", False),
        ("last done 112.50", True),
        ("traded 112.50 on the 15th", False),
    ):
        (deal,) = reader.read(f"Apr ARA 50kt {words}", FRIDAY, catalogue(), {}).proposals
        assert (deal.price, deal.earlier) == (Decimal("112.50"), earlier), words
