"""Neighbours that hang, each a stand-in on loopback."""

import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack
from datetime import timedelta
from types import SimpleNamespace
from urllib.parse import urlsplit

import psycopg
import pytest
import time_machine
from django.db import connection
from django.utils import timezone
from gunicorn.workers.gthread import ThreadWorker

from assessments.jobs import queue
from assessments.jobs.mail import send_once
from assessments.jobs.models import Bookmark, Job
from portal import downloads
from portal.accounts import keys
from portal.operations import stack, web_worker
from portal.operations.web_worker import Pool
from tests import support
from tests.operations import stage
from tests.operations.services import LOOPBACK, MailServer, Redis, Silent, make_certificate
from tests.operations.stage import NO_WEB, QUICK, Visitor
from tests.processes import Installation, wait_until
from tests.support import FRIDAY, NOW


def test_thirty_mails_to_a_server_that_hangs_hold_back_no_tick_and_no_price(installation):
    send_once("news", [f"{n}@example.com" for n in range(30)], "News", "", NOW)
    mails = Job.objects.filter(kind="mail", key__startswith="news")
    with (
        Silent() as server,
        installation.serve(
            *NO_WEB, "--queues", "celery,pdf", **QUICK, EMAIL_URL=f"smtp://{LOOPBACK}:{server.port}"
        ) as running,
    ):
        wait_until(mails.filter(attempts=1).exists, "a mail to hang")
        before = sum(mails.values_list("nudges", flat=True))
        stage.release_day()
        wait_until(stage.fridays_derived().exists, "the derived prices")
        for _ in range(2):
            later = Bookmark.objects.filter(name="tick", marked_at__gt=timezone.now())
            wait_until(later.exists, "a tick")
        assert mails.filter(attempts=0).count() >= 25
        # A tick may have been part of the way through its list when the first mail hung.
        assert sum(mails.values_list("nudges", flat=True)) < before + 30
        stage.kill(*stage.part(running, "delivery").children())


@pytest.mark.parametrize(
    ("asked", "taken"),
    [
        ("celery,pdf", ["celery,pdf", "delivery"]),
        ("celery", ["celery", "delivery"]),
        ("pdf", ["pdf"]),
        ("delivery", ["delivery"]),
    ],
)
def test_delivery_has_its_own_worker_wherever_the_main_queue_is_taken(asked, taken):
    started = stack.commands(LOOPBACK, 8000, asked).values()
    assert [each[each.index("--queues") + 1] for each in started if "worker" in each] == taken


def test_a_celery_worker_started_by_hand_with_the_old_queues_sends_mail(installation):
    with MailServer() as mail:
        celery = (sys.executable, "-m", "celery", "-q", "-A", "portal.celery", "worker", "-c", "1")
        installation.run("shell", "-c", SEND.replace("COUNT", "1"))
        variables = installation.variables(EMAIL_URL=mail.url, C_FORCE_ROOT="1")
        with subprocess.Popen([*celery, "--queues", "celery,pdf"], env=variables) as worker:
            try:
                wait_until(lambda: mail.received, "the mail")
            finally:
                worker.terminate()


SEND = """
from django.utils import timezone
from assessments.jobs.mail import send_once
send_once("news", [f"{n}@example.com" for n in range(COUNT)], "News", "", timezone.now())
"""


@pytest.fixture
def messages(settings, monkeypatch, db):
    sent, settings.NUDGE_WORKERS = [], True
    app = SimpleNamespace(send_task=lambda name, arguments, **options: sent.extend(arguments))
    monkeypatch.setattr(queue, "celery_app", lambda: app)
    monkeypatch.setattr(queue, "SWEEPS", [])
    return sent


def tick_at(minute):
    with time_machine.travel(now := NOW + timedelta(minutes=minute), tick=False):
        queue.tick(now)


