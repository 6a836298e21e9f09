"""How far a file has been stored.

Storing is one transaction, so no row that it writes can be seen until the end. Its connection's
name can be, and goes with it.
"""

from django.db import connection

from assessments.intake.models import Upload


def _prefix(upload: Upload) -> str:
    return f"coalface storing {upload.pk}: "


def announce(upload: Upload, percent: int) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT set_config('application_name', %s, true)", [f"{_prefix(upload)}{percent}"]
        )


def percent_done(upload: Upload) -> int:
    if upload.state != Upload.State.STORING:
        return upload.progress
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT application_name FROM pg_stat_activity "
            "WHERE datname = current_database() AND starts_with(application_name, %s)",
            [_prefix(upload)],
        )
        found = cursor.fetchone()
    return int(found[0].rpartition(" ")[2]) if found else 0
