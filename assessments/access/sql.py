"""Plain SQL for the steps that run thousands of times, where the ORM costs more than the query."""

from collections.abc import Iterable, Sequence
from datetime import UTC, date
from typing import Any

import msgspec
import psycopg
from django.db import connection, models
from psycopg.adapt import Loader
from psycopg.pq import Format


def fetch(query: str, *arguments: Any) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, arguments)
        return list(cursor.fetchall())


def id_array(ids: Iterable[int]) -> str:
    """For `%s::bigint[]`. psycopg would write out a list one item at a time."""
    return f"{{{','.join(map('{:d}'.format, ids))}}}"


def time_array(times: Iterable[date]) -> str:
    """The same, for `%s::date[]` or `%s::timestamptz[]`."""
    return f"{{{','.join(each.isoformat() for each in times)}}}"


def insert(rows: Sequence[models.Model], *, replacing: Sequence[str] = ()) -> None:
    """As `bulk_create`, for rows of one model whose fields all hold plain values.

    With `replacing`, the columns of a unique key, a row that is there already is overwritten.
    """
    if not rows:
        return
    meta = rows[0]._meta
    fields = [field for field in meta.concrete_fields if not field.primary_key]
    table, names = meta.db_table, [field.attname for field in fields]
    columns = [f'"{name}"' for name in names]
    query = f"INSERT INTO {table} ({', '.join(columns)}) SELECT {', '.join(columns)} "
    query += f"FROM json_populate_recordset(NULL::{table}, %s) "
    if replacing:
        changes = ", ".join(f"{column} = EXCLUDED.{column}" for column in columns)
        query += f"ON CONFLICT ({', '.join(replacing)}) DO UPDATE SET {changes} "
    values = [{name: held[name] for name in names} for held in map(vars, rows)]
    made = fetch(f"{query}RETURNING id", msgspec.json.encode(values).decode())
    for row, (pk,) in zip(rows, made, strict=True):
        row.pk, row._state.adding, row._state.db = pk, False, connection.alias


class _Moments(Loader):
    """psycopg's compiled reader of times. Django's own is in Python, and ten times slower."""

    # Django looks here for the zone that times will be in, which is the session's.
    timezone = UTC

    def __new__(cls, oid: int, context: Any = None) -> Any:
        compiled: Any = psycopg.adapters.get_loader(oid, Format.TEXT)
        return compiled(oid, context)


def read_times_quickly(connection: Any, **_: Any) -> None:
    if connection.timezone is UTC:
        connection.connection.adapters.register_loader("timestamptz", _Moments)
