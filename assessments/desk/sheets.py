"""Which inputs are on a worksheet: those of its market that were made within its hours."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import Q

from assessments.access.sql import fetch, id_array, time_array
from assessments.catalogue.markets import Market
from assessments.core.clocks import Hours

# The markets to work on, by day.
Due = Mapping[date, Sequence[Market]]
Sheets = Mapping[tuple[date, Market], Hours]


def sheets_of(due: Due) -> dict[tuple[date, Market], Hours]:
    return {(day, market): market.hours(day) for day, markets in due.items() for market in markets}


def on_worksheets(hours: dict[Market, Hours]) -> Q:
    alike = defaultdict(list)
    for market, each in hours.items():
        alike[each.sheet_from, each.sheet_to].append(market.id)
    either = (Q(market_id__in=ids, occurred_at__range=span) for span, ids in alike.items())
    return Q(*either, _connector=Q.OR) if alike else Q(pk__in=[])


def select(
    sheets: Sequence[tuple[Market, Hours]], columns: str, where: str = "true", *values: object
) -> list[tuple[Any, ...]]:
    """Columns of each worksheet's inputs, in one query. A row starts with its worksheet's index."""
    if not sheets:
        return []
    # OFFSET keeps the planner to the index, whatever it believes of a table that was just filled.
    query = f"""
        SELECT w.place - 1, i.* FROM unnest(%s::bigint[], %s::timestamptz[], %s::timestamptz[])
            WITH ORDINALITY AS w(id, opens, ends, place),
        LATERAL (SELECT {columns} FROM intake_input WHERE market_id = w.id
            AND occurred_at BETWEEN w.opens AND w.ends AND {where} OFFSET 0) AS i"""
    opens = time_array(hours.sheet_from for _, hours in sheets)
    ends = time_array(hours.sheet_to for _, hours in sheets)
    return fetch(query, id_array(market.id for market, _ in sheets), opens, ends, *values)


def stamps_of(sheets: Sequence[tuple[Market, Hours]]) -> list[str]:
    """For each, text that changes whenever one of its inputs does. It is empty if there are none."""
    counted = sorted(select(sheets, "max(id), count(*) FILTER (WHERE current)"))
    return [f"{newest}:{standing}" if newest else "" for _, newest, standing in counted]
