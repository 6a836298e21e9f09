"""The same trading days twice on the real stack: once in peace, and once under seeded faults."""

import asyncio
import os
import random
import signal
import subprocess
import threading
import time
from collections import Counter
from contextlib import suppress
from datetime import timedelta

import psutil
from celery import Celery
from django.db import connection, transaction
from django.utils import timezone

from assessments.core.calendars import DAY
from assessments.desk import publishing, signoff
from assessments.governance.replay import Verifier
from assessments.jobs import queue
from assessments.jobs.models import Job
from assessments.ledger.models import Price
from portal.demo import history, trading
from reports import editions
from reports.models import EditionFile, Report
from tests.benchmarks import agencies
from tests.benchmarks.timing import say, shown
from tests.operations import stage
from tests.operations.services import MailServer, Redis
from tests.processes import wait_until

SEED = int(os.environ.get("SOAK_SEED", "1"))
DAYS = [agencies.REAL_FROM + DAY * n for n in range(int(os.environ.get("SOAK_DAYS", "5")))]
# Each day has four releases, and this many faults follow each.
FAULTS_A_RELEASE = 10
FIELDS = (
    *("series__code", "date", "period", "position", "value", "low", "high"),
    *("revision", "status", "method"),
)


class SlowMail(MailServer):
    silent_until = 0.0

    async def handle_DATA(self, server, session, envelope):
        await asyncio.sleep(max(0, self.silent_until - time.monotonic()))
        return await super().handle_DATA(server, session, envelope)


class Faults:
    """Each strikes only a process that this benchmark started."""

    def __init__(self, installation, server, redis, mail):
        self.installation, self.server, self.redis, self.mail = installation, server, redis, mail
        self.chance, self.struck, self.during_work = random.Random(SEED), Counter(), 0
        self.sender = Celery(broker=redis.url, set_as_current=False, fixups=[])
        self.sender.conf.broker_transport_options = {"socket_timeout": 5}
        self.sender.conf.broker_pool_limit = 0
        self.kinds = [
            *(self.kill_a_job, self.kill_a_delivery, self.kill_the_worker, self.kill_beat),
            *(self.kill_redis, self.cut_database_sessions, self.freeze_redis, self.freeze_a_job),
            *(self.stall_mail, self.double_messages, self.double_messages),
        ]

    def strike(self, fault, *arguments):
        self.during_work += bool(arguments) or Job.objects.filter(state="pending").exists()
        with suppress(psutil.NoSuchProcess):
            fault(*arguments)
        self.struck[fault.__name__] += 1

    def part(self, name):
        """Waits, if an earlier fault killed it, until it is back and has its children."""

        def found():
            with suppress(StopIteration, psutil.NoSuchProcess):
                process = stage.part(self.server, name)
                return (name == "beat" or process.children()) and process

        return wait_until(found, f"the {name} process")

    def kill_a_job(self):
        stage.kill(*self.part("worker").children())

    def kill_a_delivery(self):
        stage.kill(*self.part("delivery").children())

    def kill_the_worker(self):
        worker = self.part("worker")
        stage.kill(worker, *worker.children())

    def kill_beat(self):
        stage.kill(self.part("beat"))

    def kill_redis(self):
        self.redis.kill()
        self.redis.start()

    def kill_a_publish(self, day):
        command = [self.installation.program, "publish", "--date", str(day)]
        variables, quiet = self.installation.variables(), subprocess.DEVNULL
        with subprocess.Popen(command, env=variables, stdout=quiet, stderr=quiet) as process:
            time.sleep(self.chance.uniform(0.8, 2.5))
            process.kill()

    def cut_database_sessions(self):
        connection.cursor().execute(
            """SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE datname = current_database() AND pid <> pg_backend_pid()"""
        )

    def freeze_redis(self):
        self.redis.process.send_signal(signal.SIGSTOP)
        time.sleep(self.chance.uniform(0.5, 3))
        self.redis.process.send_signal(signal.SIGCONT)

    def freeze_a_job(self):
        def thaw(process):
            with suppress(psutil.NoSuchProcess):
                process.resume()

        seconds = self.chance.uniform(0.5, 3)
        for child in self.part("worker").children():
            child.suspend()
            threading.Timer(seconds, thaw, [child]).start()

    def stall_mail(self):
        self.mail.silent_until = time.monotonic() + self.chance.uniform(2, 8)

    def double_messages(self):
        for job in [*Job.objects.all()[:10]] * 2:
            self.send(job)

    def send(self, job):
        self.sender.send_task("coalface.run", [job.pk], queue=queue.HANDLERS[job.kind].queue)


