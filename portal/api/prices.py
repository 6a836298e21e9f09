"""Routes that read the ledger."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import Any

from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL
from rest_framework.request import Request

from assessments.catalogue.markets import Market
from assessments.core.errors import Refusal
from assessments.ledger import pages, prices
from assessments.ledger.models import Price
from assessments.ledger.prices import Horizon
from assessments.ledger.streams import csv_stream
from portal import published
from portal.api import shapes
from portal.api.base import Key, ListRoute, Rows
from portal.api.schema import listed
from portal.completeness import declarations
from portal.completeness.status import ended_on
from portal.conversions import Conversion, unit_asked
from portal.histories.restated import PUBLISHED, restated, text
from portal.histories.side_by_side import MOST_COLUMNS


def keyed(market: Market, row: prices.Row, **extra: Any) -> tuple[Key, dict[str, Any]]:
    return (row.series_id, row.date, row.period), row.public(market) | extra


class LedgerRoute(ListRoute):
    key_type, from_ledger = tuple[int, date, str], True

    def in_key_order(self, after: Key | None) -> list[Market]:
        return sorted(
            (m for m in self.markets if not after or m.id >= after[0]), key=lambda market: market.id
        )


class ConvertingRoute(LedgerRoute):
    """It takes `unit` and `currency`."""

    def prepare(self) -> None:
        super().prepare()
        unit, currency = self.asked.get("unit", ""), self.asked.get("currency", "")
        if (unit or currency) and not 0 < len(self.codes()) <= MOST_COLUMNS:
            raise Refusal(f"code: To convert prices, name from 1 to {MOST_COLUMNS} series.")
        self.conversions = {
            market.id: Conversion(
                market, unit_asked(market, unit, currency), self.horizon, self.access
            )
            for market in (self.markets if unit or currency else ())
        }

    def columns(self) -> list[str]:
        return [name for name in super().columns() if name not in PUBLISHED] + [
            *(PUBLISHED if self.conversions else ())
        ]


@listed("prices")
class Prices(ConvertingRoute):
    """One row for each series, date and period: the latest revision, or the one in force at `as_of`."""

    query, row = shapes.PriceQuery, shapes.Price

    def chosen(self, after: Key | None) -> QuerySet[Price]:
        asked = self.asked
        found = prices.in_force(
            self.in_key_order(after), asked.get("from"), asked.get("to"), self.horizon
        )
        found = found.filter(
            **{name: asked[name] for name in ("period", "position") if name in asked}
        )
        past = '("ledger_price"."series_id", "ledger_price"."date", "ledger_price"."period") > (%s, %s, %s)'
        return found.filter(RawSQL(past, after, BooleanField())) if after else found

    def rows(self, after: Key | None) -> Rows:
        if not self.conversions:
            return (keyed(self.access.known.by_id[row.series_id], row) for row in self._page(after))
        return self._converted(after)

    def _converted(self, after: Key | None) -> Rows:
        while found := self._page(after):
            for row in found:
                after = (row.series_id, row.date, row.period)
                yield after, restated(row, self.conversions[row.series_id])

    def _page(self, after: Key | None) -> list[prices.Row]:
        asked = self.asked
        return pages.page(
            self.in_key_order(after),
            self.horizon,
            asked["limit"] + 1 if asked["format"] == "json" else shapes.MOST_ROWS,
            first=asked.get("from"),
            last=asked.get("to"),
            period=asked.get("period"),
            position=asked.get("position"),
            after=after,
        )

    def csv(self, after: Key | None) -> Iterator[bytes]:
        return super().csv(after) if self.conversions else csv_stream(self.chosen(after))


@lru_cache(maxsize=64)
def latest_rows(
    markets: tuple[Market, ...], day: date, horizon: Horizon
) -> list[tuple[Key, dict[str, Any]]]:
    """Programs poll for these. What was known at a release never changes, so none goes stale."""
    found = prices.latest(markets, day, horizon)
    return [
        keyed(each.market, each.row, change=None if each.change is None else f"{each.change:f}")
        for series_id in sorted(found)
        for each in sorted(found[series_id], key=lambda each: each.row.period)
    ]


@listed("latest")
class Latest(ConvertingRoute):
    """Each series' prices on its last day, or its last day on or before `date`, with their changes."""

    query, row = shapes.LatestQuery, shapes.Latest

    def rows(self, after: Key | None) -> Rows:
        # A cursor comes from the client, and could name a release that is yet to be made.
        read = latest_rows.__wrapped__ if "cursor" in self.asked else latest_rows
        day = self.asked.get("date", date.max)
        ended = self.ended()
        markets = tuple(self.in_key_order(after))
        found = (
            self._converted(markets, day) if self.conversions else read(markets, day, self.horizon)
        )
        for key, row in found:
            ends_on = self.access.known.by_id[key[0]].ends_on
            yield key, row | {"ended": key[0] in ended, "ends_on": ends_on}

    def _converted(self, markets: tuple[Market, ...], day: date) -> Rows:
        """The change is between the two converted prices, so the exchange rate's move is in it."""
        for series_id, strip in sorted(prices.latest(markets, day, self.horizon).items()):
            conversion = self.conversions[series_id]
            for each in sorted(strip, key=lambda each: each.row.period):
                now, then = (
                    conversion.value(row.date, row.value) if row else None
                    for row in (each.row, each.before)
                )
                change = None if now is None or then is None else now - then
                key = (series_id, each.row.date, each.row.period)
                yield key, restated(each.row, conversion) | {"change": text(change)}

    def ended(self) -> set[int]:
        return {market.id for market in self.markets if ended_on(market, self.access.today)}

    def _etag(self, request: Request) -> str:
        """A series ends with no release and no edit."""
        return f'{super()._etag(request)[:-1]}-{len(self.ended())}"'


