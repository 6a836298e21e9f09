"""A reference for a row that has none: short enough to say, and the same each time it is sent."""

from collections.abc import Callable, Sequence
from typing import Any

from django.db import connection

from assessments.intake.imports.batches import Index

# D-K7Q2MX, from the whole digest D-K7Q2MXA4TB3R. A repeat within a file ends in -2.
_SHORT, _WHOLE = len("D-") + 6, len("D-") + 12
_BATCH = 20_000


def shortened(
    whole: dict[int, str],
    kind: str,
    prefix: str,
    identity: Sequence[str],
    facts: Callable[[int], Sequence[Any]],
    given: Index | None = None,
) -> dict[int, str]:
    """By row. One stays whole if it is stored so, or if its short form is another input's.

    `facts` gives a row's values for the `identity` columns, by which two inputs are told apart.
    `given` keeps the references of a long file's earlier batches.
    """
    found: dict[int, str] = {}
    taken, rows = set[str](), list(whole)
    listed = ", ".join(map(connection.ops.quote_name, identity))
    for start in range(0, len(rows), _BATCH):
        part = {i: whole[i][:_SHORT] + whole[i][_WHOLE:] for i in rows[start : start + _BATCH]}
        taken.update(given.among(part.values()) if given else ())
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT reference, {listed} FROM intake_input "
                "WHERE reference = ANY(%s) AND kind = %s AND revision = 0",
                [[prefix + each for i, short in part.items() for each in (short, whole[i])], kind],
            )
            stored = {row[0].removeprefix(prefix): row[1:] for row in cursor.fetchall()}
        for index, short in part.items():
            is_anothers = short in taken or (
                short in stored and _blanked(stored[short]) != _blanked(facts(index))
            )
            found[index] = whole[index] if whole[index] in stored or is_anothers else short
            taken.add(found[index])
    if given:
        given.update(dict.fromkeys(found.values(), 1))
    return found


def _blanked(values: Sequence[Any]) -> list[Any]:
    return [None if value == "" else value for value in values]
