import os
from datetime import timedelta

from axes.models import AccessLog
from django.contrib.sessions.models import Session

from assessments.jobs import queue
from assessments.jobs.models import Job
from portal import embedded
from portal.home import private_folder
from portal.operations import pruning
from tests.support import NOW


def ago(days):
    return NOW - timedelta(days=days)


def test_what_is_no_record_goes_when_its_time_is_up(db):
    for key, state, age in [
        *(("fresh", "done", 6), ("read", "done", 8), ("old", "done", 91)),
        *(("failed", "failed", 89), ("given up", "failed", 91), ("waiting", "pending", 400)),
    ]:
        times = {"created_at": ago(age), "retry_at": ago(age)}
        times["finished_at"] = ago(age) if state == "done" else None
        Job.objects.create(kind="mail", key=key, state=state, arguments={"body": "Dear"}, **times)
    for name, age in (("kept", 89), ("gone", 91)):
        made = AccessLog.objects.create(username=name)
        AccessLog.objects.filter(pk=made.pk).update(attempt_time=ago(age))
        Session.objects.create(session_key=name, expire_date=ago(age - 90))
        (file := private_folder("mail") / f"{name}.log").touch()
        os.utime(file, (0, ago(age - 60).timestamp()))
    assert pruning.queue_pruning in queue.SWEEPS
    pruning.queue_pruning(NOW)
    queue.drain(NOW, kinds=("prune",))
    left = {job.key: bool(job.arguments) for job in Job.objects.filter(kind="mail")}
    assert left == {"fresh": True, "read": False, "failed": True, "waiting": True}
    assert [each.username for each in AccessLog.objects.all()] == ["kept"]
    assert [each.pk for each in Session.objects.all()] == ["kept"]
    assert [each.stem for each in private_folder("mail").iterdir()] == ["kept"]


def test_the_running_databases_log_is_turned_over(monkeypatch):
    log = private_folder("database") / "server.log"
    monkeypatch.setattr(embedded, "LOG_BYTES", 100)
    with log.open("a") as lines:
        lines.write("x" * 101)
    embedded.revive()
    assert "x" * 50 not in log.read_text()
    assert log.with_name("server.log.1").stat().st_size == 100
