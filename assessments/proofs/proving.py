"""Proofs of prices and issued files, against the newest checkpoint."""

from collections.abc import Collection
from datetime import datetime

from django.db import connection

from assessments.catalogue.markets import catalogue
from assessments.core import merkle
from assessments.core.checkpoints import Unproved, to_base64
from assessments.core.errors import Refusal
from assessments.core.proofs import Proof
from assessments.proofs import leaves, log
from assessments.proofs.models import Checkpoint, Leaf
from assessments.proofs.tree import Tree


class NotYetSigned(Refusal):
    def __init__(self) -> None:
        super().__init__("That is not yet under a signed checkpoint. Ask again in a minute.")


def newest(now: datetime, *, files: bool = False) -> Checkpoint:
    """A reader who is quicker than the worker brings the log up to date, if that is little work."""
    last = Checkpoint.objects.last()
    waiting = log.backlog(log.BATCH + 1)
    if (waiting or files or last is None) and waiting <= log.BATCH:
        last = log.extend(now, files=files)
    if last is None:
        raise NotYetSigned
    return last


def of_prices(ids: Collection[int], now: datetime) -> list[Proof]:
    """In the order of their release. The caller has checked that its reader may see them."""
    checkpoint, known, tree = newest(now), catalogue(), Tree()
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT index, salt, hash, {leaves.PRICE_COLUMNS} FROM proofs_leaf
            JOIN ledger_price ON id = price WHERE price = ANY(%s) AND index < %s ORDER BY index""",
            [list(ids), checkpoint.size],
        )
        rows = cursor.fetchall()
    if len(rows) < len(set(ids)):
        raise NotYetSigned
    proofs = []
    for index, salt, hashed, *row in rows:
        text = leaves.of_price(known, tuple(row), salt)
        if merkle.leaf_hash(text) != hashed:
            raise Unproved(
                "That price is not as the log recorded it. The operator must run verify."
            )
        proofs.append(_proof(tree, text.decode(), index, checkpoint))
    return proofs


def of_file(file_id: int, now: datetime) -> Proof:
    found = Leaf.objects.filter(file=file_id)
    checkpoint = newest(now, files=not found.exists())
    if (leaf := found.filter(index__lt=checkpoint.size).first()) is None:
        raise NotYetSigned
    return _proof(Tree(), leaf.text, leaf.index, checkpoint)


def consistency(old: int, new: int) -> list[str]:
    return [to_base64(each) for each in Tree().hashes(merkle.consistency_spans(old, new))]


def covering(release: int) -> Checkpoint | None:
    """The first checkpoint that has all of a release's prices under it."""
    return Checkpoint.objects.filter(release__gte=release).order_by("release", "id").first()


def _proof(tree: Tree, leaf: str, index: int, checkpoint: Checkpoint) -> Proof:
    path = tree.hashes(merkle.inclusion_spans(index, checkpoint.size))
    return Proof(leaf, index, [to_base64(each) for each in path], checkpoint.note)
