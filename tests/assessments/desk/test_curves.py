from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import pairwise

import pytest
from django.urls import reverse

from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Series, Version
from assessments.core.calendars import DAY, days
from assessments.core.errors import Refusal
from assessments.desk import choices, fits, publishing
from assessments.desk.models import CurveFit
from assessments.governance.replay import Verifier
from assessments.ledger import prices
from assessments.ledger.models import Release
from assessments.ledger.shelf import LedgerShelf
from portal.demo.simulation import fair_price
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    day,
    draft,
    history,
    load,
    load_worked_day,
    market,
    price,
    publish,
    settle,
    sign,
    submit,
    value,
)

ARA, BALTIC, CURVE = "cif-ara-6000", "fob-baltic-6000", "curve-baltic"
MONDAY = date(2024, 3, 18)


@pytest.fixture(autouse=True)
def _only_curves(db):
    Series.objects.filter(kind="derived").update(covered=False)


def strip(code, when, level):
    history(*((code, when, level, each.period) for each in market(code).contracts(day(when))))


def anchor(when, swap, spot):
    strip("swap-ara", when, swap), history((ARA, when, spot))


def correlated_past():
    """Thirty Fridays up to the 8th, with the Baltic always 20 under ARA."""
    fridays = [FRIDAY - DAY * 7 * back for back in range(1, 31)]
    history(
        *(
            (code, when, 100 + n - gap)
            for n, when in enumerate(fridays)
            for code, gap in ((ARA, 0), (BALTIC, 20))
        )
    )


def point(when=FRIDAY, period="2024-04", code=CURVE):
    return value(code, when, period), price(code, when, period).method


def choose(contract, figure, by="reporter"):
    where = {"market": market(CURVE), "day": FRIDAY, "token": None, "now": NOW}
    choices.choose(
        actor=actor(by), **where, contract=contract, value=Decimal(figure), note="Offer is stale"
    )


def test_a_curve_from_signed_prices_publishes_as_derived_with_sixty_months_and_five_quarters():
    levels = (103, 101, 102, 103, 104, 105, 106, 107)
    contracts = market("swap-ara").contracts(FRIDAY)
    history(
        *(
            ("swap-ara", FRIDAY, level, each.period)
            for each, level in zip(contracts, levels, strict=True)
        )
    )
    assert publish().release.kind == Release.Kind.DERIVED
    points = prices.latest([market("curve-ara")])[market("curve-ara").id]
    assert [each.row.period for each in points[::59]] == ["2024-04", "2029-03"]
    assert [(each.row.period, str(each.row.value)) for each in points[60:]] == [
        ("2024-Q2", "101.00"),
        ("2024-Q3", "102.00"),
        ("2024-Q4", "103.00"),
        ("2025-Q1", "104.00"),
        ("2025-Q2", "105.33"),
    ]
    assert point(period="2024-05", code="curve-ara") == ("100.00", "shaped")
    assert point(period="2028-01", code="curve-ara") == ("107.00", "extrapolated")


def test_a_missing_anchor_gives_a_named_cause_and_no_curve():
    history((BALTIC, FRIDAY, 80))
    assert str(publish().held[CURVE]) == "swap-ara is due on 2024-03-15 and not yet published"
    assert price(CURVE, period="2024-04") is None


def test_a_correlated_curve_is_its_anchor_plus_the_mean_spread_of_28_days():
    correlated_past(), anchor(FRIDAY, 110, 100), history((BALTIC, FRIDAY, 82)), publish()
    # The spreads are −20 on three Fridays and −18 today.
    assert point() == ("90.50", "spread")
    assert CurveFit.objects.get(version__series__code=CURVE).observations == 31


def test_the_change_method_adds_the_anchors_move_to_its_own_last_value():
    Version.objects.filter(series__code=CURVE).update(settings={"correlated": "change"})
    correlated_past(), anchor(FRIDAY, 110, 100), history((BALTIC, FRIDAY, 82)), publish()
    anchor(MONDAY, "112.25", 90), publish(MONDAY)
    assert point(MONDAY) == ("92.75", "change")


def test_with_no_fit_a_first_curve_scales_the_anchor_then_follows_a_calculated_daily_spot():
    anchor(FRIDAY, 110, 100), history((BALTIC, FRIDAY, 80)), publish()
    assert point() == ("88.00", "rate-of-change")
    assert "only 1 shared dates" in CurveFit.objects.get(version__series__code=CURVE).cause
    anchor(MONDAY, 500, 105), publish(MONDAY)
    assert point(MONDAY) == ("92.40", "rate-of-change")


def test_the_fallback_does_not_drift_and_a_new_month_starts_from_the_one_before():
    anchor(FRIDAY, "110.07", 100), history((BALTIC, FRIDAY, 80)), publish()
    start = value(CURVE, period="2029-03")
    following = market(ARA).due_between(MONDAY, date(2024, 4, 4))
    for number, when in enumerate(following[:-1], 1):
        anchor(when, 110, f"{100 + number * 0.37:.2f}")
        if market(BALTIC).is_due(when):
            history((BALTIC, when, f"{(100 + number * 0.37) * 0.8:.2f}"))
        publish(when)
    history((BALTIC, following[-1], 80)), anchor(following[-1], 110, 100), publish(following[-1])
    assert (
        value(CURVE, following[-1], "2029-03")
        == value(CURVE, following[-1], "2029-04")
        == start
        == "88.06"
    )


