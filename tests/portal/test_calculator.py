from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from assessments.catalogue.models import Agency, Series
from assessments.core.errors import Forbidden, Refusal
from assessments.desk import publishing
from assessments.jobs import queue
from assessments.ledger.prices import Horizon
from portal import calculator, conversions
from portal.accounts.entitlements import Access
from portal.models import Calculation, Entitlement
from tests.portal.readers import ARA, LATER, RB, correct, mail_to, subscriber, web
from tests.support import FRIDAY, NOW, actor, history, market, pdf_text

pytestmark = pytest.mark.django_db
# They sum to 551.13, so the mean is 110.226.
WEEK = [
    (ARA, f"2024-03-{day}", value)
    for day, value in zip(
        range(11, 16), ("110.00", "110.10", "110.25", "110.33", "110.45"), strict=True
    )
]
FORM = f"/calculator/?code={ARA}&first=2024-03-11&last=2024-03-15&premium=-1.5&heat=5850&tonnage=75000.5"


def terms(code=ARA, first=date(2024, 3, 11), last=FRIDAY, premium="0", tonnage="1", heat=None):
    return calculator.Terms(
        code, first, last, Decimal(premium), Decimal(tonnage), heat and Decimal(heat)
    )


def settle(**given):
    return calculator.settle(Access(actor("subscriber").user), terms(**given), NOW)


def test_a_cargo_settles_on_the_rounded_index_with_premium_and_heat():
    history(*WEEK, (ARA, "2024-03-08", "50.00"), (ARA, "2024-03-18", "50.00"))
    result = settle(premium="-1.5", heat="5850", tonnage="75000.5")
    # (110.23 - 1.50) × 5,850 / 6,000 = 106.01175, and 106.01 × 75,000.5 = 7,950,803.005.
    figures = (result.index, result.price, result.amount)
    assert tuple(map(str, figures)) == ("110.23", "106.01", "7950803.01")
    assert [str(each.value) for each in result.observations] == [value for *_, value in WEEK]
    assert not result.provisional


def test_it_is_provisional_until_each_due_day_has_a_price_or_is_declared_not_assessed():
    history(*WEEK[:4])
    assert (settle().provisional, settle().awaited) == (True, [FRIDAY])
    assert "Provisional" in web().get(FORM).text
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(ARA), day=FRIDAY, reason="No market", now=NOW
    )
    assert (settle().provisional, settle().index) == (False, Decimal("110.17"))


@pytest.mark.parametrize(("zone", "is_running"), [("America/Denver", True), ("Europe/Rome", False)])
def test_an_outside_series_period_runs_to_the_end_of_the_agencys_day(zone, is_running):
    Agency.objects.update(zone=zone)
    Series.objects.filter(code=ARA).update(kind="outside", redistributable=True)
    history(*WEEK)
    night = datetime(2024, 3, 16, 1, tzinfo=UTC)
    settled = calculator.settle(Access(actor("subscriber").user), terms(), night)
    assert settled.provisional == is_running


def test_a_withdrawn_price_is_left_out_and_never_taken_for_zero():
    history(*WEEK)
    correct(ARA, None)
    assert (settle().provisional, settle().index) == (False, Decimal("110.17"))


def test_a_strip_settles_on_its_first_contract():
    history(
        ("swap-ara", "2024-03-15", "111.00", "2024-04"), ("swap-ara", "2024-03-15", "90.00", "2025")
    )
    assert settle(code="swap-ara", first=FRIDAY).price == Decimal("111.00")


def test_a_joint_index_takes_the_heat_value_of_its_market():
    history(("joint-ara", "2024-03-15", "120.00"))
    assert settle(code="joint-ara", heat="5500").price == Decimal("110.00")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"first": date(2024, 3, 16)}, "ends after it starts"),
        ({"first": date(2020, 1, 1)}, "two years"),
        ({"code": RB}, "has no price"),
        ({"code": "curve-ara"}, "cannot be settled"),
        ({"premium": "-110.23"}, "above zero"),
        ({"code": "fob-bolivar", "first": date(2023, 12, 1), "heat": "6000"}, "changed its"),
    ],
)
def test_terms_that_cannot_be_settled_are_refused(given, cause):
    history(*WEEK, ("fob-bolivar", "2024-03-15", "90.00"))
    with pytest.raises(Refusal, match=cause):
        settle(**given)