def test_late_ticks_add_no_messages_and_a_lost_one_is_sent_ever_less_often(messages):
    queue.enqueue("follow", "1", NOW)
    for _ in range(8):
        tick_at(0)
    assert len(messages) == 1
    repeated = []
    for minute in range(1, 20):
        messages.clear()
        tick_at(minute)
        repeated += [minute] * len(messages)
    assert repeated == [1, 2, 4, 8, 13, 18]
    queue.forget_nudges()
    tick_at(19)
    assert len(messages) == 1


def test_mail_that_waits_behind_other_mail_is_not_offered_again(messages):
    send_once("news", [f"{n}@example.com" for n in range(30)], "News", "", NOW)
    tick_at(0)
    with psycopg.connect(**connection.get_connection_params()) as worker:
        worker.execute("SELECT pg_advisory_lock(1, %s)", [messages[0]])
        for minute in range(1, 10):
            tick_at(minute)
        worker.execute("SELECT pg_advisory_unlock_all()")
    assert len(messages) == 30
    tick_at(10)
    assert len(messages) == 60


def test_a_frozen_redis_is_waited_for_once_and_the_work_is_done_when_it_thaws(installation):
    stage.submit_day()
    support.sign(*stage.MARKETS)
    with Redis() as redis, MailServer() as mail:
        installation.environment |= {"CELERY_BROKER_URL": redis.url, "EMAIL_URL": mail.url}
        with installation.serve(*NO_WEB, **QUICK):
            wait_until(Bookmark.objects.filter(name="tick").exists, "a tick")
            redis.process.send_signal(signal.SIGSTOP)
            installation.run("publish", "--date", FRIDAY)
            assert support.value("cif-ara-6000") == "112.55"
            said = installation.run("shell", "-c", SEND.replace("COUNT", "30")).stderr
            assert said.count("The broker is not reachable") == 1
            redis.process.send_signal(signal.SIGCONT)
            stage.wait_for_jobs()
    assert [each["Subject"] for each in mail.received].count("News") == 30
    stage.assert_day_is_whole()


CONNECT = """
import sys
from portal import addresses
from portal.celery import app

def attempt(link):
    try:
        link.connect()
        print("connected")
    except Exception as error:
        print("refused" if "certificate verify failed" in str(error) else repr(error))

attempt(app.connection_for_read())
attempt(app.connection_for_write())
for url in sys.argv[1:]:
    attempt(app.connection_for_write(addresses.verified(url)))
"""


@pytest.mark.slow
def test_a_brokers_certificate_must_be_trusted_and_name_its_host(tmp_path):
    def outcomes(broker, *others):
        variables = Installation(tmp_path).variables(CELERY_BROKER_URL=broker)
        command = [sys.executable, "-c", CONNECT, *others]
        return subprocess.check_output(command, env=variables, text=True).splitlines()

    right = make_certificate(tmp_path / "right.pem")
    wrong = make_certificate(tmp_path / "wrong.pem", "DNS:another.example")
    with Redis(right) as redis, Redis(wrong) as other:
        trusted = (f"{redis.url}?ssl_ca_certs={right}", f"{other.url}?ssl_ca_certs={wrong}")
        assert outcomes(redis.url, *trusted) == ["refused", "refused", "connected", "refused"]
        assert outcomes(redis.url.replace("rediss", "amqps")) == ["refused", "refused"]


@pytest.mark.slow
def test_a_database_that_never_answers_ends_a_command_with_one_line(tmp_path):
    with Silent() as server:
        url = f"postgres://coalface@{LOOPBACK}:{server.port}/coalface?connect_timeout=2"
        done = Installation(tmp_path).run("verify", check=False, DATABASE_URL=url)
    assert done.stderr.startswith("The database is not available")


