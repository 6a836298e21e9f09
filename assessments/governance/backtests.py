"""Run proposed settings over past inputs, beside what was published. The ledger is not touched."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

from assessments.catalogue.markets import Catalogue, Market
from assessments.catalogue.models import Version
from assessments.core.book import Book
from assessments.core.errors import Refusal
from assessments.core.evidence import Evidence
from assessments.core.methods import assess, derive
from assessments.core.money import mean, rounded
from assessments.core.outcome import Figure
from assessments.core.reading import Held, Reader
from assessments.desk import cases
from assessments.ledger import prices
from assessments.ledger.charts import line_chart
from assessments.ledger.shelf import LedgerShelf

LARGEST = 10
LONGEST_DAYS = 3 * 366


def run(proposed: Version, first: date, last: date) -> dict[str, Any]:
    """The result is plain JSON. Judgements are not repeated, so a day that needs one has no price."""
    if not 0 <= (last - first).days <= LONGEST_DAYS:
        raise Refusal("Choose a period that ends after it starts, and is at most three years long.")
    trial = copy(proposed)
    trial.valid_from, trial.valid_to = date(1900, 1, 1), None
    known = Catalogue(proposed=[trial])
    market, book = known.by_id[trial.series_id], LedgerShelf(known).book()
    published: dict[date, dict[str, Decimal | None]] = defaultdict(dict)
    for row in prices.rows(prices.in_force([market], first, last)):
        if row.method != "imported":
            published[row.date][row.period] = row.value
    rows, unpriced = [], 0
    for day in filter(market.is_due, published):
        made = [
            each
            for each in _figures(market, day, book)
            if published[day].get(each.period) is not None
        ]
        unpriced += not made
        rows += [(day, each, published[day][each.period] or Decimal(0)) for each in made]
    if not rows and not unpriced:
        raise Refusal(
            f"{market} has no price made here from {first} to {last}, so there is nothing to compare."
        )
    gaps = [abs(figure.value - old) for _, figure, old in rows]
    listed = [
        {
            "date": str(day),
            "period": figure.period,
            "old": str(old),
            "new": str(figure.value),
            "gap": f"{figure.value - old:+}",
        }
        for day, figure, old in rows
    ]
    leading = [
        row
        for row, (day, figure, _) in zip(listed, rows, strict=True)
        if figure.position == market.first_position(day)
    ]
    return {
        "first": str(first),
        "last": str(last),
        "unit": market.unit,
        "compared": len(rows),
        "differing": sum(map(bool, gaps)),
        "unpriced": unpriced,
        "mean_gap": str(rounded(mean(gaps or [0]), market.places + 1)),
        "largest": sorted(
            (row for row in listed if Decimal(row["gap"])),
            key=lambda row: -abs(Decimal(row["gap"])),
        )[:LARGEST],
        "days": leading,
    }


def chart(result: dict[str, Any]) -> str:
    lines = {
        label: [(date.fromisoformat(row["date"]), Decimal(row[key])) for row in result["days"]]
        for label, key in (("As published", "old"), ("As proposed", "new"))
    }
    return line_chart(dict(lines), result["unit"])


def _figures(market: Market, day: date, book: Book) -> Iterator[Figure]:
    recipe = market.recipe(market.version(day))
    if market.takes_inputs:
        for contract, case in cases.load(day, [market], book)[market].items():
            yield from Evidence(outcome=assess(case, recipe, Reader(day, book))).figures(*contract)
        return
    try:
        yield from derive(recipe, Reader(day, book)).figures
    except Held:
        return
