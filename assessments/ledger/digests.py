"""The chain of digests. Its format is part of every stored release, and cannot change."""

import hashlib
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

import msgspec

FIRST = "0" * 64
_canonical = msgspec.json.Encoder(order="sorted").encode


class ReleaseDigest:
    """SHA-256 of one JSON line for the release, then one for each price in id order."""

    def __init__(self, number: int, kind: str, released_at: datetime, previous: str) -> None:
        self._hash = hashlib.sha256()
        self._line([number, kind, released_at.astimezone(UTC).isoformat(), previous])

    def add(
        self,
        key: tuple[str, date, str, int],
        figures: tuple[Decimal | None, Decimal | None, Decimal | None],
        labels: tuple[str, str, str],
        explanation: Any,
        trace: str,
    ) -> int:
        """Code, date, period and revision; value, low and high; position, status and method.

        Returns the row's seal.
        """
        numbers = [None if figure is None else f"{figure:f}" for figure in figures]
        line = self._line([*key, *numbers, *labels, explanation, trace])
        return int.from_bytes(hashlib.sha256(line).digest()[:8], signed=True)

    def hexdigest(self) -> str:
        return self._hash.hexdigest()

    def _line(self, values: list[Any]) -> bytes:
        line = _canonical(values) + b"\n"
        self._hash.update(line)
        return line


def trace_digest(version_id: int, day: date, uses: list[str], evidence: str) -> str:
    return hashlib.sha256(_canonical([version_id, day, uses]) + evidence.encode()).hexdigest()