def test_a_pool_adds_threads_for_slow_work_up_to_its_limit_and_then_lets_them_go():
    pool, finish = Pool(2, most=3), threading.Event()
    slow = [pool.submit(finish.wait) for _ in range(2)]
    assert pool.submit(abs, -1).result(30) == 1
    assert not pool.is_stuck()
    slow += [pool.submit(finish.wait) for _ in range(2)]
    wait_until(pool.is_stuck, "every thread to be slow")
    finish.set()
    assert all(each.result(30) for each in slow)
    wait_until(lambda: pool._threads == 2, "the spare thread to end")


def key_for(name):
    reader = support.actor(name)
    return keys.create(actor=reader, user=reader.user, name="Test", now=NOW)


def copy_prices(times):
    """More CSV than the kernel's buffers take, so that a reader who stops also stops the writer."""
    support.history(("cif-ara-6000", "2024-03-14", 110))
    with connection.cursor() as cursor:
        cursor.execute(
            """INSERT INTO ledger_price
            SELECT (jsonb_populate_record(p, jsonb_build_object('id', p.id + n, 'date', p.date - n))).*
            FROM ledger_price p, generate_series(1, %s) n""",
            [times],
        )
        cursor.execute("ANALYZE ledger_price")


def test_clients_that_stall_leave_the_site_up_and_are_dropped(installation):
    copy_prices(70_000)
    key = key_for("subscriber")
    download = f"GET /api/v1/prices/?format=csv HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\n\r\n"
    with (
        installation.serve("--only", "web", **QUICK, COALFACE_CLIENT_SECONDS="8") as server,
        ExitStack() as held,
    ):

        def stall(text):
            link = held.enter_context(socket.socket())
            link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
            link.settimeout(60)
            link.connect((LOOPBACK, urlsplit(server.url).port))
            link.sendall(text.encode())
            return link

        site = Visitor(server)
        site.headers["Authorization"] = f"Bearer {key}"
        readers = [stall(download) for _ in range(8)]
        assert {each.recv(12) for each in readers} == {b"HTTP/1.1 200"}
        unfinished = [stall("GET /health/ HTTP/1.1\r\nHost: local") for _ in range(4)]
        assert site.get("/health/").status_code == 200
        assert site.get("/api/v1/prices/?format=csv&from=2024-03-14").text.count("\n") == 2
        # Those replies came while the others were still connected.
        unfinished[0].setblocking(False)
        with pytest.raises(BlockingIOError):
            unfinished[0].recv(1)
        assert unfinished[1].recv(1) == b""


def test_a_client_that_never_hangs_up_is_waited_for_by_its_own_thread(monkeypatch):
    """gunicorn waits for that goodbye in the one thread that accepts every request."""
    monkeypatch.setattr(ThreadWorker, "handle", lambda self, conn: conn.sock.sendall(b"Reply"))
    monkeypatch.setattr(web_worker, "_GOODBYE_SECONDS", 0.05)
    with (
        socket.create_server((LOOPBACK, 0)) as listener,
        socket.create_connection(listener.getsockname()) as client,
        listener.accept()[0] as ours,
    ):
        client.sendall(b"A body that was refused unread")
        web_worker.Worker.__new__(web_worker.Worker).handle(SimpleNamespace(sock=ours))
        ours.setblocking(False)
        assert ours.recv(1) == b""
        ours.close()
        assert client.makefile("rb").read() == b"Reply"


def test_downloads_beyond_the_limit_are_told_to_wait(client, db, monkeypatch):
    monkeypatch.setattr(downloads, "_places", threading.BoundedSemaphore(1))
    headers = {"Authorization": f"Bearer {key_for('subscriber')}"}
    first, second = (client.get("/api/v1/prices/?format=csv", headers=headers) for _ in range(2))
    assert (first.status_code, second.status_code, second["Retry-After"]) == (200, 503, "10")
    assert client.get("/api/v1/prices/", headers=headers).status_code == 200
    assert first.getvalue().startswith(b"code,")
    assert client.get("/api/v1/prices/?format=csv", headers=headers).getvalue().startswith(b"code,")
