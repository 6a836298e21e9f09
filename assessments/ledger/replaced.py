"""What a corrected price was before, for notices that give the old value beside the new."""

from collections.abc import Sequence
from typing import Any

from assessments.catalogue.templatetags import figures
from assessments.ledger import prices
from assessments.ledger.models import Price
from assessments.ledger.prices import Row


def replaced(revised: Sequence[Any]) -> dict[int, Row]:
    """By each price's id, the revision before it. One that came late has none."""
    later = {
        (row.series_id, row.date, row.period, row.revision - 1): row.id
        for row in revised
        if row.revision
    }
    near = Price.objects.filter(
        series__in={key[0] for key in later}, date__in={key[1] for key in later}
    )
    return {
        later[key]: old
        for old in prices.rows(near)
        if (key := (old.series_id, old.date, old.period, old.revision)) in later
    }


def old_and_new(row: Any, old: Row | None, unit: str = "") -> str:
    """Such as "now 112.33 $/t, was 112.55". A range is given where it has changed."""
    ranges_differ = old is not None and (old.low, old.high) != (row.low, row.high)

    def shown(each: Any, unit: str = "") -> str:
        ends = f"({figures.price(each.low)} to {figures.price(each.high)})"
        parts = (figures.price(each.value), unit, ends * (ranges_differ and each.low is not None))
        return " ".join(filter(None, parts))

    new = "withdrawn" if row.value is None else f"now {shown(row, unit)}"
    if old is None:
        return f"{new}, was not assessed"
    return f"{new}, was {'withdrawn' if old.value is None else shown(old)}"
