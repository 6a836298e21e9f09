"""Starting, stopping, watching: the stack, the embedded database, the routes and the logs."""

import json
import logging
import os
import shutil
import socket
import stat
import sys

import psutil
import pytest
from django.db import connection
from django.utils import timezone

from assessments.jobs import queue
from assessments.jobs.models import Job
from portal.operations import health
from portal.operations.logs import JsonFormatter
from tests import support
from tests.operations import stage
from tests.operations.stage import QUICK, Visitor
from tests.processes import Installation, wait_until

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="Only root lends its database to a user")


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_serve_sets_up_an_empty_folder_and_ctrl_c_leaves_no_process(empty):
    with empty.serve(**QUICK, COALFACE_LOG_LEVEL="INFO") as server:
        visitor = Visitor(server)
        wait_until(lambda: all(visitor.get("/ready/").json().values()), "readiness")
        assert visitor.get("/static/portal/portal.css").status_code == 200
        # A command shares the running database, and leaves it running.
        password = empty.run("add_user", "boss", "--role", "manager").stdout.split()[-1]
        assert visitor.log_in("boss", password).url.endswith("/admin/")
        wait_until(lambda: "A job is done" in server.log.read_text(), "a job")
        database = stage.database_server(empty.home)
        started = psutil.Process(server.process.pid).children(recursive=True)
        started += [database, *database.children()]
        assert all(stage.part(server, name) for name in ("gunicorn", "worker", "beat"))
    assert server.process.returncode == 0
    wait_until(lambda: not stage.alive(started), "every process to end")
    said = server.log.read_text().splitlines()
    records = [json.loads(line) for line in said if line.startswith("{")]
    assert {record["level"] for record in records} == {"info"}
    assert len(said) - len(records) == 4, "the address, the first step, Ctrl-C, and Stopped"
    assert {mode(empty.home / name) for name in ("database", "files", "secrets")} == {0o700}


def test_the_parts_end_when_serve_itself_is_killed(installation):
    with installation.serve(**QUICK) as server:
        wait_until(Job.objects.filter(state="done").exists, "a job")
        started = psutil.Process(server.process.pid).children(recursive=True)
        server.process.kill()
        wait_until(lambda: not stage.alive(started), "every process to end")
    assert len(started) >= 5


def test_a_port_in_use_is_refused_in_one_line(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = installation.run("serve", "--port", taken.getsockname()[1], check=False)
    assert refused.returncode == 1
    assert refused.stderr.count("\n") == 1
    assert "Choose another with --port" in refused.stderr


@as_root
@pytest.mark.parametrize("inside", ["agency", "."])
def test_a_private_folder_stays_private(empty, inside):
    private = empty.home / "private"
    private.mkdir(mode=0o700)
    (private / "diary.txt").touch()
    home = (private / inside).resolve()
    home.mkdir(exist_ok=True)
    try:
        done = Installation(home).run("shell", "-v0", "-c", "print('started')")
        assert done.stdout == "started\n"
        assert "is private to root, so its database is in" in done.stderr
        assert mode(private) == 0o700
    finally:
        shutil.rmtree((home / "database").resolve())


@pytest.mark.django_db
def test_readiness_names_what_is_wrong_and_health_needs_nothing(client, monkeypatch):
    def checks():
        response = client.get("/ready/")
        return response.status_code, [name for name, ok in response.json().items() if not ok]

    assert checks() == (200, ["scheduler"])
    queue.tick(timezone.now())
    assert checks() == (200, [])
    monkeypatch.setattr(health.default_storage, "exists", lambda name: 1 / 0)
    assert checks() == (503, ["files"])
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM django_migrations WHERE app = 'ledger'")
    assert checks() == (503, ["database", "files"])


def test_health_answers_without_the_database(client):
    assert client.get("/health/").json() == {"status": "ok"}


def logged(caplog):
    return [json.loads(JsonFormatter().format(record)) for record in caplog.records]


@pytest.mark.django_db
def test_a_failed_job_is_logged_by_place_and_never_by_its_message(caplog, monkeypatch):
    def work(*, now):
        raise ValueError("Producer A sold at 112.00")

    monkeypatch.setitem(queue.HANDLERS, "trial", queue.Handler(work, "celery"))
    queue.run(queue.enqueue("trial", "Producer A", support.NOW).pk)
    (line,) = logged(caplog)
    assert (line["level"], line["kind"], line["error"]) == ("error", "trial", "ValueError")
    assert __file__ in line["where"][-1]
    assert "Producer A" not in json.dumps(line)


def test_a_librarys_account_of_a_failure_quotes_no_source(caplog):
    try:
        raise ValueError("Producer A")
    except ValueError as error:
        details = {"name": "coalface.run", "exc": repr(error)}
        logger = logging.getLogger("celery.app.trace")
        logger.error("Task %(name)s raised: %(exc)s", details, exc_info=sys.exc_info())
    (line,) = logged(caplog)
    assert (line["message"], line["error"]) == ("Task ... raised: ...", "ValueError")


def test_a_request_that_cannot_be_read_is_logged_without_its_path(caplog):
    said = "Invalid request from ip=::1: Invalid HTTP request line: 'GET /password/MQ/secret/é'"
    logging.getLogger("gunicorn.error").addHandler(caplog.handler)
    logging.getLogger("gunicorn.error").warning(said)
    logging.getLogger("gunicorn.error").removeHandler(caplog.handler)
    assert {line["message"] for line in logged(caplog)} == {"A request could not be read"}


@pytest.mark.django_db
def test_a_failed_request_is_logged_by_its_route_and_not_its_path(client, caplog, monkeypatch):
    view = "django.contrib.auth.views.PasswordResetConfirmView.get_user"
    monkeypatch.setattr(view, lambda *arguments: 1 / 0)
    client.raise_request_exception = False
    assert client.get("/password/MQ/a-secret-token/").status_code == 500
    (line,) = logged(caplog)
    assert line["route"] == "password/<uidb64>/<token>/"
    assert "a-secret-token" not in json.dumps(line)
