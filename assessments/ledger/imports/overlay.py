"""A last check on a price file: its new values beside the series' history."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from statistics import median
from typing import Any

from assessments.catalogue.markets import Market
from assessments.intake.imports.plans import Plan
from assessments.ledger import prices
from assessments.ledger.models import Price
from assessments.ledger.releases import Entry

Point = tuple[date, Decimal]
_CHARTS, _HISTORY, _DRAWN, _NEAREST = 6, 60, 200, 5
# Coal has doubled in a month. It has not done this from one price to the next.
_ANOTHER_SCALE = 3
_LEFT, _WIDTH, _TOP, _HEIGHT = 70, 560, 10, 130


def compare_with_history(plan: Plan, entries: list[Entry]) -> None:
    fresh: dict[Market, list[Point]] = defaultdict(list)
    for entry in entries:
        if entry.value is not None:
            fresh[entry.market].append((entry.date, entry.value))
    charts = []
    for market, new in fresh.items():
        old = _history(market, new[0][0], new[-1][0])
        warning = _other_scale(market, old, new)
        plan.notes += [warning] * bool(warning)
        charts.append((not warning, market.code, market, old, new))
    plan.charts = [
        _chart(*each[2:]) | {"doubtful": not each[0]} for each in sorted(charts)[:_CHARTS]
    ]


def _history(market: Market, first: date, last: date) -> list[Point]:
    days = Price.objects.filter(series_id=market.id).values_list("date", flat=True).distinct()
    near = list(days.filter(date__lte=last).order_by("-date")[:_HISTORY])
    near = near or list(days.order_by("date")[:_HISTORY])
    held = prices.rows(prices.in_force([market], min(near), max(near))) if near else []
    return sorted((row.date, row.value) for row in held if row.value is not None)


def _other_scale(market: Market, old: list[Point], new: list[Point]) -> str:
    if not old:
        return ""
    # Each is judged where it comes nearest to the other, since a long history may have drifted far.
    ours = sorted(new, key=lambda point: abs(point[0] - old[-1][0]))[:_NEAREST]
    theirs = sorted(old, key=lambda point: abs(point[0] - ours[0][0]))[:_NEAREST]
    now, before = (median(abs(value) for _, value in points) for points in (ours, theirs))
    if not now or not before or max(now / before, before / now) < _ANOTHER_SCALE:
        return ""
    return (
        f"The new values of {market} are on another scale: about {now:,}, where its history is "
        f"about {before:,} {market.unit}. Check the column, the unit and the decimal mark."
    )


def _chart(market: Market, old: list[Point], new: list[Point]) -> dict[str, Any]:
    """Places in the preview's drawing, which is 640 by 165."""
    days, values = zip(*old, *new, strict=True)
    first, last, low, high = min(days), max(days), min(values), max(values)

    def placed(points: list[Point]) -> list[tuple[int, int]]:
        return list(
            dict.fromkeys(
                (
                    _LEFT
                    + round(_WIDTH * ((day - first) / (last - first) if last > first else 0.5)),
                    _TOP
                    + round(
                        _HEIGHT * ((high - value) / (high - low) if high > low else Decimal("0.5"))
                    ),
                )
                for day, value in (*points[:: 1 + len(points) // _DRAWN], *points[-1:])
            )
        )

    labels = {"first": str(first), "last": str(last), "low": f"{low:,}", "high": f"{high:,}"}
    return {
        "name": market.name,
        "unit": market.unit,
        "old": placed(old),
        "new": placed(new),
        **labels,
    }
