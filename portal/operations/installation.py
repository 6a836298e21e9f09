"""Bring a database up to date, and give a working role its rights."""

from collections.abc import Collection

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from assessments.access.actors import COMMAND_LINE
from assessments.access.storage import lock
from assessments.catalogue import averages
from assessments.catalogue.models import Agency, Series
from assessments.core.errors import Refusal
from assessments.jobs.models import Bookmark
from assessments.jobs.queue import QUEUES, celery_app
from portal.operations.health import is_migrated
from portal.rulebooks import loading, sources
from portal.rulebooks.reading import Rulebook
from reports import layouts


def set_up(rulebook: str | None = None, groups: Collection[str] = ()) -> int:
    """Returns the number of series added."""
    prepare()
    return load_catalogue(rulebook, groups)


def prepare() -> None:
    if not is_migrated():
        require_owner("migrate this database")
        call_command("migrate", verbosity=0, interactive=False)


def require_owner(to: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT has_schema_privilege('public', 'CREATE') AND NOT EXISTS (
                SELECT FROM pg_tables
                WHERE tablename = 'django_migrations' AND NOT pg_has_role(tableowner, 'USAGE'))"""
        )
        if not cursor.fetchone()[0]:
            raise Refusal(f"Only its owner can {to}. Run this with the owner's DATABASE_URL.")


@transaction.atomic
def load_catalogue(rulebook: str | None = None, groups: Collection[str] = ()) -> int:
    """A new installation takes the named rulebook, or the standard one. Any other keeps its own."""
    lock("setup")
    Bookmark.objects.get_or_create(name="closes", defaults={"marked_at": timezone.now()})
    agency = Agency.objects.get_or_create(pk=1)[0]
    if is_new() and (rulebook or groups or not agency.rulebook):
        return start_with(sources.named(rulebook or sources.STANDARD, groups), groups)
    if agency.rulebook != Agency.Rulebook.OWN:
        layouts.load()
    return averages.add_missing()


def awaits_choice() -> bool:
    """It is migrated, as by `serve`, and nobody has yet said which catalogue it is to have."""
    return is_new() and not Agency.objects.exclude(rulebook="").exists()


def is_new() -> bool:
    return not Series.objects.exists()


@transaction.atomic
def start_with(book: Rulebook, groups: Collection[str] = ()) -> int:
    """`groups` are those chosen from the standard catalogue, if not all."""
    plan = loading.load(actor=COMMAND_LINE, book=book, now=timezone.now())
    choice = Agency.Rulebook.STANDARD if book.is_standard else Agency.Rulebook.OWN
    Agency.objects.update(rulebook=choice, standard_groups=list(groups))
    return plan.added


@transaction.atomic
def prepare_broker() -> None:
    """Make the database broker's tables, which workers would race to make, or have no right to."""
    if settings.BROKER_IS_DATABASE:
        lock("setup")
        with celery_app().connection_for_write() as broker:
            for name in QUEUES:
                broker.default_channel.queue_declare(name)
            broker.default_channel.session.close()


@transaction.atomic
def grant(role: str) -> None:
    """Row triggers do not stop TRUNCATE, and an owner can drop them. This role can do neither."""
    require_owner("grant rights on this database")
    name = '"{}"'.format(role.replace('"', '""'))
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT rolsuper OR pg_has_role(oid, current_user, 'MEMBER') FROM pg_roles WHERE rolname = %s",
            [role],
        )
        if cursor.fetchone() != (False,):
            raise Refusal(
                f"{role} must be a database role that exists, and is neither the owner nor a superuser."
            )
        cursor.execute(f"GRANT USAGE ON SCHEMA public TO {name}")
        cursor.execute(
            f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {name}"
        )
        cursor.execute(f"GRANT USAGE, SELECT ON ALL SEQUENCES IN SCHEMA public TO {name}")
        # Any session can ask pgtrigger to look away, so the role is denied these rights outright.
        for trigger, rights in (("append_only", "UPDATE, DELETE"), ("never_deleted", "DELETE")):
            cursor.execute(
                "SELECT DISTINCT tgrelid::regclass::text FROM pg_trigger WHERE starts_with(tgname, %s)",
                [f"pgtrigger_{trigger}_"],
            )
            tables = ", ".join(table for (table,) in cursor.fetchall())
            cursor.execute(f"REVOKE {rights} ON {tables} FROM {name}")
