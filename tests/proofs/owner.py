"""What the database's owner can do, who is stopped by no trigger."""

from contextlib import contextmanager
from decimal import Decimal

from django.db import connection, transaction
from django.utils import timezone

from assessments.ledger.digests import FIRST, ReleaseDigest
from assessments.ledger.models import Price, Release
from assessments.proofs import keyring, log


@contextmanager
def as_owner():
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute("SET LOCAL session_replication_role = replica")
        yield cursor
        cursor.execute("SET LOCAL session_replication_role = origin")


def rewrite(price, value, with_log=True):
    """Change an imported price, and every seal and digest. With the key, make the log again too."""
    with as_owner() as cursor:
        Price.objects.filter(pk=price.pk).update(value=Decimal(value))
        previous = FIRST
        for release in Release.objects.order_by("number"):
            digest = ReleaseDigest(release.number, release.kind, release.released_at, previous)
            for row in release.prices.order_by("id"):
                key = (row.series.code, row.date, row.period, row.revision)
                labels = (row.position, row.status, row.method)
                seal = digest.add(key, (row.value, row.low, row.high), labels, row.explanation, "")
                Price.objects.filter(pk=row.pk).update(seal=seal)
            digests = {"previous_digest": previous, "digest": digest.hexdigest()}
            Release.objects.filter(pk=release.pk).update(**digests)
            previous = digests["digest"]
        for table in ("leaf", "node", "checkpoint") if with_log else ():
            cursor.execute(f"DELETE FROM proofs_{table}")
    if with_log:
        forget_checkpoints()
        log.extend(timezone.now())


def forget_checkpoints():
    for witness in keyring.path().parent.glob("checkpoint-*"):
        witness.unlink()
