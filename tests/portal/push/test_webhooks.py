import ssl
from datetime import UTC, date, datetime, timedelta
from ipaddress import ip_address

import pytest
import time_machine
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.core import mail, serializers
from django.utils import timezone

from assessments.access.models import Event
from assessments.jobs.models import Job
from portal.models import Entitlement
from portal.push import outbox, webhooks
from portal.push.models import Attempt, Destination
from tests.portal.push.servers import PASSWORD, TOKEN, log_of, press, secret_on, work
from tests.portal.readers import ARA, RB, api, correct, listed, subscriber, web
from tests.support import history

pytestmark = pytest.mark.django_db


def values(receiver):
    return [row["value"] for row in receiver.prices() if "." not in row["code"]]


def test_a_retry_keeps_its_id_waits_longer_each_time_and_holds_back_what_follows(receiver):
    destination = receiver.join(subscriber(market=ARA))
    receiver.status = 503
    history((ARA, "2024-03-13", "110.00"))
    history((ARA, "2024-03-14", "111.00"))
    start, counts = timezone.now(), []
    for seconds in (0, 8, 15, 40, 50):
        work(start + timedelta(seconds=seconds))
        counts.append(len(receiver.calls))
    assert counts == [1, 1, 2, 2, 3]
    receiver.status = 200
    press(destination, "resume")
    work(minutes=1)
    assert len({headers["webhook-id"] for _, headers, _ in receiver.calls[:4]}) == 1
    assert values(receiver) == ["110.00", "111.00"]
    assert log_of(destination) == ["HTTP 503."] * 3 + ["HTTP 200."] * 2


def test_a_replay_sends_what_follows_the_cursor_under_new_ids(receiver, monkeypatch):
    monkeypatch.setattr(outbox, "ROWS_A_WEBHOOK", 2)
    history(*((ARA, f"2024-03-{day}", f"1{day}.00") for day in range(11, 15)))
    user = subscriber(market=ARA)
    destination = receiver.join(user)
    work()
    assert receiver.events == []
    changes = listed(api(user), "changes")
    for _ in range(2):
        press(destination, "replay", cursor=changes[0]["cursor"])
        work(minutes=1)
    assert receiver.prices() == changes[1:] * 2
    assert len({headers["webhook-id"] for _, headers, _ in receiver.calls}) == 4
    assert receiver.events[1]["data"]["after"] == receiver.events[0]["data"]["cursor"]
    assert b"Give a cursor from 0" in press(destination, "replay", cursor=10**30).content


def test_entitlements_are_those_at_sending_and_a_renewal_leaves_no_gap(receiver):
    subscriber(market=RB)
    destination = receiver.join(subscriber(market=ARA))
    receiver.status = 500
    history(
        (ARA, "2024-03-14", "111.00"),
        (RB, "2024-03-14", "99.00"),
        ("marker-ara", "2024-03-14", "5"),
    )
    work()
    receiver.status = 200
    Entitlement.objects.update(ends=date(2024, 3, 31))
    work(minutes=1)
    assert len(receiver.calls) == 1
    assert b"last day was 31 March 2024" in press(destination, "").content
    Entitlement.objects.filter(market__code=ARA).update(ends=None)
    work(minutes=2)
    assert values(receiver) == ["111.00"]


def test_a_closed_account_is_sent_nothing(receiver):
    user = subscriber(market=ARA)
    receiver.join(user)
    history((ARA, "2024-03-14", "111.00"))
    user.is_active = False
    user.save()
    work()
    assert receiver.calls == []


def test_a_long_outage_is_told_once_then_paused_and_resuming_loses_nothing(receiver):
    destination = receiver.join(subscriber(market=ARA))
    receiver.stop()
    history((ARA, "2024-03-14", "111.00"))
    for hours in (0, 2, 3, 121, 122):
        work(hours=hours)
    assert [each.subject for each in mail.outbox if "Delivery" in each.subject] == [
        "Coalface: Delivery to Risk is failing",
        "Coalface: Delivery to Risk is paused",
    ]
    assert len(log_of(destination)) == 4
    receiver.start()
    correct(ARA, "", "2024-03-14")
    press(destination, "resume")
    work(hours=123)
    assert [row["status"] for row in receiver.prices()] == ["new", "withdrawn"]


