"""Price rows as CSV, straight from PostgreSQL's COPY, in constant memory."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import CharField, F, Func, QuerySet, Value
from django.db.models.functions import NullIf

from assessments.ledger.models import Price
from assessments.ledger.prices import COLUMNS

_CHUNK_BYTES = 1 << 16


def csv_stream(
    prices: QuerySet[Price], *, with_cursor: bool = False, simulated: bool = False
) -> Iterator[bytes]:
    """No column holds users' text: codes and units are checked, and the rest are ours."""
    columns: dict[str, Any] = {
        "code": F("series__code"),
        "unit": F("series__unit"),
        # COPY would write an empty string as "", to tell it from NULL.
        "period": NullIf("period", Value("")),
        "position": NullIf("position", Value("")),
        "published_at": Func(
            "published_at",
            template="""to_char(%(expressions)s AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')""",
            output_field=CharField(),
        ),
        "cursor": F("id"),
        "note": Value("simulated"),
    }
    names = [*COLUMNS, *["cursor"] * with_cursor, *["note"] * simulated]
    chunk = bytearray(",".join(names).encode() + b"\n")
    selected = prices.values_list(*(columns.get(name, name) for name in names))
    try:
        query, arguments = selected.query.sql_with_params()
    except EmptyResultSet:
        yield bytes(chunk)
        return
    with (
        connection.cursor() as cursor,
        cursor.copy(f"COPY ({query}) TO STDOUT (FORMAT csv)", arguments) as copy,
    ):
        while row := copy.read():
            chunk += row
            if len(chunk) >= _CHUNK_BYTES:
                yield bytes(chunk)
                chunk.clear()
    yield bytes(chunk)
