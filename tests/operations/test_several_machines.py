"""Outside PostgreSQL, Redis and S3. Each "machine" has a data folder that no other can see."""

import secrets

import psycopg
import pytest

from assessments.access.models import StoredFile
from assessments.jobs.models import Bookmark, Job
from assessments.ledger.models import Price
from tests import support
from tests.operations import stage
from tests.operations.services import LOOPBACK, Redis, object_store, postgresql
from tests.operations.stage import QUICK, Visitor
from tests.processes import Installation, wait_until
from tests.support import FRIDAY

BUCKET, SECRET = "coalface-files", secrets.token_hex(32)
ROLES = (
    f"CREATE ROLE owner LOGIN PASSWORD '{SECRET}'",
    f"CREATE ROLE runner LOGIN PASSWORD '{SECRET}'",
    "CREATE DATABASE agency OWNER owner",
    "CREATE DATABASE spare OWNER owner",
)


@pytest.fixture(scope="module")
def port():
    with postgresql(*ROLES) as port:
        yield port


def address(port, role, name="agency"):
    return f"postgres://{role}:{SECRET}@{LOOPBACK}:{port}/{name}"


@pytest.fixture(scope="module")
def granted(port, tmp_path_factory):
    """Returns what the working role was told when it tried to set the database up itself."""
    machine = Installation(tmp_path_factory.mktemp("owner"))
    refused = machine.run("setup", check=False, DATABASE_URL=address(port, "runner"))
    machine.run("setup", "--grant", "runner", DATABASE_URL=address(port, "owner"))
    return refused.stderr


def test_the_working_role_is_told_that_only_the_owner_migrates(granted):
    assert "Only its owner can migrate this database" in granted


@pytest.mark.parametrize(
    "statement",
    [
        "TRUNCATE ledger_price CASCADE",
        "TRUNCATE ledger_release CASCADE",
        "DROP TABLE ledger_price CASCADE",
        "ALTER TABLE ledger_price DISABLE TRIGGER USER",
        "UPDATE ledger_price SET value = 1",
        "DELETE FROM ledger_price",
        "DELETE FROM intake_upload",
    ],
)
def test_the_working_role_has_no_right_to_alter_the_record(port, granted, statement):
    with (
        psycopg.connect(address(port, "runner")) as link,
        pytest.raises(psycopg.errors.InsufficientPrivilege),
    ):
        link.execute(statement)


def test_a_day_runs_across_three_machines_under_the_working_role(
    port, granted, tmp_path_factory, django_db_blocker
):
    with Redis() as redis, object_store(BUCKET) as (variables, bucket):
        shared = variables | QUICK
        shared |= {"DATABASE_URL": address(port, "runner"), "CELERY_BROKER_URL": redis.url}
        shared |= {"COALFACE_SECRET_KEY": SECRET}
        web, jobs, pdf = (
            Installation(tmp_path_factory.mktemp("machine"), shared) for _ in range(3)
        )
        store = {"bucket_name": BUCKET, "endpoint_url": variables["COALFACE_S3_ENDPOINT"]}
        login = {"HOST": LOOPBACK, "PORT": port, "USER": "runner", "PASSWORD": SECRET}
        files = {"BACKEND": "assessments.access.buckets.Bucket", "OPTIONS": store}
        with (
            django_db_blocker.unblock(),
            stage.attached(files, NAME="agency", **login),
            web.serve("--only", "web") as site,
            jobs.serve(*stage.NO_WEB, "--queues", "celery"),
        ):
            support.command("add_user", "reader", "--role", "subscriber", "--all-markets")
            password = support.command("reset_login", "reader")[0].split()[-1]
            stage.release_day()
            wait_until(stage.fridays_derived().exists, "the derived prices")
            edition = stage.issue_report()
            for _ in range(2):
                last = Bookmark.objects.filter(name="tick").values_list("marked_at").first()
                later = Bookmark.objects.filter(name="tick").exclude(marked_at=last and last[0])
                wait_until(later.exists, "a tick")
            assert Job.objects.get(kind="render").attempts == 0, "PDFs wait for their own worker"
            with pdf.serve("--only", "worker", "--queues", "pdf"):
                stage.wait_for_jobs()

            reader = Visitor(site)
            assert "112.55" in reader.log_in("reader", password).text
            download = reader.get(f"/reports/international-daily/{FRIDAY}/v{edition.version}.pdf")
            assert "112.55" in support.pdf_text(download.content)
            assert all(reader.get("/ready/").json().values())
            stage.assert_day_is_whole()
            kept = {each["Key"] for each in bucket.list_objects_v2(Bucket=BUCKET)["Contents"]}
            assert kept == set(StoredFile.objects.values_list("path", flat=True))
            prices = Price.objects.count()
        assert not [path for each in (web, jobs, pdf) for path in (each.home / "files").iterdir()]

        jobs.run("backup", "backup.zip")
        bucket.create_bucket(Bucket="spare")
        spare = {"DATABASE_URL": address(port, "owner", "spare"), "COALFACE_S3_BUCKET": "spare"}
        jobs.run("restore", "backup.zip", **spare)
        jobs.run("setup", "--grant", "runner", **spare)
        spare["DATABASE_URL"] = address(port, "runner", "spare")
        assert f"No difference in {prices} prices" in jobs.run("verify", **spare).stdout