def test_it_needs_an_entitlement_to_the_index():
    history(*WEEK)
    user = subscriber(market=RB)
    with pytest.raises(Forbidden):
        calculator.settle(Access(user), terms(), NOW)
    assert "110.23" not in web(user).get(FORM).text


def test_a_saved_calculation_is_its_owners_page_and_pdf_while_they_are_entitled():
    history(*WEEK)
    browser = web(subscriber(market=ARA))
    path = browser.post(FORM, {"name": "MV Petrel"}).url
    pdf = f"{path.rstrip('/')}.pdf"
    assert browser.get(pdf).status_code == 404
    queue.drain()
    for text in (browser.get(path).text, pdf_text(browser.get(pdf).getvalue())):
        for expected in ("MV Petrel", "106.01", "7,950,803.01", *(value for *_, value in WEEK)):
            assert expected in text
        assert "(110.23 − 1.5 discount)" in text
        assert "provisional" not in text.lower()
    assert [web().get(each).status_code for each in (path, pdf)] == [404, 404]
    Entitlement.objects.update(ends=FRIDAY)
    assert [browser.get(each).status_code for each in (path, pdf)] == [403, 403]


def test_a_provisional_pdf_says_so():
    history(*WEEK[:4])
    web().post(FORM)
    queue.drain()
    assert "PROVISIONAL" in pdf_text(Calculation.objects.get().pdf.read())


def test_a_correction_is_told_once_to_those_whose_calculation_used_the_old_price():
    history(*WEEK)
    touched, earlier, afterwards = (subscriber(name, market=ARA) for name in "abc")
    # Saved while the correction was being released: later by the clock, but on the old price.
    saved = calculator.save(
        access=Access(touched), terms=terms(), name="", now=LATER.replace(second=1)
    )
    calculator.save(access=Access(earlier), terms=terms(last=date(2024, 3, 14)), name="", now=NOW)
    correct(ARA, "111.45")
    calculator.save(access=Access(afterwards), terms=terms(), name="", now=LATER)
    told = [
        sum("saved calculation" in each.subject for each in mail_to(user))
        for user in (touched, earlier, afterwards, touched)
    ]
    assert told == [1, 0, 0, 1]
    page = web(touched).get(f"/calculator/{saved.pk}/").text
    assert all(each in page for each in ("A correction has touched", "110.23", "110.43"))


def converted(code, value, unit, day=FRIDAY):
    found = conversions.convert(market(code), [(day, Decimal(value))], unit, Horizon.at(None))
    return [str(each) for _, each in found]


@pytest.mark.parametrize(
    ("code", "value", "unit", "expected"),
    [
        # A short ton is 0.90718474 t. 6,000 kcal/kg is 10,800 Btu/lb, so 23.81 mmBtu a tonne.
        (ARA, "100.00", "$/st", "90.72"),
        (ARA, "100.00", "$/mmBtu", "4.20"),
        ("prb-8800", "14.08", "$/t", "15.52"),
        ("prb-8800", "14.08", "$/mmBtu", "0.80"),
        (ARA, "100.00", "€/t", "80.00"),
        (ARA, "100.00", "CNY/t", "720.00"),
        ("coking-china-domestic", "1800.00", "€/t", "200.00"),
    ],
)
def test_a_price_is_restated_in_another_unit_or_currency(code, value, unit, expected):
    Series.objects.filter(code__startswith="fx-").update(redistributable=True)
    history(("fx-eurusd", "2024-03-14", "1.25"), ("fx-eurusd", "2024-03-18", "2"))
    history(("fx-usdcny", "2024-03-15", "7.2"))
    assert converted(code, value, unit) == [expected]


def test_a_currency_needs_a_licensed_and_recent_rate():
    history(("fx-eurusd", "2024-03-01", "1.25"))
    with pytest.raises(Refusal, match="cannot be shown in €/t"):
        converted(ARA, "100.00", "€/t")
    Series.objects.filter(code="fx-eurusd").update(redistributable=True)
    assert converted(ARA, "100.00", "€/t") == []
