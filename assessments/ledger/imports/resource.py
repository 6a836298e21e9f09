"""Check a price file's rows against the ledger, and release the new ones as imported."""

import datetime as dt
from collections import Counter
from collections.abc import Collection
from decimal import Decimal
from typing import cast

from django.db import connection

from assessments.catalogue.markets import Market
from assessments.core.money import rounded
from assessments.intake.imports.plans import Amendment, Context, Table
from assessments.intake.imports.resource import SAMPLE_ROWS, Column, SheetResource, Values
from assessments.intake.imports.timing import Yearless, delivery_on
from assessments.intake.imports.widgets import Day, Delivery, Figure, SeriesName, Text
from assessments.intake.models import Upload
from assessments.intake.reading.measures import series_measure
from assessments.intake.reading.numbers import MISSING
from assessments.ledger import prices
from assessments.ledger.imports.columns import PriceMatcher
from assessments.ledger.imports.overlay import compare_with_history
from assessments.ledger.imports.rights import Rights, hold_back_if_read, is_superseded
from assessments.ledger.models import NotAssessed, Release
from assessments.ledger.releases import Entry, hold_ledger, release

IMPORTED = "imported"


def _price(aliases: str = "", example: str = "") -> Column:
    widget = Figure(least="any")
    widget.blanks = MISSING
    return Column(widget, aliases, example=example)