def test_a_roll_of_the_spot_strip_is_not_a_move():
    def flat(code, when):
        contracts = market(code).contracts(day(when))
        history(
            *(
                (code, when, {"2024-Q2": 14, "2024-Q3": 16}.get(each.period, 15), each.period)
                for each in contracts
            )
        )

    for when in market("curve-prb").due_between(date(2024, 3, 22), date(2024, 4, 8)):
        for code in ("otc-prb-8800", "prb-8800"):
            if market(code).is_due(when):
                flat(code, when)
        publish(when)
        assert point(when, "2024-08", "curve-prb") == ("16.00", "rate-of-change")


def test_a_us_curve_does_not_wait_for_that_days_us_prices():
    strip("ilb-mine-11500", "2024-03-08", 50), publish()
    assert point(code="curve-ilb") == ("50.00", "shaped")


def test_a_change_of_method_is_said_and_the_desk_warns_of_the_crossing(client):
    Version.objects.filter(series__code=CURVE).update(settings={"refit_days": "1"})
    correlated_past(), anchor(FRIDAY, 110, 100), history((BALTIC, FRIDAY, 80)), publish()
    later = date(2024, 3, 22)
    anchor(later, 110, 100), history((BALTIC, later, 160)), publish(later)
    said = price(CURVE, later, "2024-04").explanation["text"]
    assert said.startswith("The method changed from spread to rate-of-change, since r² is 0.")
    assert said.endswith("The largest move in a month is +90.00.")
    warnings = [
        item.text
        for item in fits.curve_warnings(actor("editor").user, datetime(2024, 3, 25, 9, tzinfo=UTC))
    ]
    assert warnings == ["curve-baltic: r² fell below 0.95 on 22 Mar"]
    client.force_login(actor("editor").user)
    assert "The method changed" in client.get(reverse("desk:curve", args=[CURVE, later])).text
    assert "rate-of-change" in client.get(reverse("desk:curves")).text


def test_the_desk_warns_in_the_hour_before_20_00_london():
    assert fits.late_curves(datetime(2024, 7, 1, 17, 59, tzinfo=UTC)) == []
    assert len(fits.late_curves(datetime(2024, 7, 1, 18, tzinfo=UTC))) == 12


def test_a_curve_with_its_own_quotes_and_trades_is_signed_as_a_whole():
    load_worked_day("sources"), anchor(FRIDAY, 110, 100), history((BALTIC, FRIDAY, 80))
    load(
        "quotes",
        """quoted_at,source,side,price,delivery
        2024-03-15 16:00,Trader A,bid,90,2024-04
        2024-03-15 16:00,Trader B,offer,92,2024-04
        2024-03-15 16:00,Trader A,bid,80,2024-Q3
        2024-03-15 16:00,Trader B,offer,90,2024-Q3
        2024-03-15 16:31,Trader C,bid,91.90,2024-04""",
        code=CURVE,
    )
    load(
        "deals",
        """traded_at,source,price,volume,delivery,kind
        2024-03-15 10:00,Trader A,91.50,5000,2024-04,swap
        2024-03-15 10:00,Trader A,87,5000,2024-05,swap
        2024-03-15 11:00,Trader B,89,5000,2024-05,swap""",
        code=CURVE,
    )
    assert "needs signing" in str(publish().held[CURVE])
    assert choices.wide_markets(draft(CURVE)) == [("2024-Q3", "80.00", "90.00")]

    for contract, figure in (("2024-04", 91), ("2024-Q3", 91)):
        with pytest.raises(Refusal):
            choose(contract, figure)
    choose("2024-Q3", 82), settle(CURVE)
    assert [
        point(period=each) for each in ("2024-04", "2024-05", "2024-06", "2024-08", "2024-Q2")
    ] == [
        ("91.00", "quoted"),
        ("89.00", "traded"),
        ("88.00", "rate-of-change"),
        ("82.00", "quoted"),
        ("89.33", "rate-of-change"),
    ]
    assert price(CURVE, period="2024-04").release.kind == Release.Kind.ASSESSED
    assert list(Verifier().everything()) == []


def test_a_daily_spot_is_taken_as_published_and_not_moved_with_its_anchor():
    """Puerto Bolivar is daily before 2024, and 4 July is a holiday only in the US."""
    history(("fob-bolivar", "2023-06-30", 80))
    anchor("2023-07-03", 110, 100), publish("2023-07-03")
    history(("fob-bolivar", "2023-07-03", 84))
    anchor("2023-07-04", 110, 120), publish("2023-07-04")
    # 110 × 80 / 100, then that × 84 / 80
    assert [value("curve-bolivar", when, "2023-08") for when in ("2023-07-03", "2023-07-04")] == [
        "88.00",
        "92.40",
    ]


