from datetime import timedelta

import psycopg
import pytest
from django.core import mail
from django.db import connection
from django.urls import reverse

from assessments.access.models import Event
from assessments.core.errors import Forbidden, Refusal
from assessments.jobs import queue
from assessments.jobs.mail import send_once
from assessments.jobs.models import Bookmark, Job
from assessments.jobs.tasks import clear_read_messages
from portal.operations import deadlines
from tests import support
from tests.support import FRIDAY, NOW

pytestmark = pytest.mark.django_db
HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)


class Work:
    def __init__(self):
        self.calls, self.error = 0, None

    def __call__(self, *, now):
        self.calls += 1
        if self.error:
            raise self.error


@pytest.fixture
def work(monkeypatch):
    made = Work()
    monkeypatch.setitem(queue.HANDLERS, "trial", queue.Handler(made, "celery"))
    return made


def run(job, now=NOW):
    queue.run(job.pk, now)
    job.refresh_from_db()
    return job.state


def test_a_job_asked_for_twice_and_delivered_twice_is_done_once(work):
    job, again = queue.enqueue("trial", "one", NOW), queue.enqueue("trial", "one", NOW)
    assert job == again
    assert [run(job), run(job), work.calls] == ["done", "done", 1]


def test_a_job_that_another_worker_holds_is_left_to_it(work):
    job = queue.enqueue("trial", "one", NOW)
    with psycopg.connect(**connection.get_connection_params()) as other:
        other.execute("SELECT pg_advisory_lock(1, %s)", [job.pk])
        assert [run(job), job.attempts, work.calls] == ["pending", 0, 0]


def test_a_failing_job_waits_longer_each_time_and_is_then_given_up(work):
    work.error, job, waits = OSError("no route"), queue.enqueue("trial", "one", NOW), []
    while run(job, now := job.retry_at) == "pending":
        waits.append((job.retry_at - now).seconds)
        assert run(job, job.retry_at - timedelta(seconds=1)) == "pending"
    assert waits == [10, 30, 90, 270, 810]
    assert (job.state, job.error, work.calls) == ("failed", "OSError: no route", 6)


def test_a_refusal_is_not_tried_again(work):
    work.error = Refusal("No.")
    assert run(queue.enqueue("trial", "one", NOW)) == "failed"


def test_a_job_that_keeps_killing_its_worker_is_given_up(work):
    work.error, job = SystemExit(), queue.enqueue("trial", "one", NOW)
    for _ in range(queue.MAX_ATTEMPTS):
        with pytest.raises(SystemExit):
            run(job)
    assert [run(job), job.error] == ["failed", "Its worker kept dying."]


def test_one_sweep_that_fails_stops_no_other(monkeypatch):
    seen = []

    def broken(now):
        raise OSError

    monkeypatch.setattr(queue, "SWEEPS", [broken, seen.append])
    queue.tick(NOW)
    assert seen == [NOW]
    assert deadlines.scheduler_is_alive(NOW + MINUTE)
    assert not deadlines.scheduler_is_alive(NOW + HOUR)


def test_only_messages_that_were_read_over_a_day_ago_are_cleared():
    with connection.cursor() as cursor:
        cursor.execute(
            "CREATE TEMP TABLE kombu_message (id int, visible bool, timestamp timestamp)"
        )
        rows = [(1, False, NOW - 48 * HOUR), (2, False, NOW - HOUR), (3, True, None)]
        cursor.executemany("INSERT INTO kombu_message VALUES (%s, %s, %s)", rows)
        clear_read_messages(NOW)
        cursor.execute("SELECT id FROM kombu_message ORDER BY id")
        assert cursor.fetchall() == [(2,), (3,)]


def test_mail_goes_once_to_each_address_with_a_subject_of_one_line():
    for _ in range(2):
        send_once("news", ["a@example.com", "", "a@example.com"], "One\nBcc: b", "Body", NOW)
        queue.drain(NOW)
    assert [(each.to, each.subject) for each in mail.outbox] == [(["a@example.com"], "One Bcc: b")]


def failed_job(work):
    work.error, job = Refusal("The printer is out of paper."), queue.enqueue("trial", "one", NOW)
    run(job)
    work.error = None
    return job


def test_an_editor_sees_a_failed_job_on_the_desk_and_retries_it_from_the_jobs_page(work, client):
    job, editor = failed_job(work), support.actor("editor").user
    page = reverse("admin:jobs_job_changelist")
    assert len(list(deadlines.machinery(editor, NOW))) == 1
    client.force_login(editor)
    assert "out of paper" in client.get(page, {"state__exact": "failed"}).text
    client.post(page, {"action": "retry", "_selected_action": [job.pk]})
    assert run(job, None) == "done"
    assert Event.objects.filter(subject=f"job:{job.pk}").count() == 1
    assert not list(deadlines.machinery(editor, NOW))


def test_an_auditor_cannot_retry_and_a_finished_job_is_not_repeated(work, client):
    job, auditor = failed_job(work), support.actor("auditor")
    client.force_login(auditor.user)
    client.post(
        reverse("admin:jobs_job_changelist"), {"action": "retry", "_selected_action": [job.pk]}
    )
    with pytest.raises(Forbidden):
        queue.retry(actor=auditor, job=job, now=NOW)
    assert run(job, None) == "failed"
    Job.objects.update(state="done")
    queue.retry(actor=support.actor("editor"), job=job, now=NOW)
    assert [run(job), work.calls] == ["done", 1]


def test_a_mail_jobs_page_does_not_show_its_message(client):
    send_once("reset", ["a@example.com"], "Set a password", "a-secret-link", NOW)
    client.force_login(support.actor("manager").user)
    page = client.get(reverse("admin:jobs_job_change", args=[Job.objects.get().pk]))
    assert page.status_code == 200
    assert "a-secret-link" not in page.text


def test_the_desk_says_when_no_worker_has_run():
    Bookmark.objects.create(name="tick", marked_at=NOW - HOUR)
    assert len(list(deadlines.machinery(support.actor("editor").user, NOW))) == 1
    assert not list(deadlines.machinery(support.actor("reporter").user, NOW))


def warnings_at(now):
    deadlines.warn_of_deadlines(now)
    queue.drain(now, kinds=("mail",))
    return [(each.to, each.body.split()[0]) for each in mail.outbox if "market(s)" in each.subject]


def test_editors_are_warned_once_of_a_market_still_unpublished_half_an_hour_after_its_close():
    close = support.market("cif-ara-6000").close(FRIDAY)
    support.load_worked_day()
    support.actor("editor"), support.actor("reporter"), support.actor("subscriber")
    support.draft("cif-ara-6000", now=close)
    assert warnings_at(close + 29 * MINUTE) == []
    for later in (30, 31):
        assert warnings_at(close + later * MINUTE) == [(["editor@example.com"], "cif-ara-6000")]


def test_a_published_market_is_not_at_risk():
    support.publish_worked_day()
    assert deadlines.at_risk(support.market("cif-ara-6000").close(FRIDAY) + HOUR) == {}