class PriceResource(SheetResource):
    file_kind, title, code_column = "prices", "Prices", "code"
    matcher, amends_freely = PriceMatcher, True

    code = Column(
        SeriesName(),
        "series,market,series code",
        required=True,
        attribute="series",
        example="diesel-us",
    )
    date = Column(
        Day(),
        "day,observation date,week,week ending,price date,trade date,trading date,trading day,"
        "settlement date,as of,as of date,business date,assessment date,日期",
        required=True,
        example="2024-03-11",
    )
    period = Column(
        Delivery(dated_by_row=True),
        "contract,delivery,delivery month,delivery period,contract month",
    )
    value = _price("price,close,mid,rate,exchange rate,obs value", example="4.004")
    low = _price()
    high = _price()
    unit = Column(Text(60), "currency,units", exported=False)
    price_unit = Column(Text(60), "uom", exported=False)

    def lacking(self, present: Collection[str]) -> list[str]:
        return super().lacking(present) + ([] if "value" in present else ["value"])

    def title_of(self, name: str, index: int) -> str:
        wide = (
            self.table.titles.get(str(self.table.cells["code"][index])) if name == "value" else None
        )
        return wide or super().title_of(name, index)

    def check(self, table: Table, context: Context) -> None:
        # 3.947 is a diesel price or an exchange rate, not a number of thousands.
        named = [context.catalogue.by_code.get(str(code)) for code in set(table.cells["code"])]
        if all(market and market.places >= 3 for market in named):
            for name in ("value", "low", "high"):
                cast(Figure, self.fields[name].widget).usually = "small"
        super().check(table, context)
        # In a wide file one bad date would otherwise be named once for each series.
        context.plan.problems = list(dict.fromkeys(context.plan.problems))

    def plan_rows(self, values: Values) -> None:
        plan, markets = self.context.plan, values["code"]
        self._check_units(values)
        entries: dict[tuple[int, dt.date, str], tuple[int, Entry]] = {}
        self.outside_range = 0
        self.rounded: Counter[Market] = Counter()
        for index in self.good_rows():
            if values["value"][index] is None:
                plan.missing += 1
            elif entry := self._entry(index, values):
                first, same = entries.setdefault(
                    (entry.market.id, entry.date, entry.period), (index, entry)
                )
                if first != index and (same.value, same.low, same.high) == (
                    entry.value,
                    entry.low,
                    entry.high,
                ):
                    plan.known += 1
                elif first != index:
                    self.reject(
                        index,
                        "value",
                        f"row {self.table.numbers[first]} has another value for this day; "
                        "if the file holds several series, keep only the rows of one (--where HEADER=VALUE)",
                    )
        plan.notes += [
            f"{count:,} value(s) of {market} had more than its {market.places} places, and were rounded."
            for market, count in self.rounded.items()
        ]
        self.context.report_progress(80)
        plan.payload = self._against_ledger(entries, set(filter(None, markets)))
        if self.outside_range:
            plan.notes.append(
                f"{self.outside_range:,} price(s) lie outside the day's high and low, as a settlement "
                "may. They were kept, without that range."
            )
        compare_with_history(plan, plan.payload)
        plan.sample = [
            {
                "code": each.market.code,
                "date": str(each.date),
                "period": each.period,
                "value": str(each.value),
            }
            for each in plan.payload[-SAMPLE_ROWS:]
        ]

    def _check_units(self, values: Values) -> None:
        markets = values["code"]
        for name in ("value", "low", "high"):
            self.settle_units(
                name, values.get(name, []), lambda i: markets[i] and series_measure(markets[i].unit)
            )
        for name in ("unit", "price_unit"):
            self.check_unit_column(
                name, values.get(name, []), markets, "{market} is in {market.unit}"
            )

    def _entry(self, index: int, values: Values) -> Entry | None:
        market, day = values["code"][index], values["date"][index]
        period = (values["period"][index] if "period" in values else None) or ""
        given: list[Decimal | None] = [
            values[name][index] if name in values else None for name in ("value", "low", "high")
        ]
        value, low, high = (
            None if each is None else rounded(each, market.places) for each in given
        )
        self.rounded.update([market] * (value != given[0]))
        if type(period) is Yearless:
            try:
                period = delivery_on(period, "", day)
            except ValueError as error:
                self.reject(index, "period", str(error))
                return None
        if (
            self.table.traded_range
            and low is not None
            and high is not None
            and not low <= (value or 0) <= high
        ):
            self.outside_range += 1
            low = high = None
        if (low is None) != (high is None):
            self.reject(index, "low", "give both low and high, or neither")
        elif low is not None and high is not None and not low <= (value or 0) <= high:
            self.reject(
                index,
                "value",
                f"it is not between low and high; mend it, or leave those columns unread "
                f"(--map '{self.title_of('low', index)}=' --map '{self.title_of('high', index)}=')",
            )
        elif not period and market.first_position(day):
            self.reject(index, "period", f"{market} is priced by contract, so name one")
        elif period and market.kind == "assessed" and not market.strip(day):
            self.reject(index, "period", f"{market} is a spot price, so has no period")
        else:
            return Entry(
                market, day, value, IMPORTED, period, market.position_of(period, day), low, high
            )
        return None

    def _against_ledger(
        self, entries: dict[tuple[int, dt.date, str], tuple[int, Entry]], markets: set[Market]
    ) -> list[Entry]:
        plan, new, rights = self.context.plan, [], Rights(self.context)
        if connection.in_atomic_block:
            hold_ledger()
        days = [key[1] for key in entries] or [dt.date.min]
        held = prices.rows(prices.in_force(markets, min(days), max(days)))
        stored = {(row.series_id, row.date, row.period): row for row in held}
        declared = set(
            NotAssessed.objects.filter(series__in=[m.id for m in markets]).values_list(
                "series", "date"
            )
        )
        for key, (index, entry) in sorted(entries.items()):
            old, market = stored.get(key), entry.market
            same_range = old and (
                entry.low is None or (old.low, old.high) == (entry.low, entry.high)
            )
            if old and ((old.value == entry.value and same_range) or self.context.repeat):
                plan.known += 1
                continue
            if not market.imported_on(entry.date) or (old and old.method != IMPORTED):
                obstacle = rights.to_history(entry, old, key[:2] in declared)
            elif old and is_superseded(entry, old):
                plan.known += 1
                plan.notes.append(
                    f"{market} {entry.date} is left as a correction made it, and not set back to {entry.value}."
                )
                continue
            else:
                obstacle = rights.to_outside(entry, old)
            if obstacle:
                self.reject(index, "value", obstacle)
            elif old:
                entry.revision = old.revision + 1
                changed = f"value: {old.value} → {entry.value}"
                plan.amendments.append(
                    Amendment(self.table.numbers[index], f"{market} {entry.date}", changed)
                )
            plan.new += old is None
            new.append(entry)
        if waiting := hold_back_if_read([entry for entry in new if entry.revision]):
            plan.notes.append(
                f"Published prices have read {len(waiting):,} of the changed values, such as "
                f"{waiting[0].market} {waiting[0].date}. Our prices keep the old until a correction gives the new."
            )
        return new

    def store(self, upload: Upload | None) -> None:
        context = self.context
        release(
            actor=context.actor,
            kind=Release.Kind.IMPORTED,
            entries=context.plan.payload,
            now=context.now,
            upload=upload,
        )
