"""No test here opens a connection or looks a name up."""

import socket
from ipaddress import ip_address, ip_network

import pytest

from assessments.core.errors import Refusal
from portal.push import guard, sftp
from portal.push.models import Destination
from tests.portal.push.servers import log_of, new_host_key, press, work
from tests.portal.readers import subscriber, web

PUBLIC, PUBLIC_V6, PRIVATE = "11.22.33.44", "2a00:1234::1", "10.1.2.3"


@pytest.fixture(autouse=True)
def dialled(monkeypatch):
    """The addresses that would have been connected to."""
    asked = []

    def refuse(address, *arguments):
        asked.append(address)
        raise ConnectionRefusedError

    monkeypatch.setattr(socket, "create_connection", refuse)
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("It connected"))
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("It looked a name up"))
    return asked


@pytest.fixture
def answers(monkeypatch):
    given = []
    monkeypatch.setattr(guard, "resolve", lambda host: list(given))
    return given


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "127.9.9.9", "0.0.0.0", PRIVATE, "172.16.0.9", "192.168.1.9", "100.64.0.9"),
        *("169.254.7.7", "192.0.0.77", "198.18.0.9", "224.0.0.9", "240.0.0.9", "255.255.255.255"),
        *("::", "::1", "fe80::9", "fec0::9", "fd12::9", "ff0e::9", "::ffff:10.1.2.3", "::10.1.2.3"),
        *("64:ff9b::10.1.2.3", "64:ff9b:1::9", "2002:a01:203::9", "2001::9"),
    ],
)
def test_an_address_off_the_public_internet_is_refused_even_beside_a_public_one(answers, address):
    answers += [PUBLIC, address]
    with pytest.raises(Refusal, match="not on the public internet"):
        guard.checked("hooks.example")


@pytest.mark.parametrize("address", [PUBLIC, PUBLIC_V6, f"::ffff:{PUBLIC}", f"64:ff9b::{PUBLIC}"])
def test_a_public_address_passes(address):
    assert guard.is_public(ip_address(address))


def test_the_operator_opens_one_network_and_closes_the_agencys_public_one(answers, settings):
    settings.PUSH_ALLOWED_NETWORKS = [ip_network("10.1.2.0/24")]
    settings.PUSH_OWN_NETWORKS = [ip_network("11.22.33.0/24")]
    answers[:] = [PRIVATE]
    assert guard.checked("hooks.example", encrypted=False) == [PRIVATE]
    for refused in (["10.1.3.3"], [PUBLIC], []):
        answers[:] = refused
        with pytest.raises(Refusal):
            guard.checked("hooks.example")


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("url", "address", "complaint"),
    [
        ("https://hooks.example/a", PRIVATE, "not on the public internet"),
        ("http://hooks.example/a", PUBLIC, "must start with https"),
        ("ftp://hooks.example/a", PUBLIC, "must start with https"),
        ("https://me:word@hooks.example/", PUBLIC, "Leave out the login"),
        ("https://hooks.example:99999/", PUBLIC, "not a web address"),
        ("https://[nonsense/", PUBLIC, "not a web address"),
        ("https:///a", PUBLIC, "Give a host name"),
        ("https://hooks\r\n.example/", PUBLIC, "Give a host name"),
    ],
)
def test_the_form_says_what_is_wrong_with_an_address(answers, url, address, complaint):
    answers.append(address)
    page = web(subscriber()).post("/delivery/webhook/", {"name": "Risk", "url": url})
    assert complaint in page.content.decode()
    assert not Destination.objects.exists()


@pytest.mark.django_db
@pytest.mark.parametrize(("kind", "port"), [("webhook", 443), ("sftp", 22)])
def test_each_send_checks_the_name_afresh_and_dials_the_checked_address(
    answers, dialled, kind, port
):
    answers.append(PUBLIC)
    given = {"name": "Risk", "url": "https://hooks.example/a", "host": "files.example", "port": 22}
    given |= {"username": "coal", "host_key": sftp.written(new_host_key())}
    web(subscriber()).post(f"/delivery/{kind}/", given)
    destination = Destination.objects.get()
    for address in (PUBLIC, PRIVATE):
        answers[:] = [address]
        press(destination, "test")
        work()
    assert dialled == [(PUBLIC, port)]
    assert log_of(destination)[-1] == guard.NOT_PUBLIC
