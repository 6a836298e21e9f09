"""What the database and the file store guarantee: exact numbers, locks, unalterable records."""

import hashlib
import os
import tempfile
import zlib
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import IO, Any, TypeVar

import pghistory
import pgtrigger
from django.core.files.base import File
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import connection, models

from assessments.access.sql import fetch, id_array

M = TypeVar("M", bound=type[models.Model])


def append_only() -> pgtrigger.Trigger:
    return pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete)


def never_deleted() -> pgtrigger.Trigger:
    return pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete)


def with_history(name: str) -> Callable[[M], M]:
    """For a table that may be edited: triggers keep a copy of each row added, changed or removed."""
    events = (pghistory.InsertEvent(), pghistory.UpdateEvent(), pghistory.DeleteEvent())
    track: Callable[[M], M] = pghistory.track(*events, model_name=f"{name}History")
    return track


class Number(models.DecimalField):
    """A decimal stored as given: 112.50 keeps its zero, and 1.005 is never rounded."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_digits": 30, "decimal_places": 18, **options})

    def db_type(self, connection: Any) -> str:
        return "numeric"

    def formfield(self, *args: Any, **options: Any) -> Any:
        field = super().formfield(*args, **options)
        if field is not None:
            field.widget.attrs["step"] = "any"
        return field

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        return value if value is None or hasattr(value, "as_sql") else Decimal(value)


def lock(name: str, *others: str) -> None:
    """Wait for each named lock in turn, and hold them until this transaction ends."""
    if not connection.in_atomic_block:
        raise RuntimeError(f"The {name} lock needs a transaction")
    numbers = id_array(zlib.crc32(each.encode()) for each in (name, *others))
    fetch("SELECT pg_advisory_xact_lock(n) FROM unnest(%s::bigint[]) AS n", numbers)


def digest_of(content: IO[bytes]) -> str:
    digest = hashlib.sha256()
    content.seek(0)
    while block := content.read(1 << 20):
        digest.update(block)
    content.seek(0)
    return digest.hexdigest()


class StoreUnavailable(OSError):
    """The file store is full or out of reach. It is no refusal, since trying later may work."""


class WholeFileStorage(FileSystemStorage):
    """A file appears whole and on disk, or not at all. Its name is its digest, so it may replace."""

    def check(self) -> None:
        if not os.access(self.location, os.W_OK | os.X_OK):
            raise StoreUnavailable("The folder of stored files is missing or cannot be written.")

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def _save(self, name: str, content: File) -> str:
        target = Path(self.path(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=target.parent) as folder:
            with Path(folder, target.name).open("wb") as draft:
                draft.writelines(content.chunks())
                draft.flush()
                os.fsync(draft.fileno())
            os.replace(draft.name, target)
        listing = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(listing)
        finally:
            os.close(listing)
        return name


class StoredFile(models.Model):
    """A file kept under its own SHA-256, so that nothing can overwrite it with other content."""

    sha256 = models.CharField("SHA-256", max_length=64, primary_key=True)
    path = models.CharField(max_length=200)
    size = models.BigIntegerField()
    stored_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def keep(cls, content: IO[bytes]) -> "StoredFile":
        sha256 = digest_of(content)
        if known := cls.objects.filter(pk=sha256).first():
            return known
        # The row is written last, so that no row names a file that is not there.
        file = File(content)
        size = file.size
        try:
            path = default_storage.save(f"{sha256[:2]}/{sha256}", file)
        except StoreUnavailable:
            raise
        except Exception as error:
            cause = getattr(error, "strerror", None) or type(error).__name__
            raise StoreUnavailable(f"The file store cannot take a file: {cause}.") from error
        return cls.objects.get_or_create(pk=sha256, defaults={"path": path, "size": size})[0]

    def open(self) -> IO[bytes]:
        return default_storage.open(self.path)

    def read(self) -> bytes:
        with self.open() as content:
            return content.read()
