from datetime import UTC, date, datetime, timedelta

import paramiko
import pytest
import time_machine
from django.core import mail
from django.utils import timezone

from assessments.approvals import requests
from assessments.jobs import queue
from portal.models import Entitlement
from portal.push import attachments
from reports import amendments
from tests.portal.push.servers import log_of, new_host_key, press, work
from tests.portal.readers import ARA, DAILY, correct, issue, mail_to, subscriber, web
from tests.support import NOW, actor, history

pytestmark = pytest.mark.django_db
THURSDAY = datetime(2024, 3, 14, 17, tzinfo=UTC)


def test_the_daily_file_waits_until_it_is_complete_and_a_correction_is_in_the_next(sftp_server):
    user = subscriber(market=ARA)
    with time_machine.travel(THURSDAY) as clock:
        destination = sftp_server.join(user, prices="")
        work()
        assert sftp_server.files() == {}
        clock.shift(timedelta(hours=8))
        history((ARA, "2024-03-14", "111.00"), now=timezone.now())
        work()
        served = web(user).get("/files/daily/2024-03-14.csv")
        assert served["Coalface-Complete"] == "true"
        assert sftp_server.files() == {"prices-20240314.csv": served.content}
        correct(ARA, "111.50", "2024-03-14", now=timezone.now())
        clock.shift(timedelta(hours=28))
        work()
        assert len(sftp_server.files()) == 1
        clock.shift(timedelta(hours=1))
        work()
        assert (
            b"14-Mar-2024,111.50,0,0,0,0,C" in sftp_server.files()["incomplete-prices-20240315.csv"]
        )
        assert "prices-20240315.csv" not in sftp_server.files()
        (sftp_server.root / "prices-20240314.csv").unlink()
        assert b"2 will be sent again" in press(destination, "resend", first="2024-03-14").content
        work()
        assert sftp_server.files()["prices-20240314.csv"] == served.content


def test_a_file_that_is_cut_short_never_has_its_name(sftp_server):
    destination = sftp_server.join(subscriber(market=ARA), daily="")
    history((ARA, "2024-03-14", "111.00"))
    sftp_server.breaks = True
    work()
    assert (sftp_server.files(), len(sftp_server.files(".*.part"))) == ({}, 1)
    sftp_server.breaks = sftp_server.has_posix_rename = False
    work(minutes=1)
    press(destination, "replay", cursor=0)
    work(minutes=2)
    [data] = sftp_server.files("*").values()
    assert b"cif-ara-6000,2024-03-14,,,111.00" in data
    assert [line[:5] for line in log_of(destination)[1:]] == ["Wrote"] * 2
    assert all(path.endswith(".part") for path in sftp_server.opened)


@pytest.mark.parametrize("other", [new_host_key, paramiko.ECDSAKey.generate])
def test_a_server_with_another_host_key_is_not_given_the_password(sftp_server, other):
    destination = sftp_server.join(subscriber())
    sftp_server.host_key = other()
    press(destination, "test")
    work()
    assert log_of(destination) == ["Its host key is not the pinned one, so nothing was sent."]
    given = sftp_server.form(password="")
    page = web(destination.user).post(f"/delivery/{destination.pk}/settings/", given)
    assert b"Give the password again" in page.content
    assert sftp_server.logins == []


def test_it_logs_in_with_the_key_on_its_page_to_a_server_with_an_rsa_key(sftp_server):
    sftp_server.host_key = key = paramiko.RSAKey.generate(2048)
    scanned = f"# files.example:22 SSH-2.0\nfiles.example ssh-rsa {key.get_base64()}"
    destination = sftp_server.join(subscriber(), password="", host_key=scanned)
    for _ in range(2):
        page = press(destination, "test")
        work(minutes=1)
        sftp_server.authorised = page.content.decode()
    assert log_of(destination) == ["The server did not accept the login.", "Wrote test.txt."]


def test_an_edition_is_attached_only_for_those_who_ask_and_are_still_entitled(monkeypatch):
    asks, plain, lapses = (subscriber(name, report=DAILY) for name in ("asks", "plain", "lapses"))
    for user in (asks, lapses):
        web(user).post("/delivery/", {"pdf": "on", "csv": "on"})
    edition = issue()
    queue.drain(kinds=("render", "announce-edition"))
    Entitlement.objects.filter(organisation__members__user=lapses).update(ends=date(2024, 3, 31))
    [message] = mail_to(asks)
    path = f"/reports/{DAILY}/2024-03-15/v1"
    assert {
        part.get_filename(): part.get_payload(decode=True)
        for part in message.message().get_payload()[1:]
    } == {edition.file_name(x): web(asks).get(f"{path}.{x}").getvalue() for x in ("pdf", "csv")}
    assert "List-Unsubscribe" in message.extra_headers
    assert ([each.attachments for each in mail_to(plain)], mail_to(lapses)) == ([[]], [])

    monkeypatch.setattr(attachments, "MOST_BYTES", 100)
    mail.outbox.clear()
    queue.Job.objects.filter(kind="mail-edition").update(state="pending")
    [message] = mail_to(asks)
    assert (message.attachments, "too large to attach" in message.body) == ([], True)


def test_an_edition_withdrawn_during_an_outage_is_not_sent_and_its_withdrawal_is(
    receiver, sftp_server
):
    user = subscriber(report=DAILY)
    both = receiver.join(user), sftp_server.join(user)
    for each in both:
        press(each, "pause")
    edition = issue()
    work()
    which = {"report": edition.report, "day": edition.date, "now": NOW}
    asked = amendments.ask_to_withdraw(
        actor=actor("editor"), reason="Wrong day", close=False, **which
    )
    requests.approve(actor=actor("manager"), approval=asked, now=NOW)
    for each in both:
        press(each, "resume")
    work(minutes=1)
    assert [(x["type"], x["data"]["reason"]) for x in receiver.events] == [
        ("edition.withdrawn", "Wrong day")
    ]
    assert list(sftp_server.files()) == [f"{DAILY}-2024-03-15.withdrawn.txt"]
