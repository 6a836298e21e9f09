from datetime import UTC, date, datetime

import pytest
import time_machine
from django.core.exceptions import ValidationError

from assessments.catalogue.models import Series, Version
from assessments.jobs import queue
from portal.accounts.entitlements import Access
from portal.models import Entitlement
from tests.portal.readers import (
    ARA,
    DAILY,
    RB,
    api,
    correct,
    issue,
    listed,
    mail_to,
    subscriber,
    web,
)
from tests.support import (
    actor,
    history,
    load_worked_day,
    market,
    publish_worked_day,
    rule,
    sign,
    submit,
)

pytestmark = pytest.mark.django_db
LISTS = ("series", "prices", "latest", "changes", "curves", "deals", "notices", "reports")
FILES = ("files/daily/2024-03-15.csv", "files/daily/2026-06-02.csv", "files/dictionary.csv")
PAGES = ("/prices/", "/prices/?q=a", "/deals/", "/notices/", "/curves/", "/calculator/")


def all_that_is_listed(user):
    """The text of every page, list and file that chooses its rows by the reader."""
    browser, client = web(user), api(user)
    replies = [browser.get(path) for path in (*PAGES, *(f"/{name}" for name in FILES))]
    replies += [client.get(f"/api/v1/{name}") for name in FILES]
    text = "".join(reply.getvalue().decode() for reply in replies)
    assert {reply.status_code for reply in replies} == {200}
    for route in LISTS:
        text += str(listed(client, route))
        text += client.get(f"/api/v1/{route}/?format=csv").getvalue().decode()
    return text


def answers_about(user, code):
    browser, client = web(user), api(user)
    replies = [
        browser.get(f"/prices/{code}/{end}") for end in ("", "history.csv", "history.xlsx")
    ] + [client.get(f"/api/v1/series/{code}/")]
    for route in ("prices", "latest", "changes", "explanations", "averages", "deals"):
        replies.append(client.get(f"/api/v1/{route}/", {"code": code}))
    return {reply.status_code for reply in replies}


@pytest.mark.parametrize(
    ("today", "sees"),
    [("2025-02-28", False), ("2025-03-01", True), ("2025-03-14", True), ("2025-03-15", False)],
)
def test_a_trial_runs_from_its_first_day_to_its_last(today, sees):
    user = subscriber(market=ARA, starts=date(2025, 3, 1), ends=date(2025, 3, 14), trial=True)
    assert Access(user, date.fromisoformat(today)).sees(market(ARA)) is sees


def test_a_key_stops_at_midnight_in_london_after_the_last_day():
    client = api(subscriber(market=ARA, ends=date(2025, 6, 30)))
    for minute, status in ((22 * 60 + 59, 200), (23 * 60, 403)):
        with time_machine.travel(
            datetime(2025, 6, 30, *divmod(minute, 60), tzinfo=UTC), tick=False
        ):
            assert client.get("/api/v1/prices/", {"code": ARA}).status_code == status


@pytest.mark.parametrize(
    ("terms", "seen"),
    [
        ({"market": ARA}, {ARA, f"{ARA}.avg-month"}),
        ({"group": "seaborne"}, {ARA, f"{ARA}.avg-month", RB}),
        ({"report": DAILY}, set()),
        ({"everything": True}, {ARA, f"{ARA}.avg-month", RB, "joint-ara", "prb-8800"}),
        ({}, set()),
    ],
)
def test_each_kind_of_entitlement_opens_its_own_series(terms, seen):
    access = Access(subscriber(**terms))
    codes = (ARA, f"{ARA}.avg-month", RB, "joint-ara", "prb-8800", "marker-ara")
    assert {code for code in codes if access.sees(market(code))} == seen


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"everything": True, "market_id": 1},
        {"everything": True, "trial": True},
        {"everything": True, "starts": date(2025, 1, 2), "ends": date(2025, 1, 1)},
    ],
)
def test_an_entitlement_that_makes_no_sense_is_refused(terms):
    with pytest.raises(ValidationError):
        Entitlement(**terms).clean()


def test_one_market_gives_that_market_and_no_other_anywhere():
    publish_worked_day()
    user = subscriber(market=ARA)
    correct(RB, "100.77")
    text = all_that_is_listed(user)
    assert "112.55" in text
    assert [each for each in ("100.14", "100.77", RB, "Richards Bay") if each in text] == []
    assert (answers_about(user, ARA), answers_about(user, RB)) == ({200}, {403})
    assert web(user).get(f"/prices/{ARA}/", {"compare": RB}).status_code == 400
    assert web(user).post(f"/prices/{RB}/follow/", {"do": "watch"}).status_code == 403
    assert RB in api(user).get("/api/v1/prices/", {"code": f"{ARA},{RB}"}).json()["detail"]
    assert mail_to(user) == []