def _until_idle():
    """A job that failed waits minutes for its next try, which is skipped here."""

    def idle():
        waiting = Job.objects.filter(state="pending")
        waiting.filter(retry_at__gt=timezone.now() + timedelta(seconds=1)).update(
            retry_at=timezone.now()
        )
        return not waiting.exists()

    wait_until(idle, "the jobs", 600)


def _trade(day, faults, each_release):
    desk, now, due = agencies.desk(), trading.after_close(day), trading.due_markets(day)
    with transaction.atomic():
        history.load(day, day, now, ("outside",))
        trading.record(desk, day, trading.ordinary_inputs(day))
    _until_idle()
    # The last round takes the markets that rest on others.
    for markets in (due[::3], due[1::3], due[2::3], due):
        signoff.submit(actor=desk.reporter, day=day, markets=markets, now=now)
        trading.scrutinise(desk, day, markets, now)
        signoff.sign(actor=desk.editor, day=day, markets=markets, now=now)
        if each_release:
            faults.strike(faults.kill_a_publish, day)
        publishing.publish(actor=desk.editor, day=day, now=now)
        if markets is due:
            _until_idle()
            report = Report.objects.get(code="international-daily")
            editions.issue(actor=desk.editor, report=report, day=day, now=now)
        for job in Job.objects.filter(state="pending"):
            faults.send(job)
        for _ in range(each_release - 1):
            time.sleep(faults.chance.uniform(0, 0.3))
            faults.strike(faults.chance.choice(faults.kinds))
        _until_idle()


def _run(name, each_release):
    installation, started = agencies.empty(name), time.perf_counter()
    transaction.atomic(history.load)(
        DAYS[0] - DAY * 14, DAYS[0] - DAY, trading.after_close(DAYS[0]), ("assessed", "outside")
    )
    agencies.mark_as_followed()
    with Redis() as redis, SlowMail() as mail:
        installation.environment |= {"CELERY_BROKER_URL": redis.url, "EMAIL_URL": mail.url}
        with installation.serve(*stage.NO_WEB, COALFACE_TICK_SECONDS="1") as server:
            faults = Faults(installation, server, redis, mail)
            for day in DAYS:
                say(f"{name}: {day}")
                _trade(day, faults, each_release)
    assert not list(Verifier().everything())
    outcome = {
        "prices": Counter(
            Price.objects.filter(date__range=(DAYS[0], DAYS[-1])).values_list(*FIELDS)
        ),
        "files": Counter(EditionFile.objects.values_list("edition__date", "extension")),
        # Mail is sent at least once, so it is not counted.
        "mail": Counter(set(mail.subjects_for("subscriber@example.com"))),
        "failed": Counter(Job.objects.filter(state="failed").values_list("kind", "error")),
    }
    return outcome, faults, time.perf_counter() - started


def measure():
    calm, _, calm_took = _run("calm", 0)
    rough, faults, took = _run("rough", FAULTS_A_RELEASE)
    differences = [
        (what, each)
        for what in calm
        for each in (calm[what] - rough[what]) + (rough[what] - calm[what])
    ]
    say(f"{dict(faults.struck)}\nDifferences: {differences[:20]}")
    yield (
        f"{faults.struck.total()} faults in {len(DAYS)} trading days, {faults.during_work} with work under way",
        f"{rough['prices'].total():,} prices, {len(differences)} differences, {shown(took)}",
        f"{calm['prices'].total():,} prices with no fault, {shown(calm_took)}",
        "The same ledger, report files and mail",
        not differences and all(calm[what] for what in ("prices", "files", "mail")),
    )