def test_a_us_curve_takes_the_last_whole_strip_while_a_later_one_is_still_coming_out():
    strip("ilb-mine-11500", "2024-03-08", 50)
    history(("ilb-mine-11500", FRIDAY, 60, "2024-Q2")), publish(MONDAY)
    assert point(MONDAY, "2025-06", "curve-ilb") == ("50.00", "shaped")


def test_one_contract_not_assessed_on_a_friday_does_not_stop_a_curve_for_the_week():
    otc = "otc-prb-8800"
    strip(otc, "2024-03-14", 14), strip("prb-8800", FRIDAY, 15), strip(otc, MONDAY, 14)
    history((otc, FRIDAY, 14, "2024-04"))
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(otc), day=FRIDAY, reason="No answers", now=NOW
    )
    publish(MONDAY)
    assert point(MONDAY, code="curve-prb") == ("15.00", "rate-of-change")


def test_a_new_pairing_carries_on_from_the_last_curve():
    tuesday, rb = MONDAY + DAY, "fob-rb-6000"
    anchor(FRIDAY, 110, 100), history((BALTIC, FRIDAY, 80)), publish()
    anchor(MONDAY, 110, 100), publish(MONDAY)
    old = Version.objects.get(series__code=CURVE)
    Version.objects.filter(pk=old.pk).update(valid_to=MONDAY)
    old.pk, old.valid_from = None, tuesday
    old.inputs = {"spot": BALTIC, "anchor": "curve-rb", "anchor-spot": rb}
    old.save()
    history((rb, FRIDAY, 100), (rb, MONDAY, 110), (rb, tuesday, 110))
    strip("swap-rb", tuesday, 100), publish(tuesday)
    # Neither spot price has moved since Monday's curve.
    assert value(CURVE, tuesday, "2024-04") == value(CURVE, MONDAY, "2024-04") == "88.00"


def test_reading_an_old_base_day_does_not_fetch_every_day_since():
    history(*((ARA, when, 100) for when in ("2020-03-13", "2022-03-15", FRIDAY)))
    shelf, fetched = LedgerShelf(catalogue()), []
    slots = shelf.slots
    shelf.slots = lambda spans: fetched.extend(found := list(slots(spans))) or found
    book = shelf.book()
    for when in (FRIDAY, day("2020-03-13"), FRIDAY):
        assert [each.date for each in book.before(ARA, when)] == [when]
    assert len(fetched) == 2


def test_nobody_signs_a_curve_in_which_they_chose_a_value_and_the_choice_is_published():
    load_worked_day("sources"), anchor(FRIDAY, 110, 100), history((BALTIC, FRIDAY, 80))
    contracts = {"2024-04": "editor", "2024-05": "reporter"}
    rows = (
        f"2024-03-15 16:00,Trader A,{side},{each}"
        for each in contracts
        for side in ("bid,80", "offer,90")
    )
    load("quotes", "\n".join(["quoted_at,source,side,price,delivery", *rows]), code=CURVE)
    publish()
    for contract, by in contracts.items():
        choose(contract, 82, by)
    submit(CURVE)
    assert not sign(CURVE).done
    sign(CURVE, by="manager"), publish()
    assert price(CURVE, period="2024-04").explanation["text"] == (
        "Set by judgement, between a wide bid and offer: Apr 2024, May 2024."
    )


def test_a_simulated_year_runs_day_by_day_through_rolls_and_holidays_with_no_gap():
    """A shaped curve, one whose spot is on the other calendar, and one on two US strips."""
    curves = ("curve-ara", "curve-bolivar", "curve-prb")
    Series.objects.filter(kind="curve").exclude(code__in=curves).update(covered=False)
    first, last = date(2023, 7, 3), date(2024, 7, 5)
    sources = [
        market(code) for code in ("swap-ara", ARA, "fob-bolivar", "otc-prb-8800", "prb-8800")
    ]
    history(
        *(
            (each.code, when, f"{fair_price(each, when, contract.period):.2f}", contract.period)
            for each in sources
            for when in each.due_between(first - DAY * 14, last)
            for contract in each.contracts(when)
        )
    )
    for when in days(first, last):
        assert not publish(when).held
    labels = set()
    for code in curves:
        rows = prices.rows(prices.in_force([catalogue()[code]]))
        due = market(code).due_between(first, last)
        assert len(rows) == 65 * len(due)
        labels |= {row.method for row in rows}
        far = [row.value for row in rows if row.period == "2025-06"]
        assert max(abs(b / a - 1) for a, b in pairwise(far)) < 0.08
    assert {"shaped", "interpolated", "extrapolated", "spread", "rate-of-change"} <= labels
    fitted = CurveFit.objects.filter(version__series__code="curve-bolivar").values_list(
        "date", flat=True
    )
    assert max((b - a).days for a, b in pairwise(fitted)) <= 14
