import pytest

from assessments.catalogue.models import Series
from portal.models import Alert
from tests.portal.readers import ARA, mail_to, subscriber, web
from tests.support import NOW, history, market

pytestmark = pytest.mark.django_db


@pytest.fixture
def user():
    Series.objects.filter(code="fx-eurusd").update(redistributable=True)
    return subscriber(everything=True)


def set_alert(user, level, code=ARA, **view):
    sent = {"do": "alert", "side": "above", "level": level, **view}
    response = web(user).post(f"/prices/{code}/follow/", sent)
    Alert.objects.update(created_at=NOW)
    return response.status_code


def told(user):
    return [each.body.split("\n")[0].removeprefix(market(ARA).name) for each in mail_to(user)]


def test_an_alert_set_in_euros_fires_in_euros(user):
    history(("fx-eurusd", "2024-03-14", "1.25"))
    set_alert(user, "100", unit="€/t")
    history((ARA, "2024-03-14", "112.00"))
    assert told(user) == []
    history((ARA, "2024-03-15", "125.00"))
    assert told(user) == [" is 100.00 €/t for 2024-03-15. It was published as 125.00 $/t."]
    assert "100 €/t" in mail_to(user)[0].subject


def test_a_rate_that_comes_after_the_price_can_fire_it(user):
    set_alert(user, "100", unit="€/t")
    history((ARA, "2024-03-15", "125.00"))
    assert told(user) == []
    history(("fx-eurusd", "2024-03-15", "1.25"))
    assert len(told(user)) == 1


def test_an_alert_follows_the_contract_that_it_was_set_on(user):
    set_alert(user, "110", "swap-ara", period="2025")
    history(
        ("swap-ara", "2024-03-14", "120.00", "2024-04"), ("swap-ara", "2024-03-14", "99", "2025")
    )
    assert told(user) == []
    history(("swap-ara", "2024-03-15", "110.00", "2025"))
    assert told(user) == ["cif ARA swap 2025 is 110.00 $/t for 2024-03-15."]


def test_an_alert_in_another_currency_needs_the_rate_when_set_and_when_fired(user):
    assert set_alert(subscriber("narrow", market=ARA), "1", unit="€/t") == 403
    assert set_alert(user, "1", unit="nonsense") == 400
    set_alert(user, "1", unit="€/t")
    user.membership.organisation.entitlements.update(everything=False, market=market(ARA).series)
    history(("fx-eurusd", "2024-03-15", "1.25"), (ARA, "2024-03-15", "125.00"))
    assert told(user) == []
