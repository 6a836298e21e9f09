"""The Merkle tree of RFC 9162, with SHA-256."""

from collections.abc import Callable, Iterator, Sequence
from hashlib import sha256

EMPTY = sha256(b"").digest()
# A whole subtree: its height, and its place among those of that height. A leaf has height 0.
Subtree = tuple[int, int]
# The leaves from the first up to, but not including, the second.
Span = tuple[int, int]


def leaf_hash(leaf: bytes) -> bytes:
    return sha256(b"\0" + leaf).digest()


def node_hash(left: bytes, right: bytes) -> bytes:
    return sha256(b"\1" + left + right).digest()


def subtrees(first: int, end: int) -> Iterator[Subtree]:
    """The whole subtrees that make up a span of the tree, from the left. 0 to 7 is 4, 2 and 1 leaves."""
    while first < end:
        height = (end - first).bit_length() - 1
        yield height, first >> height
        first += 1 << height


def fold(hashes: Sequence[bytes]) -> bytes:
    """The hash of a span, from those of its whole subtrees."""
    if not hashes:
        return EMPTY
    found = hashes[-1]
    for left in reversed(hashes[:-1]):
        found = node_hash(left, found)
    return found


class Edge:
    """All that it takes to add leaves to a tree: the whole subtrees along its right side."""

    def __init__(self, size: int = 0, hashes: Sequence[bytes] = ()) -> None:
        self.size, self.hashes = size, list(hashes)

    def add(self, hashed: bytes, completed: Callable[[int, int, bytes], object]) -> None:
        """`completed` is given the height, place and hash of each subtree that this leaf ends."""
        height, place = 0, self.size
        while place & 1:
            hashed, height, place = node_hash(self.hashes.pop(), hashed), height + 1, place >> 1
            completed(height, place, hashed)
        self.hashes.append(hashed)
        self.size += 1

    @property
    def root(self) -> bytes:
        return fold(self.hashes)


def _split(first: int, end: int) -> int:
    return first + (1 << (end - first - 1).bit_length() - 1)


def inclusion_spans(index: int, size: int) -> list[Span]:
    """Those whose hashes prove a leaf, from the leaf upwards."""
    spans, first, end = [], 0, size
    while end - first > 1:
        middle = _split(first, end)
        spans.append((middle, end) if index < middle else (first, middle))
        first, end = (first, middle) if index < middle else (middle, end)
    return spans[::-1]


def consistency_spans(old: int, new: int) -> list[Span]:
    """Those whose hashes prove that the tree of `new` leaves starts with the tree of `old`."""
    spans, first, end = [], 0, new
    while 0 < old < end:
        middle = _split(first, end)
        spans.append((middle, end) if old <= middle else (first, middle))
        first, end = (first, middle) if old <= middle else (middle, end)
    # A checker has the old root already.
    return ([(first, end)] if first else []) + spans[::-1]


def is_included(hashed: bytes, index: int, size: int, path: Sequence[bytes], root: bytes) -> bool:
    if not (0 <= index < size and _are_hashes(hashed, root, *path)):
        return False
    spans = inclusion_spans(index, size)
    if len(spans) != len(path):
        return False
    for (first, _), other in zip(spans, path, strict=True):
        hashed = node_hash(other, hashed) if first <= index else node_hash(hashed, other)
    return hashed == root


def is_consistent(
    old: int, old_root: bytes, new: int, new_root: bytes, path: Sequence[bytes]
) -> bool:
    """The empty tree is part of every tree, so that is no proof of anything, and is refused."""
    if not 0 < old <= new:
        return False
    if old == new:
        return not path and old_root == new_root
    spans = consistency_spans(old, new)
    if len(spans) != len(path) or not _are_hashes(*path):
        return False
    steps = list(zip(spans, path, strict=True))
    before = after = steps.pop(0)[1] if spans[0][1] == old else old_root
    for (first, _), other in steps:
        if first < old:
            before, after = node_hash(other, before), node_hash(other, after)
        else:
            after = node_hash(after, other)
    return (before, after) == (old_root, new_root)


def _are_hashes(*hashes: bytes) -> bool:
    return all(len(each) == len(EMPTY) for each in hashes)
