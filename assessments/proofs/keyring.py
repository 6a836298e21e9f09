"""What a signer keeps outside the database and its backups: its keys, and its last checkpoint."""

import os
import secrets
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

from django.conf import settings

from assessments.core.checkpoints import Head, SigningKey


def path() -> Path:
    return Path(settings.SIGNING_KEYS)


def advice() -> str:
    return (
        f"The log's signing key is in {path()}, and in no backup. Keep a copy somewhere safe, "
        "and put one on each machine that runs a worker."
    )


def held(origin: str) -> list[SigningKey]:
    """This log's, oldest first."""
    mine = f"PRIVATE+KEY+{origin}+"
    return [SigningKey.of(line) for line in _lines(path()) if line.startswith(mine)]


def holds_any() -> bool:
    return bool(_lines(path()))


def add(origin: str, *, alone: bool = False) -> SigningKey:
    """Make a key. With `alone`, this log's earlier ones are destroyed."""
    made, mine = SigningKey.from_seed(origin, secrets.token_bytes(32)), f"PRIVATE+KEY+{origin}+"
    kept = [line for line in _lines(path()) if not (alone and line.startswith(mine))]
    _write(path(), "".join(f"{line}\n" for line in (*kept, made.secret())))
    return made


def last_signed(origin: str) -> str:
    """The newest checkpoint that this machine signed; empty if it knows of none."""
    return "".join(f"{line}\n" for line in _lines(_witness(origin)))


def forks_behind(origin: str) -> list[str]:
    """The abandoned roots that had already been declared when this machine last signed."""
    return _lines(_witness(origin).with_suffix(".forks"))


def remember(note: str, forks: Iterable[str] = ()) -> None:
    witness = _witness(Head.of(note).origin)
    _write(witness, note)
    if listed := "".join(f"{root}\n" for root in forks):
        _write(witness.with_suffix(".forks"), listed)


def _witness(origin: str) -> Path:
    return path().with_name(f"checkpoint-{sha256(origin.encode()).hexdigest()[:12]}")


def _lines(file: Path) -> list[str]:
    try:
        return file.read_text(encoding="utf-8").splitlines()
    except FileNotFoundError:
        return []


def _write(file: Path, text: str) -> None:
    """Whole or not at all, and private from its first byte."""
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = file.with_name(f".{file.name}.{secrets.token_hex(4)}")
    with open(
        draft, "x", encoding="utf-8", opener=lambda name, how: os.open(name, how, 0o600)
    ) as out:
        out.write(text)
        out.flush()
        os.fsync(out.fileno())
    draft.replace(file)
