"""What proxies, HTTP libraries and slips of the hand really send."""

import json
from contextlib import closing
from datetime import timedelta
from http.client import HTTPConnection
from urllib.parse import urlsplit

import icalendar
import pytest
import time_machine
from django.core.handlers.wsgi import WSGIRequest
from django.test import RequestFactory

from assessments.catalogue.models import Agency, Series
from assessments.intake.models import Input
from portal import wsgi
from portal.accounts.entitlements import Access
from portal.limits import client_address
from tests import support
from tests.operations.stage import QUICK, Visitor
from tests.portal import readers
from tests.portal.readers import ARA, RB
from tests.support import NOW, PASSWORD

DEAL = {
    "reference": "A1",
    "market": ARA,
    "traded_at": "2024-03-15 10:00",
    "price": "112.00",
    "volume": "50000",
    "delivery": "2024-04",
}


@pytest.mark.parametrize(
    ("forwarded", "address"),
    [
        ("192.0.2.1:51234", "192.0.2.1"),
        ("198.51.100.7, 192.0.2.1:51234", "192.0.2.1"),
        ("[2001:db8::1]:443", "2001:db8::1"),
        ("2001:db8::1", "2001:db8::1"),
        ("198.51.100.7, unknown", "127.0.0.1"),
    ],
)
def test_a_proxy_may_add_a_port_or_know_no_address(settings, forwarded, address):
    settings.PROXIES = 1
    assert client_address(RequestFactory().get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address


def test_a_lockout_follows_the_address_and_ends_on_time_however_often_it_is_tried(
    client, db, settings
):
    settings.PROXIES = 1
    support.actor("subscriber")

    def log_in(minute, password):
        with time_machine.travel(NOW + timedelta(minutes=minute)):
            fields = {"username": "subscriber", "password": password}
            proxy = {"X-Forwarded-For": f"192.0.2.1:{50000 + minute}"}
            return client.post("/login/", fields, headers=proxy).status_code

    assert [log_in(minute, "wrong") for minute in range(5)] == [200, 200, 200, 200, 429]
    assert [log_in(10, PASSWORD), log_in(18, "wrong"), log_in(20, PASSWORD)] == [429, 429, 302]


@pytest.mark.parametrize(
    "fields",
    [
        {"do": "new-key", "name": "a\0b"},
        {"do": "new-key", "name": ["a\0b", "c"]},
        {"do": "revoke", "id": "9" * 5000},
    ],
)
def test_a_null_or_an_endless_number_in_a_multipart_form_is_refused(db, fields):
    assert readers.web().post("/account/", fields).status_code == 400


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/admin/governance/review/add/?market=NaN", 200),
        ("/admin/catalogue/version/add/?series=NaN", 200),
        (f"/admin/ledger/price/?date__year={'9' * 30}", 302),
        ("/admin/catalogue/holiday/?date__year=9999", 302),
        (f"/admin/catalogue/holiday/?date__year=2024&date__month={'9' * 30}", 302),
        ("/admin/catalogue/holiday/?date__year=2024&date__month=3", 200),
        ("/admin/intake/deal/export/?market=NaN", 400),
        ("/admin/editions/1900-01-01/", 200),
        ("/admin/editions/2099-12-31/", 200),
        ("/admin/editions/2100-01-01/", 404),
        ("/admin/curves/curve-ara/1900-01-01/", 200),
        ("/admin/curves/curve-ara/2099-12-31/", 200),
        pytest.param(f"/admin/ledger/price/{'9' * 5000}/change/", 400, id="endless id"),
    ],
)
def test_an_odd_address_is_answered(db, path, status):
    assert readers.web("manager").get(path).status_code == status


@pytest.mark.parametrize("page", ["governance/review", "catalogue/conflict"])
def test_a_form_sent_a_code_for_an_id_is_drawn_again(db, page):
    manager, chosen = readers.web("manager"), support.market(ARA).id
    reply = manager.post(f"/admin/{page}/add/", {"market": ARA})
    assert "valid choice" in reply.context["adminform"].form.errors["market"][0]
    assert (
        f'value="{chosen}" selected'
        in manager.post(reply.request["PATH_INFO"], {"market": chosen}).text
    )


@pytest.mark.parametrize(
    ("kind", "status"),
    [
        ("application/x-www-form-urlencoded; charset=ISO-8859-1", 415),
        ("application/x-www-form-urlencoded; charset=UTF-8", 200),
        ("text/plain; charset=ISO-8859-1", 200),
    ],
)
def test_a_charset_that_cannot_be_read_is_refused(client, db, kind, status):
    assert client.generic("POST", "/login/?next=/", b"username=a", kind).status_code == status