def test_an_expired_subscription_gives_no_price_file_or_mail():
    user = subscriber(everything=True, ends=date(2023, 12, 31))
    publish_worked_day()
    issue()
    correct(ARA, "112.77")
    assert mail_to(user) == []
    text = "".join(web(user).get(path).text for path in PAGES)
    assert [each for each in ("112.55", "112.77", "100.14", DAILY) if each in text] == []
    paths = [*(f"/api/v1/{route}/" for route in LISTS), *(f"/api/v1/{name}" for name in FILES)]
    assert {api(user).get(path).status_code for path in paths} == {403}
    assert web(user).get(f"/{FILES[0]}").status_code == 403
    assert answers_about(user, ARA) == {403}


def test_a_report_is_opened_by_its_own_entitlement_alone():
    publish_worked_day()
    issue()
    queue.drain()
    path = f"/reports/{DAILY}/2024-03-15/"
    readers = {
        subscriber("reader", report=DAILY): 200,
        subscriber("other", report="us-daily"): 403,
        subscriber("prices", group="seaborne"): 403,
    }
    for user, status in readers.items():
        assert web(user).get(path).status_code == status
        for name in ("v1.pdf", "v1.csv", "v1.xlsx"):
            assert web(user).get(path + name).status_code == status
            assert api(user).get(f"/api/v1{path}{name}").status_code == status
        assert (path in web(user).get("/reports/").text) is (status == 200)
        assert len(listed(api(user), "reports")) == (status == 200)
    assert DAILY in api(user).get("/api/v1/reports/", {"code": DAILY}).json()["detail"]


def test_an_outside_series_is_hidden_until_it_is_licensed_even_inside_a_formula():
    history(("marker-ara", "2024-03-15", "113.37"))
    publish_worked_day()
    user = actor("subscriber").user

    def formula():
        [row] = listed(api(user), "explanations", code="joint-ara")
        return row["formula"] + web(user).get("/prices/joint-ara/").text

    assert "113.37" not in all_that_is_listed(user) + formula()
    assert answers_about(user, "marker-ara") == {403}
    Series.objects.filter(code="marker-ara").update(redistributable=True)
    assert "113.37" in all_that_is_listed(user)
    assert "113.37" in formula()
    assert answers_about(user, "marker-ara") == {200}


@pytest.mark.parametrize("role", ["subscriber", "sales"])
def test_a_signed_price_is_unseen_until_it_is_released(role):
    load_worked_day()
    rule("D11", accept=False)
    submit(ARA, RB)
    sign(ARA, RB)
    user = actor(role).user
    text = all_that_is_listed(user) + web(user).get(f"/prices/{ARA}/").text
    assert [each for each in ("112.55", "100.14", "113.25", "Trader B") if each in text] == []


def test_a_contributor_sees_no_price():
    publish_worked_day()
    user = actor("contributor", all_markets=True).user
    assert "112.55" not in all_that_is_listed(user)
    assert answers_about(user, ARA) == {403}


def test_a_market_that_is_not_yet_covered_is_unknown_to_subscribers():
    history((RB, "2024-03-15", "100.14"))
    Series.objects.filter(code=RB).update(covered=False)
    client = api()
    assert listed(client, "prices") == []
    assert RB not in client.get("/api/v1/files/dictionary.csv").text
    assert client.get(f"/api/v1/series/{RB}.avg-month/").status_code == 404
    assert len(listed(api("editor"), "prices")) == 1


def test_a_route_is_hidden_only_from_the_day_that_it_becomes_imported():
    route = market("ocean-usec-ara-cape")
    Version.objects.filter(pk=route.versions[-1].pk).update(valid_to=date(2026, 7, 31))
    later = Version.objects.get(pk=route.versions[-1].pk)
    later.pk, later.valid_from, later.valid_to, later.method = (
        None,
        date(2026, 8, 1),
        None,
        "outside",
    )
    later.save()
    reader = actor("subscriber").user
    assert Access(reader, date(2026, 7, 31)).sees(market(route.code))
    assert not Access(reader, date(2026, 8, 1)).sees(market(route.code))
