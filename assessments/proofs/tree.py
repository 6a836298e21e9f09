"""The stored tree: its hashes, and the paths that prove things about it."""

from collections.abc import Iterable, Sequence

from django.db import connection
from django.db.models import Max

from assessments.core import merkle
from assessments.core.checkpoints import Unproved
from assessments.core.merkle import Edge, Span, Subtree
from assessments.proofs.models import Leaf, Node

# Subtrees of 16 leaves and more are stored, which is an eighth as many rows as there are leaves.
LOWEST = 4
# A leaf's price id, file id, salt, hash and kept text.
NewLeaf = tuple[int | None, int | None, bytes, bytes, str]


def key_of(height: int, place: int) -> int:
    return place * 64 + height


def size() -> int:
    last = Leaf.objects.aggregate(last=Max("index"))["last"]
    return 0 if last is None else last + 1


class Tree:
    """It keeps what it has read, so many proofs cost little more than one."""

    def __init__(self) -> None:
        self._hashes: dict[Subtree, bytes] = {}

    def hashes(self, spans: Sequence[Span]) -> list[bytes]:
        parts = [list(merkle.subtrees(*span)) for span in spans]
        self._load({each for part in parts for each in part})
        return [merkle.fold([self._hash(*each) for each in part]) for part in parts]

    def root(self, size: int) -> bytes:
        return self.hashes([(0, size)])[0]

    def edge(self, size: int) -> Edge:
        spans = [
            (place << height, place + 1 << height) for height, place in merkle.subtrees(0, size)
        ]
        return Edge(size, self.hashes(spans))

    def _load(self, wanted: set[Subtree]) -> None:
        nodes = {
            key_of(*each): each for each in wanted if each[0] >= LOWEST and each not in self._hashes
        }
        for key, hashed in Node.objects.filter(key__in=nodes).values_list("key", "hash"):
            self._hashes[nodes[key]] = bytes(hashed)
        low = (range(place << h, place + 1 << h) for h, place in wanted if h < LOWEST)
        leaves = {index for each in low for index in each if (0, index) not in self._hashes}
        for index, hashed in Leaf.objects.filter(index__in=leaves).values_list("index", "hash"):
            self._hashes[0, index] = bytes(hashed)

    def _hash(self, height: int, place: int) -> bytes:
        if 0 < height < LOWEST:
            return merkle.node_hash(*(self._hash(height - 1, 2 * place + side) for side in (0, 1)))
        if (height, place) not in self._hashes:
            raise Unproved(
                "Part of the log is missing from the database. The operator must run verify."
            )
        return self._hashes[height, place]


def append(edge: Edge, leaves: Iterable[NewLeaf]) -> None:
    """The caller holds the log's lock."""
    nodes: list[tuple[int, bytes]] = []

    def completed(height: int, place: int, hashed: bytes) -> None:
        if height >= LOWEST:
            nodes.append((key_of(height, place), hashed))

    with connection.cursor() as cursor:
        columns = "index, price, file, salt, hash, text"
        with cursor.copy(f"COPY proofs_leaf ({columns}) FROM STDIN (FORMAT BINARY)") as copy:
            copy.set_types(["int8", "int8", "int8", "bytea", "bytea", "text"])
            for leaf in leaves:
                copy.write_row((edge.size, *leaf))
                edge.add(leaf[3], completed)
        if nodes:
            with cursor.copy("COPY proofs_node (key, hash) FROM STDIN (FORMAT BINARY)") as copy:
                copy.set_types(["int8", "bytea"])
                for node in nodes:
                    copy.write_row(node)