def test_a_line_break_in_the_agencys_name_leaves_the_calendar_whole(client, db):
    Agency.objects.update(name="Black\r\nRock")
    feed = icalendar.Calendar.from_ical(client.get("/calendar.ics").content)
    assert feed["x-wr-calname"] == "Black Rock publication schedule"


def test_a_market_not_yet_covered_is_answered_as_one_that_does_not_exist(db):
    support.load_worked_day("sources")
    Series.objects.filter(code=RB).update(covered=False)
    api, web = readers.api(), readers.web()
    sender = readers.api(readers.contributor("back-office", "Utility A"))

    def replies(code):
        for reply in (
            api.get(f"/api/v1/prices/?code={code}"),
            api.get(f"/api/v1/series/{code}/"),
            web.get(f"/prices/{code}/"),
            web.get(f"/prices/{code}/proof.json"),
            web.get(f"/curves/?code={code}"),
            web.post("/complaints/", {"code": code, "text": "Too low."}),
            sender.post(
                "/api/v1/submissions/", {"deals": [DEAL | {"market": code}]}, "application/json"
            ),
        ):
            assert code == RB or RB not in reply.text
            yield reply.status_code

    assert list(replies(RB)) == list(replies("fob-rb-6001"))


def test_a_contributor_cannot_learn_which_companies_the_desk_knows(db):
    support.load_worked_day("sources")
    sender = readers.api(readers.contributor("back-office", "Utility A"))

    def send(**fields):
        return sender.post("/api/v1/submissions/", {"deals": [DEAL | fields]}, "application/json")

    known, unknown = (send(source=name) for name in ("Producer B", "Producer Z"))
    assert known.status_code == 400
    assert known.text.replace("Producer B", "Producer Z") == unknown.text
    for name in ("Producer B", "Producer Z"):
        assert send(reference=name, buyer="Utility A", seller=name).status_code == 200
    stranger = Input.objects.get(reference__endswith="Producer Z")
    assert (stranger.seller, stranger.note) == (None, "The seller was given as Producer Z.")


def test_the_real_server_reads_chunks_and_gives_a_next_that_it_will_take(installation):
    support.load_worked_day("sources")
    support.history((ARA, "2024-03-13", 110), (ARA, "2024-03-14", 111))
    sender = readers.key_of(readers.contributor("back-office", "Utility A"))
    reader = readers.key_of("subscriber")
    codes = [market.code for market in Access(support.actor("subscriber").user).markets]
    with installation.serve("--only", "web", **QUICK) as server:
        site = Visitor(server)
        site.headers.update(
            {"Authorization": f"Bearer {sender}", "Content-Type": "application/json"}
        )
        body = json.dumps({"deals": [DEAL]}).encode()
        stored = site.post("/api/v1/submissions/", data=iter([body[:20], body[20:]]))
        assert stored.json()["results"][0]["price"] == "112.00"
        assert site.post("/login/", data=iter([b" " * 2**16] * 17)).status_code == 413

        chunked = {"Transfer-Encoding": "chunked"}
        with closing(HTTPConnection(urlsplit(server.url).netloc)) as link:
            link.request("POST", "/api/v1/submissions/", b"2\r\nmiscounted\r\n0\r\n\r\n", chunked)
            assert link.getresponse().status == 400

        site.headers["Authorization"] = f"Bearer {reader}"
        asked = ",".join([ARA, *codes])[:7700].rpartition(",")[0]
        assert asked.count(",") > 140
        first = site.get(f"/api/v1/prices/?limit=1&code={asked}").json()
        second = site.get(first["next"].removeprefix(server.url)).json()
        assert [each["results"][0]["value"] for each in (first, second)] == ["110.00", "111.00"]
        for length in (8000, 20_000):
            refused = site.get(f"/api/v1/prices/?code={'a' * length}")
            assert (refused.status_code, "fewer codes" in refused.json()["detail"]) == (414, True)


@pytest.mark.parametrize(
    "header",
    [
        {"HTTP_COOKIE": 'sessionid="abcdefgh\\000ijklmnop"'},
        *({"CONTENT_TYPE": f"text/plain; charset={x}"} for x in ("hex", "idna", "undefined")),
    ],
)
def test_a_cookie_or_a_charset_that_cannot_be_read_is_ignored(monkeypatch, header):
    monkeypatch.setattr(wsgi, "_django", lambda environ, _: WSGIRequest(environ))
    environ = RequestFactory().get("/notices/?page=1").environ | header
    request = wsgi.application(environ, None)
    assert (request.GET["page"], request.COOKIES) == ("1", {})
