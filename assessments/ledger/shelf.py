"""Fill a book from the ledger."""

import json
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from django.db import connection

from assessments.catalogue.markets import Catalogue
from assessments.core.book import Book, Slot
from assessments.core.periods import Period
from assessments.core.reading import Missing, Point
from assessments.ledger.models import UNADOPTED
from assessments.ledger.prices import Horizon
from assessments.ledger.watch import LedgerWatch

Facts = Callable[[str, date, "LedgerShelf", Book], Any]
FACTS: dict[str, Facts] = {}

_SPANS = "unnest(%s::bigint[], %s::date[], %s::date[]) AS s(id, first, last)"


def facts(family: str) -> Callable[[Facts], Facts]:
    """Register the source of facts whose keys start with `family:`. They must be plain JSON."""

    def register(provide: Facts) -> Facts:
        FACTS[family] = provide
        return provide

    return register


def carried_in(listed: list[dict[str, str]] | None) -> tuple[tuple[str, date], ...]:
    """An explanation's carried values, as a point holds them."""
    return tuple((each["code"], date.fromisoformat(each["date"])) for each in listed or ())


class LedgerShelf:
    def __init__(
        self, catalogue: Catalogue, horizon: Horizon | None = None, *, unadopted: bool = False
    ) -> None:
        """With `unadopted`, it also has the revised outside values that await a correction."""
        self.catalogue, self.horizon, self.unadopted = catalogue, horizon, unadopted
        # For the sources of facts, so that each reads its table once.
        self.cache: dict[str, Any] = {}

    def book(self) -> Book:
        return Book(self.catalogue.by_code.get, self, LedgerWatch(self.catalogue, self.unadopted))

    def slots(self, spans: dict[str, Period]) -> Iterator[Slot]:
        known = f"AND {self.horizon.sql()}" if self.horizon else ""
        if not self.unadopted:
            known += f" AND (revision = 0 OR explanation -> '{UNADOPTED}' IS NULL)"
        query = f"""
            SELECT s.id, p.* FROM {_SPANS}, LATERAL (
                SELECT DISTINCT ON (date, period)
                    date, period, position, revision, value, method,
                    explanation ->> 'since', explanation ->> 'carried'
                FROM ledger_price WHERE series_id = s.id AND date BETWEEN s.first AND s.last {known}
                ORDER BY date DESC, period DESC, revision DESC
            ) AS p"""
        for series_id, day, period, position, revision, value, method, since, carried in self._run(
            query, spans
        ):
            code = self.catalogue.by_id[series_id].code
            point = None
            if value is not None:
                made = (method, since or "", carried_in(carried and json.loads(carried)))
                point = Point(code, day, period, position, revision, value, *made)
            yield Slot(code, day, period, point)

    def not_assessed(self, spans: dict[str, Period]) -> Iterator[tuple[str, date]]:
        query = f"""SELECT s.id, n.date FROM {_SPANS} JOIN ledger_notassessed AS n
            ON n.series_id = s.id AND n.date BETWEEN s.first AND s.last AND n.lifted_at IS NULL"""
        return ((self.catalogue.by_id[pk].code, day) for pk, day in self._run(query, spans))

    def fact(self, key: str, day: date, book: Book) -> Any:
        family, _, name = key.partition(":")
        if family not in FACTS:
            raise Missing(key, f"Nothing provides {key}")
        return FACTS[family](name, day, self, book)

    def _run(self, query: str, spans: dict[str, Period]) -> list[tuple[Any, ...]]:
        by_code = self.catalogue.by_code
        known = {by_code[code].id: span for code, span in spans.items() if code in by_code}
        ends = [[span.first for span in known.values()], [span.last for span in known.values()]]
        with connection.cursor() as cursor:
            cursor.execute(query, [list(known), *ends])
            return list(cursor.fetchall())
