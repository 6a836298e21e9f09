"""Bring a database up to date, and give a working role its rights."""

from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from assessments.catalogue import averages
from assessments.catalogue import standard as catalogue
from assessments.core.errors import Refusal
from assessments.jobs.models import Bookmark
from freight import standard as freight
from portal.operations.health import is_migrated
from reports import layouts


def set_up() -> int:
    """Returns the number of series added."""
    if not is_migrated():
        call_command("migrate", verbosity=0, interactive=False)
    return load_catalogue()


@transaction.atomic
def load_catalogue() -> int:
    added = catalogue.load() + freight.load() + averages.add_missing()
    layouts.load()
    Bookmark.objects.get_or_create(name="closes", defaults={"marked_at": timezone.now()})
    return added


def grant(role: str) -> None:
    """Row triggers do not stop TRUNCATE, and an owner can drop them. This role can do neither."""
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
        cursor.execute(
            f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {name}"
        )
        cursor.execute(f"GRANT USAGE, SELECT ON ALL SEQUENCES IN SCHEMA public TO {name}")
