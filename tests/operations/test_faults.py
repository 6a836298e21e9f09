"""Each fault strikes a real process at a known point, where a database lock holds it still."""

import hashlib
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta

import psutil
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from assessments.access.models import StoredFile
from assessments.desk.models import Assessment, Signature
from assessments.intake.models import Company
from assessments.jobs import queue
from assessments.jobs.models import Bookmark, Job
from assessments.ledger.models import Release
from portal import embedded
from portal.demo.agency import last_closed_day
from reports.models import EditionFile
from tests import support
from tests.operations import stage
from tests.operations.services import MailServer, Redis
from tests.operations.stage import NO_WEB, QUICK, Visitor
from tests.processes import wait_until
from tests.support import FRIDAY, WORKED_DAY


def assert_one_whole_set_of_files(edition):
    assert sorted(edition.files.values_list("extension", flat=True)) == ["csv", "pdf", "xlsx"]
    assert "112.55" in support.pdf_text(edition.files.get(extension="pdf").file.read())


def test_a_worker_killed_during_a_release_leaves_none_of_it_and_the_next_makes_it(installation):
    stage.release_day()
    with ExitStack() as running:
        # A release's own row is written after its prices.
        with stage.holding_writes(Release) as reached:
            server = running.enter_context(installation.serve(*NO_WEB, **QUICK))
            reached()
            worker = stage.part(server, "worker")
            stage.kill(worker, *worker.children())
            assert not stage.fridays_derived().exists()
        stage.wait_for_jobs()
    assert "The worker process ended" in server.log.read_text()
    assert Job.objects.filter(kind="follow", attempts=2).count() == 1
    stage.assert_day_is_whole()


def test_a_render_that_is_killed_is_made_again_and_announced_once(installation):
    stage.release_day()
    queue.drain()
    support.actor("subscriber")
    edition = stage.issue_report()
    with ExitStack() as running:
        # By now the PDF is in the store, and nothing names it.
        with stage.holding_writes(EditionFile) as reached:
            server = running.enter_context(installation.serve(*NO_WEB, **QUICK))
            reached()
            stage.kill(*stage.part(server, "worker").children())
            assert not edition.files.exists()
        stage.wait_for_jobs()
    assert Job.objects.get(kind="render").attempts == 2
    assert_one_whole_set_of_files(edition)
    assert Job.objects.filter(kind="announce-edition", state="done").count() == 1
    stage.assert_day_is_whole()


def test_the_database_killed_during_a_release_comes_back_with_all_that_was_committed(
    empty, django_db_blocker
):
    host = str(embedded.socket_folder(empty.home))
    empty.run("setup")
    with (
        django_db_blocker.unblock(),
        empty.serve(**QUICK) as server,
        stage.attached(stage.files_in(empty.home), HOST=host, NAME="postgres"),
    ):
        follow = Job.objects.filter(kind="follow")
        with transaction.atomic():
            stage.release_day()
            follow.update(retry_at=timezone.now() + timedelta(days=1))
        with stage.holding_writes(Release) as reached:
            follow.update(retry_at=timezone.now())
            reached()
            database = stage.database_server(empty.home)
            # Nothing starts the database again until beat has tried to do without it.
            with stage.paused(server):
                stage.kill(database, *database.children())
                wait_until(lambda: "SchedulingError" in server.log.read_text(), "a failed tick")

        def is_back():
            connection.close()
            try:
                return Release.objects.exists()
            except OperationalError:
                return False

        wait_until(is_back, "the database")
        assert stage.database_server(empty.home) != database
        stage.wait_for_jobs()
        stage.assert_day_is_whole()
        assert Visitor(server).get("/ready/").status_code == 200


def test_work_asked_for_while_the_broker_is_lost_is_done_when_it_returns(installation):
    support.actor("subscriber")
    with (
        Redis() as redis,
        MailServer() as mail,
        installation.serve(**QUICK, CELERY_BROKER_URL=redis.url, EMAIL_URL=mail.url) as server,
    ):
        wait_until(Bookmark.objects.filter(name="tick").exists, "a tick")
        redis.kill()
        stage.release_day()
        page = Visitor(server).send_form("/password/forgotten/", email="subscriber@example.com")
        assert "a link is on its way" in page.text
        assert "The broker is not reachable. Job" in server.log.read_text()
        assert not stage.fridays_derived().exists()
        wait_until(lambda: "SchedulingError" in server.log.read_text(), "a failed tick")
        redis.start()
        stage.wait_for_jobs()
    assert len(mail.subjects_for("subscriber@example.com")) == 1
    stage.assert_day_is_whole()


def test_two_beats_and_two_workers_do_each_job_once(installation):
    support.actor("subscriber")
    with (
        MailServer() as mail,
        installation.serve(*NO_WEB, **QUICK, EMAIL_URL=mail.url),
        installation.serve(*NO_WEB, **QUICK, EMAIL_URL=mail.url),
    ):
        stage.release_day()
        edition = stage.issue_report()
        # One worker is held inside the render while the other's ticks offer it the same job.
        with stage.holding_writes(EditionFile) as reached:
            reached()
            for _ in range(3):
                later = Bookmark.objects.filter(name="tick", marked_at__gt=timezone.now())
                wait_until(later.exists, "the other worker's tick")
        stage.wait_for_jobs()
    # A release's job is not even begun if an earlier one has done its work.
    begun = Job.objects.exclude(kind="follow", attempts=0)
    assert set(begun.values_list("attempts", flat=True)) == {1}
    assert len(mail.subjects_for("subscriber@example.com")) == 1
    assert_one_whole_set_of_files(edition)
    stage.assert_day_is_whole()


