"""Add every new price and issued file to the tree, and sign it."""

import logging
import secrets
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any

from django.db import connection, transaction
from django.db.models import Max

from assessments.access.storage import lock
from assessments.catalogue.markets import catalogue
from assessments.core.merkle import Edge, leaf_hash
from assessments.ledger.models import Price
from assessments.ledger.prices import newest_release
from assessments.proofs import leaves, signing, tree
from assessments.proofs.models import Checkpoint, Leaf
from assessments.proofs.tree import NewLeaf, Tree

BATCH = 20_000
logger = logging.getLogger(__name__)


def last_price() -> int:
    """The id of the newest price that has a leaf. Ids become visible in order, so none is skipped."""
    return Leaf.objects.aggregate(last=Max("price"))["last"] or 0


def backlog(most: int | None = None) -> int:
    """How many prices have no leaf, counting no further than `most`."""
    return Price.objects.filter(id__gt=last_price()).order_by("id")[:most].count()


def extend(
    now: datetime, *, files: bool = False, progress: Callable[[int], object] | None = None
) -> Checkpoint | None:
    """Safe to repeat, and to stop: each batch commits. `progress` is told the size of each.

    Returns the newest checkpoint, which is an older one if this machine cannot sign.
    """
    while True:
        with transaction.atomic():
            lock(signing.LOCK)
            release, edge = newest_release(), Tree().edge(tree.size())
            added = _add_prices(edge)
            if progress:
                progress(added)
            if added < BATCH:
                if files and (waiting := list(_file_leaves())):
                    tree.append(edge, waiting)
                return _signed(edge, release, now)


def _add_prices(edge: Edge) -> int:
    query = (
        f"SELECT id, {leaves.PRICE_COLUMNS} FROM ledger_price WHERE id > %s ORDER BY id LIMIT %s"
    )
    with connection.cursor() as cursor:
        cursor.execute(query, [last_price(), BATCH])
        rows = cursor.fetchall()
    if rows:
        tree.append(edge, _price_leaves(rows))
    return len(rows)


def _price_leaves(rows: list[tuple[Any, ...]]) -> list[NewLeaf]:
    known, size = catalogue(), leaves.SALT_BYTES
    salts, made = secrets.token_bytes(size * len(rows)), list[NewLeaf]()
    for number, row in enumerate(rows):
        salt = salts[number * size : (number + 1) * size]
        made.append((row[0], None, salt, leaf_hash(leaves.of_price(known, row[1:], salt)), ""))
    return made


def _file_leaves() -> Iterator[NewLeaf]:
    for listed in leaves.FILES:
        for file in listed(True):
            salt = secrets.token_bytes(leaves.SALT_BYTES)
            text = leaves.of_file(file, salt)
            yield None, file.id, salt, leaf_hash(text), text.decode()


def _signed(edge: Edge, release: int, now: datetime) -> Checkpoint | None:
    last = Checkpoint.objects.last()
    if last and last.size == edge.size:
        return last
    try:
        return signing.sign(edge.size, edge.root, release, now)
    except (signing.CannotSign, OSError) as cause:
        logger.info("The log was not signed here: %s", cause)
        return last