def test_a_redirect_is_not_followed_a_410_pauses_and_a_message_can_be_skipped(receiver):
    destination = receiver.join(subscriber(market=ARA))
    history((ARA, "2024-03-13", "110.00"))
    history((ARA, "2024-03-14", "111.00"))
    for minutes, receiver.status in enumerate((307, 410, 200)):
        work(minutes=minutes)
    assert [path for path, _, _ in receiver.calls] == [f"/hook/{TOKEN}"] * 2
    press(destination, "skip", id=destination.messages.get().pk)
    press(destination, "resume")
    work(minutes=5)
    assert values(receiver) == ["111.00"]


def test_a_server_that_trickles_is_cut_off(receiver, monkeypatch):
    monkeypatch.setattr(webhooks, "SECONDS", 0.3)
    destination, receiver.hangs = receiver.join(subscriber()), True
    press(destination, "test")
    work()
    assert log_of(destination) == ["It did not finish within 0.3 seconds."]


def test_a_sender_that_dies_is_replaced(receiver, monkeypatch):
    receiver.join(subscriber(market=ARA))
    history((ARA, "2024-03-14", "111.00"))
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(webhooks, "post", lambda *_: exit())
        work()
    work(seconds=30)
    assert receiver.calls == []
    work(minutes=2)
    assert values(receiver) == ["111.00"]


def test_the_former_secret_signs_as_well_for_a_day(receiver):
    destination = receiver.join(subscriber())
    former, new = receiver.secret, secret_on(press(destination, "renew"))
    for hours, receiver.secret in ((0, new), (23, former), (25, former), (26, new)):
        with time_machine.travel(timezone.now() + timedelta(hours=hours)):
            press(destination, "test")
            work()
    assert log_of(destination) == ["HTTP 204.", "HTTP 204.", "HTTP 401.", "HTTP 204."]


def test_https_needs_a_certificate_that_is_trusted(receiver, tmp_path, monkeypatch):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=test")
    years = datetime(2020, 1, 1, tzinfo=UTC), datetime(2099, 1, 1, tzinfo=UTC)
    names = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    made = x509.CertificateBuilder(name, name, key.public_key(), 1, *years).add_extension(
        names, False
    )
    pem, file = serialization.Encoding.PEM, tmp_path / "server.pem"
    file.write_bytes(
        made.sign(key, hashes.SHA256()).public_bytes(pem)
        + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    receiver.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    receiver.tls.load_cert_chain(file)
    destination = receiver.join(subscriber(), url=receiver.url.replace("http:", "https:"))
    for _ in range(2):
        press(destination, "test")
        work(minutes=1)
        monkeypatch.setenv("SSL_CERT_FILE", str(file))
    assert "certificate" in log_of(destination)[0]
    assert [event["type"] for event in receiver.events] == ["test"]


def test_no_secret_is_in_a_page_a_log_or_a_table(receiver, sftp_server, caplog):
    caplog.set_level("INFO")
    user, receiver.status = subscriber(market=ARA), 500
    both = receiver.join(user), sftp_server.join(user, folder="missing")
    history((ARA, "2024-03-14", "111.00"))
    work()
    paths = [f"/delivery/{each.pk}/{page}" for each in both for page in ("", "settings/")]
    pages = [web(user).get(path) for path in (*paths, "/delivery/")]
    pages.append(web(user).post("/delivery/sftp/", sftp_server.form(host_key="nonsense")))
    assert {page.status_code for page in pages} == {200}
    rows = [row for model in (Event, Job, Destination, Attempt) for row in model.objects.all()]
    text = caplog.text + serializers.serialize("json", rows) + str([x.content for x in pages])
    assert "added a destination" in text
    assert [x for x in (PASSWORD, TOKEN, receiver.secret[6:], "PRIVATE KEY") if x in text] == []
    other = web(subscriber("other"))
    assert {other.post(path, {"do": "remove"}).status_code for path in paths} == {404}
    contributor = web("contributor")
    assert {contributor.get(path).status_code for path in (*paths, "/delivery/")} == {403}
    press(both[0], "remove")
    assert list(Destination.objects.all()) == [both[1]]


def test_under_another_secret_key_it_pauses_until_it_is_set_up_again(receiver, settings):
    destination = receiver.join(subscriber(market=ARA))
    history((ARA, "2024-03-14", "111.00"))
    settings.SECRET_KEY = "another"
    work()
    assert b"can no longer be read" in press(destination, "").content
    given = {"name": "Risk", "url": receiver.url, "prices": "on"}
    page = web(destination.user).post(f"/delivery/{destination.pk}/settings/", given)
    receiver.secret = secret_on(page)
    press(destination, "resume")
    work(minutes=1)
    assert values(receiver) == ["111.00"]