def test_of_two_editors_who_sign_at_once_one_signs_and_the_other_is_told(installation):
    stage.submit_day()
    support.actor("second", "editor")

    def sign(name):
        return installation.run(
            "sign_off", "--date", FRIDAY, "--market", "cif-ara-6000", "--as", name
        )

    desk = zlib.crc32(f"desk:{FRIDAY}".encode())
    with ThreadPoolExecutor() as threads:
        with stage.holding("SELECT pg_advisory_xact_lock(%s)", desk) as reached:
            attempts = threads.map(sign, ("editor", "second"))
            reached(2)
        said = sorted(attempt.stderr.strip() for attempt in attempts)
    assert said == ["Signed 0; 1 already were.", "Signed 1."]
    assert Signature.objects.count() == 1
    support.sign("fob-rb-6000")
    support.publish()
    stage.assert_day_is_whole()


def test_a_close_that_passed_while_the_agency_was_down_is_drafted_when_it_starts(installation):
    day = last_closed_day(timezone.now())
    close = support.market("cif-ara-6000").close(day)
    support.load_worked_day("sources")
    answers = (
        f"cif-ara-6000,{close - timedelta(hours=1)},{source},101.25"
        for source in ("Producer B", "Utility A", "Trader B", "Broker A")
    )
    support.load("surveys", "\n".join(["market,given_at,source,price", *answers]), now=close)
    Bookmark.objects.filter(name="closes").update(marked_at=close - timedelta(minutes=1))
    assert not Assessment.objects.exists()
    with installation.serve(*NO_WEB, COALFACE_JOB_WORKERS="1"):
        wait_until(Job.objects.filter(kind="close", key=close.isoformat()).exists, "the close")
        stage.wait_for_jobs()
    draft = Assessment.objects.get(series__code="cif-ara-6000", date=day)
    assert (draft.state, str(draft.value)) == ("draft", "101.25")
    assert support.price("cif-ara-6000", day) is None
    assert support.command("verify")[0].startswith("No difference")


def test_a_failing_mail_server_holds_back_no_price_and_the_mail_follows_once(installation):
    support.actor("subscriber")
    stage.release_day()
    edition = stage.issue_report()
    letter = Job.objects.filter(kind="mail", arguments__to="subscriber@example.com")
    with MailServer() as mail:
        mail.failing = True
        with installation.serve(*NO_WEB, **QUICK, EMAIL_URL=mail.url):
            wait_until(letter.filter(state="pending", error__contains="451").exists, "a failure")
            assert_one_whole_set_of_files(edition)
            assert stage.fridays_derived().exists()
            mail.failing = False
            Job.objects.update(retry_at=timezone.now())
            stage.wait_for_jobs()
    assert len(mail.subjects_for("subscriber@example.com")) == 1
    stage.assert_day_is_whole()


def test_a_full_file_store_keeps_no_part_of_a_report_and_takes_it_once_there_is_room(installation):
    stage.release_day()
    queue.drain()
    store, unlimited = installation.home / "files", psutil.RLIM_INFINITY
    before = sorted(path for path in store.rglob("*") if path.is_file())
    with installation.serve(*NO_WEB, **QUICK) as server:
        wait_until(Bookmark.objects.filter(name="tick").exists, "a tick")
        stage.wait_for_jobs()
        (child,) = stage.part(server, "worker").children()
        with stage.holding(f"LOCK TABLE {StoredFile._meta.db_table}") as reached:
            edition = stage.issue_report()
            reached()
            # The kernel now stops the worker's writes part of the way through, as a full disk does.
            child.rlimit(psutil.RLIMIT_FSIZE, (4096, unlimited))
        render = Job.objects.filter(kind="render", state="pending")
        wait_until(render.filter(error__contains="file store cannot take").exists, "a failure")
        assert not edition.files.exists()
        assert sorted(path for path in store.rglob("*") if path.is_file()) == before
        child.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))
        render.update(retry_at=timezone.now())
        stage.wait_for_jobs()
    assert_one_whole_set_of_files(edition)
    stage.assert_day_is_whole()


def test_an_import_that_the_file_store_cannot_take_stores_nothing(installation):
    (installation.home / "files").mkdir(exist_ok=True)
    sources = WORKED_DAY / "sources.csv"
    blocker = installation.home / "files" / hashlib.sha256(sources.read_bytes()).hexdigest()[:2]
    blocker.touch()
    refused = installation.run("import_data", "sources", sources, check=False)
    assert refused.returncode == 1
    assert "The file store cannot take a file" in refused.stderr
    assert "Traceback" not in refused.stderr
    assert not Company.objects.exists()
