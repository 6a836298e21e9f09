"""Hampton Roads and a curve are signed with the prices that they rest on."""

import pytest
from django.urls import reverse

from assessments.catalogue.models import Series
from assessments.core.calendars import DAY
from assessments.desk import board, publishing
from assessments.desk.models import Assessment, CurveFit
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    command,
    draft,
    history,
    load,
    load_worked_day,
    market,
    review,
    sign,
    submit,
    value,
)

ARA, OCEAN, ROADS, CURVE = "cif-ara-6000", "ocean-usec-ara-cape", "fob-hr-6000", "curve-baltic"
BENEATH = (ARA, OCEAN, "fob-baltic-6000")


def answer(code, price, source="Trader A"):
    load("surveys", f"market,given_at,source,price\n{code},2024-03-15 16:00,{source},{price}")


@pytest.fixture(autouse=True)
def _friday(db):
    Series.objects.filter(kind="derived").update(covered=False)
    load_worked_day("sources")
    week = [FRIDAY - DAY * back for back in range(1, 5)]
    history(
        *((code, when, price) for when in week for code, price in ((ARA, 100), (OCEAN, 10))),
        *(("swap-ara", FRIDAY, 110, each.period) for each in market("swap-ara").contracts(FRIDAY)),
        ("capp-csx-12000", FRIDAY, 70, "2024-Q2"),
        ("capp-csx-12500", FRIDAY, 75, "2024-Q2"),
        ("rail-capp-east-coast.csx", "2024-02-29", 27),
    )
    answer(ARA, 105), answer(OCEAN, 10), answer("fob-baltic-6000", 84)
    load(
        "quotes",
        """quoted_at,source,side,price,delivery
        2024-03-15 16:00,Trader A,bid,90,2024-04
        2024-03-15 16:00,Trader B,offer,92,2024-04""",
        code=CURVE,
    )


def publish():
    return publishing.publish(actor=actor("editor"), day=FRIDAY, now=NOW)


def test_one_submission_one_signing_and_one_publication_do_for_all(client):
    client.force_login(actor("reporter").user)
    client.post(reverse("desk:act", args=[FRIDAY]), {"do": "submit-all"})
    assert not CurveFit.objects.filter(observations__gt=0).exists()
    review(ARA)
    assert len(sign(*BENEATH, ROADS, CURVE).done) == 5
    assert publish().held == []
    # Netback 101 - 10 = 91. Netforward (70 + 27 - 1.4 x 5) x 1.10231 = 99.2079.
    assert value(ROADS) == "95.10"
    # April is its own midpoint, and May is 110 x 84 / 105.
    assert [value(CURVE, period=each) for each in ("2024-04", "2024-05")] == ["91.00", "88.00"]
    command("verify", "--coherence")


def test_the_signature_lapses_when_a_price_beneath_it_changes_even_if_it_does_not():
    submit(*BENEATH, ROADS), review(ARA), sign(*BENEATH, ROADS)
    # ARA becomes 105.01, which leaves Hampton Roads at 95.10.
    answer(ARA, "105.02", "Trader B")
    (line,) = board.lines(FRIDAY, [market(ROADS)], NOW)
    assert (line.state, str(line.value)) == ("submitted", "95.10")
    assert "signature is void" in draft(ROADS).row.setback
    submit(ARA), sign(ARA), publish()
    assert (value(ARA), value(ROADS)) == ("105.01", None)


def test_it_is_never_released_before_the_prices_that_it_rests_on():
    submit(*BENEATH, ROADS, CURVE), sign(OCEAN, "fob-baltic-6000", ROADS, CURVE)
    assert f"{ROADS} waits for {ARA}, which it rests on." in publish().held
    assert value(ROADS) is value(CURVE, period="2024-04") is None
    assert Assessment.objects.filter(state="signed").count() == 2
    review(ARA), sign(ARA), publish()
    assert value(ROADS) == "95.10"


def test_the_review_page_asks_again_for_a_signature_that_has_lapsed(client):
    submit(*BENEATH, ROADS), review(ARA), sign(*BENEATH, ROADS)
    answer(ARA, "105.02", "Trader B")
    client.force_login(actor("editor").user)
    page = client.get(reverse("desk:review", args=[FRIDAY])).text
    assert "Sign fob Hampton Roads 6,000 NAR" in page and "signature is void" in page
    assert "2 markets signed" in page
