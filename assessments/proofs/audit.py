"""Build the tree again from the ledger and the issued files, and hold it against all that is stored."""

from collections.abc import Iterator

from django.db import connection

from assessments.catalogue.markets import catalogue
from assessments.core import checkpoints
from assessments.core.checkpoints import Unproved
from assessments.core.merkle import Edge, leaf_hash
from assessments.ledger.models import Price
from assessments.proofs import leaves, log, signing, tree
from assessments.proofs.models import Checkpoint, Leaf, Node

_LEAVES = f"""
    SELECT index, price, file, salt, hash, text, {leaves.PRICE_COLUMNS}
    FROM (SELECT * FROM proofs_leaf WHERE index >= %s AND index < %s ORDER BY index LIMIT %s) AS leaf
    LEFT JOIN ledger_price ON id = price ORDER BY index"""


def faults(kept: str = "") -> Iterator[str]:
    """One line for each difference. `kept` is a checkpoint that someone has held since it was signed."""
    heads: dict[int, set[bytes]] = {}
    keys = signing.verifier_keys()
    for checkpoint in Checkpoint.objects.iterator():
        try:
            head = checkpoints.opened(checkpoint.note, keys)
            heads.setdefault(head.size, set()).add(head.root)
        except Unproved as cause:
            yield f"{checkpoint} is not sound. {cause}"
    newest, size = log.last_price(), tree.size()
    yield from _rebuilt(size, heads)
    if max(heads, default=0) > size:
        yield f"The log has {size:,} leaves, and was signed with {max(heads):,}."
    if (prices := Price.objects.filter(id__lte=newest).count()) != Leaf.objects.filter(
        price__lte=newest
    ).count():
        yield f"The log does not have one leaf for each of the ledger's first {prices:,} prices."
    try:
        signing.require_no_fork()
        if kept:
            yield from _against(kept)
    except (signing.CannotSign, Unproved) as cause:
        yield str(cause)


def _against(kept: str) -> Iterator[str]:
    head = checkpoints.opened(kept, signing.own_keys())
    if signing.departs_from(kept):
        advice = (
            "That fork has been declared."
            if signing.is_abandoned(kept)
            else "If it was restored to an earlier moment, tell subscribers with: "
            "coalface declare_fork --reason TEXT --checkpoint FILE"
        )
        yield f"The log does not follow from the checkpoint at {head.size:,} leaves. {advice}"


def unsigned() -> int:
    return log.backlog() + tree.size() - Checkpoint.signed_size()


def _rebuilt(size: int, heads: dict[int, set[bytes]]) -> Iterator[str]:
    known, edge, is_broken = catalogue(), Edge(), False
    files = {file.id: file for listed in leaves.FILES for file in listed(False)}
    nodes: dict[int, bytes] = {}

    def completed(height: int, place: int, hashed: bytes) -> None:
        if height >= tree.LOWEST:
            nodes[tree.key_of(height, place)] = hashed

    while edge.size < size:
        with connection.cursor() as cursor:
            cursor.execute(_LEAVES, [edge.size, size, log.BATCH])
            rows = cursor.fetchall()
        for index, price, file, salt, hashed, text, *row in rows:
            if index != edge.size:
                yield f"Leaf {edge.size:,} of the log is missing."
                return
            if price is None:
                made = leaves.of_file(files[file], salt) if file in files else b""
                name, is_same = f"The issued file {text[:200]}", made == text.encode()
            elif row[0] is None:
                made, name, is_same = b"", f"The price of leaf {index:,}", False
            else:
                made, name, is_same = leaves.of_price(known, tuple(row), salt), "", True
            if not is_same or leaf_hash(made) != hashed:
                name = name or f"{known.by_id[row[0]]} {row[1]} {row[2]}".strip()
                yield f"{name} is not as the log recorded it."
            edge.add(hashed, completed)
            if not is_broken and edge.size in heads and heads[edge.size] != {edge.root}:
                is_broken = True
                yield f"The log's first {edge.size:,} leaves do not give the root that was signed."
        stored = Node.objects.filter(key__in=list(nodes)).values_list("key", "hash")
        if not is_broken and {key: bytes(hashed) for key, hashed in stored} != nodes:
            is_broken = True
            yield f"The log's stored hashes are wrong before leaf {edge.size:,}."
        nodes.clear()
