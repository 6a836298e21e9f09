"""A proof that one leaf is in a signed log, and its check. This needs no database or network."""

from collections.abc import Sequence
from typing import Any

import msgspec
from msgspec import Struct

from assessments.core import checkpoints, merkle
from assessments.core.checkpoints import Head, Unproved, VerifierKey


class Proof(Struct, frozen=True):
    leaf: str
    index: int
    path: list[str]
    checkpoint: str


class Proved(Struct, frozen=True):
    """What a leaf says, and the checkpoint that it is under."""

    facts: dict[str, Any]
    head: Head

    def __str__(self) -> str:
        facts = self.facts
        if "code" not in facts:
            return f"{facts.get('name')}, with SHA-256 {facts.get('sha256')}, issued {facts.get('issued_at')}"
        key = " ".join(str(facts[name]) for name in ("code", "date", "period") if facts.get(name))
        value = (
            "withdrawn" if facts.get("value") is None else f"{facts['value']} {facts.get('unit')}"
        )
        return f"{key}: {value}, revision {facts.get('revision')}, published {facts.get('published_at')}"


def as_json(proofs: Proof | list[Proof]) -> bytes:
    return msgspec.json.format(msgspec.json.encode(proofs)) + b"\n"


def read(data: bytes) -> list[Proof]:
    """One proof, or a list of them, however an editor has saved it."""
    try:
        found = msgspec.json.decode(checkpoints.as_text(data), type=Proof | list[Proof])
    except (msgspec.MsgspecError, RecursionError) as error:
        raise Unproved(
            f"That is not a proof, which has leaf, index, path and checkpoint: {error}."
        ) from None
    if found == []:
        raise Unproved("That list holds no proof.")
    return found if isinstance(found, list) else [found]


def is_json(data: bytes) -> bool:
    return checkpoints.as_text(data[:64]).lstrip().startswith(("{", "["))


def kept_checkpoint(data: bytes) -> str:
    """One that someone has saved, or else the latest in their file of proofs."""
    if not is_json(data):
        return checkpoints.read(data)
    return max((each.checkpoint for each in read(data)), key=lambda note: Head.of(note).size)


def check(proof: Proof, keys: Sequence[VerifierKey]) -> Proved:
    head = checkpoints.opened(proof.checkpoint, keys)
    path = [checkpoints.from_base64(each, "The path") for each in proof.path]
    hashed = merkle.leaf_hash(proof.leaf.encode())
    if not merkle.is_included(hashed, proof.index, head.size, path, head.root):
        raise Unproved(
            "The leaf is not in the checkpoint's tree, so it or its path has been altered."
        )
    try:
        return Proved(msgspec.json.decode(proof.leaf, type=dict[str, Any]), head)
    except msgspec.MsgspecError:
        raise Unproved("The leaf is in the tree, and is neither a price nor a file.") from None