@listed("curves")
class Curves(Latest):
    """Forward curves: sixty months and five quarters each, for the last day on or before `date`."""

    def prepare(self) -> None:
        super().prepare()
        if self.asked.get("code") and (
            others := [m.code for m in self.markets if m.kind != "curve"]
        ):
            raise Refusal(f"{others[0]} is not a curve. Ask prices/ for it.")
        self.markets = [market for market in self.markets if market.kind == "curve"]


@listed("changes")
class Changes(ListRoute):
    """Every new, corrected and withdrawn row, in release order, exactly once."""

    query, row, from_ledger = shapes.ChangeQuery, shapes.Change, True

    def chosen(self) -> QuerySet[Price]:
        known = Price.objects.filter(
            self.horizon.condition(), series__in=[market.id for market in self.markets]
        )
        return known.filter(id__gt=self.asked["after"]).order_by("id")

    def page(self, request: Request, after: Key | None) -> dict[str, Any]:
        limit, by_id = self.asked["limit"], self.access.known.by_id
        found = prices.rows(self.chosen()[: limit + 1])
        results = [
            row.public(by_id[row.series_id]) | {"cursor": str(row.id)} for row in found[:limit]
        ]
        cursor = results[-1]["cursor"] if results else str(self.asked["after"])
        following = self.link(request, after=cursor) if len(found) > limit else None
        return {"results": results, "next": following, "cursor": cursor}

    def csv(self, after: Key | None) -> Iterator[bytes]:
        return csv_stream(self.chosen(), with_cursor=True)


@listed("averages")
class Averages(ConvertingRoute):
    """Means by week, month, quarter or year, to date as well as final. The published averages are
    series of their own, such as `cif-ara-6000.avg-month`."""

    query, row, from_ledger = shapes.AverageQuery, shapes.Average, False

    def csv(self, after: Key | None) -> Iterator[bytes]:
        """Made whole first: a year with no calendar is refused, which a stream could not say."""
        return iter(list(super().csv(after)))

    def rows(self, after: Key | None) -> Rows:
        length, as_of = self.asked["length"], self.asked.get("as_of")
        first, last = self.asked.get("from"), self.asked.get("to")
        for market in self.in_key_order(after):
            asked = (market, length, first, last, self.horizon, as_of)
            if (conversion := self.conversions.get(market.id)) is None:
                yield from (keyed(market, row, final=x) for row, x in published.averages(*asked))
                continue
            pairs = zip(
                published.averages(*asked), published.averages(*asked, conversion), strict=True
            )
            for (row, final), (converted, _) in pairs:
                key, fields = keyed(market, row, final=final)
                yield key, fields | restated(row, conversion) | {"value": text(converted.value)}


@listed("explanations")
class Explanations(LedgerRoute):
    """How a day's prices were made, and their revisions, or why there are none. It names no source."""

    query, row, from_ledger = shapes.ExplanationQuery, shapes.Explanation, False

    def rows(self, after: Key | None) -> Rows:
        for market in self.in_key_order(after):
            gaps = declarations.standing([market], self.asked.get("as_of"))
            last = prices.latest([market], horizon=self.horizon).get(market.id, [])
            known = [each.row.date for each in last[:1]] + [each.date for each in gaps[:1]]
            if day := self.asked.get("date") or max(known, default=None):
                found = published.explanations(self.access, market, day, self.horizon)
                for gap in gaps.filter(date=day)[:1]:
                    found += declarations.explanations(market, gap, [x["period"] for x in found])
                for each in sorted(found, key=lambda each: each["period"]):
                    yield (
                        (market.id, day, each["period"]),
                        each | {"formula": "".join(term.text for term in each["formula"])},
                    )


@listed("deals")
class Deals(ListRoute):
    """The deals that counted towards published prices. Parties are named only where both allow it."""

    query, row, key_type, from_ledger = (
        shapes.HistoryQuery,
        shapes.Deal,
        tuple[date, int, str, int],
        True,
    )

    def rows(self, after: Key | None) -> Rows:
        first = after[0] if after else self.asked.get("from")
        return published.deals_done(self.markets, first, self.asked.get("to"), self.horizon)
