"""Totals, known by their wording or by their arithmetic."""

import re
from collections.abc import Sequence
from contextlib import suppress

from assessments.intake.reading.numbers import read_number
from assessments.intake.reading.sheets import Cell, Row

WORDING = re.compile(
    r"\b(?:(?:sub-?)?tota(?:ls?|le|al|ux)|sum|summe|suma|somme|gesamt\w*|average|avg|mean|vwap|"
    r"median|min(?:imum)?|max(?:imum)?|highest|lowest|count|ytd|mtd|ø|mittelwert|durchschnitt|moyenne|promedio|"
    r"jumlah|rata-rata|razem|toplam|итого|всего)\b|合计|总计|小计|平均|合計|합계",
    re.IGNORECASE,
)
_FURTHEST = 20_000


def _figure(cell: Cell, mark: str) -> float | None:
    with suppress(ValueError):
        return float(read_number(cell, mark).value) if cell != "" else None
    return None


def adds_up(row: Row, above: Sequence[Row]) -> bool:
    """Whether a figure in the row is the sum of those above it, or of the last few."""
    recent = above[-_FURTHEST:]
    for at, cell in enumerate(row):
        for mark in ".,":
            total, running = _figure(cell, mark), 0.0
            for count, earlier in enumerate(reversed(recent) if total else (), 1):
                running += (_figure(earlier[at], mark) if at < len(earlier) else None) or 0
                if total and (count > 1 or len(row) > 4) and abs(running - total) < 0.005:
                    return True
    return False
