"""Mail, against a real SMTP server on loopback."""

import ssl
from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from assessments.jobs import queue
from assessments.jobs.mail import send_once
from assessments.jobs.models import Job
from portal import addresses
from portal.models import Preferences
from portal.tasks import announce_edition
from tests import support
from tests.operations.services import LOOPBACK, MailServer, Silent, make_certificate
from tests.portal import readers
from tests.support import NOW

pytestmark = pytest.mark.django_db


def send_to(url, settings):
    for name, value in addresses.mail_settings(url).items():
        setattr(settings, name, value)


def sent(address="a@example.com"):
    send_once("news", [address], "News", "", NOW)
    queue.drain(NOW, kinds=("mail",))
    return Job.objects.get(key=f"news {address}")


@pytest.mark.parametrize(
    ("reply", "state"), [("550 No such user", "failed"), ("450 Busy", "pending")]
)
def test_only_a_passing_refusal_is_tried_again(settings, reply, state):
    with MailServer() as server:
        server.unknown["a@example.com"] = reply
        send_to(server.url, settings)
        job = sent()
    assert (job.state, job.attempts) == (state, 1)
    assert reply[4:] in job.error


def test_a_server_that_never_greets_is_given_up_and_tried_later(settings):
    with Silent() as server:
        send_to(f"smtp://{LOOPBACK}:{server.port}", settings)
        settings.EMAIL_TIMEOUT = 0.2
        job = sent()
    assert (job.state, job.retry_at) == ("pending", NOW + timedelta(seconds=10))


@pytest.mark.parametrize(
    ("scheme", "port", "option"),
    [("submission", 587, "tls_context"), ("submissions", 465, "ssl_context")],
)
def test_submission_is_encrypted(settings, tmp_path, monkeypatch, scheme, port, option):
    assert addresses.mail_settings(f"{scheme}://mail.example")["EMAIL_PORT"] == port
    certificate = make_certificate(tmp_path / "server.pem")
    monkeypatch.setenv("SSL_CERT_FILE", certificate)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    with MailServer(**{option: context}, require_starttls=option == "tls_context") as server:
        send_to(server.url.replace("smtp", scheme), settings)
        assert sent().state == "done"
    assert server.subjects_for("a@example.com") == ["News"]


@pytest.mark.parametrize("url", ["mail.example", "smtp://mail.example:port", "imap://mail.example"])
def test_an_address_that_cannot_work_is_named(url):
    with pytest.raises(ImproperlyConfigured, match="EMAIL_URL"):
        addresses.mail_settings(url)


def test_a_subscriber_stops_one_kind_of_mail_in_one_click(settings):
    reader, edition = support.actor("subscriber").user, readers.issue()
    with MailServer() as server:
        send_to(server.url, settings)
        announce_edition(now=NOW, edition_id=edition.pk)
        queue.drain(NOW, kinds=("mail",))
    (message,) = server.received
    assert message["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    path = message["List-Unsubscribe"].strip().removeprefix(f"<{settings.SITE_URL}")[:-1]
    stranger = Client(enforce_csrf_checks=True)
    assert "Stop these emails?" in stranger.get(path).text
    assert stranger.post(path.replace("editions", "alerts")).status_code == 404
    assert not Preferences.objects.exists()
    assert stranger.post(path, {"List-Unsubscribe": "One-Click"}).status_code == 200
    chosen = Preferences.objects.get(user=reader)
    assert (chosen.editions, chosen.corrections) == (False, True)
