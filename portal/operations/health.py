"""Routes for a load balancer or a monitor. They need no login, so they say little."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, JsonResponse
from django.utils import timezone

from portal.operations.deadlines import scheduler_is_alive


def health(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


def ready(request: HttpRequest) -> JsonResponse:
    """503 unless pages can be served. A silent scheduler is reported, but stops no page."""
    checks = {
        "database": _passes(is_migrated),
        "files": _passes(_store_answers),
    }
    # A database that did not answer is not waited for twice.
    is_connected = connection.connection is not None
    scheduler = is_connected and _passes(lambda: scheduler_is_alive(timezone.now()))
    return JsonResponse(
        {**checks, "scheduler": scheduler}, status=200 if all(checks.values()) else 503
    )


def is_migrated() -> bool:
    applied = MigrationRecorder(connection).applied_migrations().keys()
    # Every command asks, and listing the files is far quicker than importing them.
    return _migration_files() <= applied or _newest_migrations() <= applied


@cache
def _migration_files() -> set[tuple[str, str]]:
    return {
        (app.label, file.stem)
        for app in apps.get_app_configs()
        for file in Path(app.path).glob("migrations/[!_]*.py")
    }


def _store_answers() -> bool:
    """Asking for a file is not enough: in a bucket that does not exist, it is merely absent."""
    if check := getattr(default_storage, "check", None):
        check()
    return not default_storage.exists("-")


@cache
def _newest_migrations() -> set[tuple[str, str]]:
    return set(MigrationLoader(None).graph.leaf_nodes())


def _passes(check: Callable[[], bool]) -> bool:
    try:
        return check()
    except Exception:
        return False
