"""What each leaf says. These texts are hashed into signed trees, so their form cannot change."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec

from assessments.catalogue.markets import Catalogue

SALT_BYTES = 16
# Of a ledger row, in the order in which `of_price` takes them.
PRICE_COLUMNS = (
    "series_id, date, period, position, value::text, low::text, high::text, "
    "revision, status, method, published_at"
)
_encode = msgspec.json.Encoder().encode


class IssuedFile(NamedTuple):
    id: int
    name: str
    sha256: str
    issued_at: datetime


# The layer that issues files registers here what lists them: every one, or with True those with no leaf.
FILES: list[Callable[[bool], Iterable[IssuedFile]]] = []


@lru_cache(maxsize=256)
def _moment(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")


def of_price(known: Catalogue, row: tuple[Any, ...], salt: bytes) -> bytes:
    """A price is easy to guess, so without the salt a neighbour's hash would give it away."""
    series_id, day, period, position, value, low, high, revision, status, method, published = row
    market = known.by_id[series_id]
    return _encode(
        {
            "code": market.code,
            "date": day,
            "period": period,
            "position": position,
            "value": value,
            "low": low,
            "high": high,
            "unit": market.unit,
            "revision": revision,
            "status": status,
            "method": method,
            "published_at": _moment(published),
            "salt": salt.hex(),
        }
    )


def of_file(file: IssuedFile, salt: bytes) -> bytes:
    said = {"name": file.name, "sha256": file.sha256, "issued_at": _moment(file.issued_at)}
    return _encode(said | {"salt": salt.hex()})
