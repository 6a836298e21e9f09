"""Units that a sheet gives once, in a title or a footnote, and not in its headers."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from assessments.intake.reading.measures import Measure, is_exchange_rate, measure_of, rate_in

_CLAUSE_END = re.compile(r"[;,:()\[\]|–—]| - |\.(?:\s|$)| and ", re.IGNORECASE)
_OF_VOLUME = re.compile(r"volume|quantit|tonnage|\bqty|\bsize|量", re.IGNORECASE)
_MASSES = ("t", "st", "ton")


class Stated(NamedTuple):
    measure: Measure
    remark: str


def stated_units(remarks: Iterable[str]) -> dict[str, Stated]:
    """For "price" and "volume", the unit that the remarks give, if they give only one."""
    found = every_stated(remarks)
    return {what: Stated(*units.popitem()) for what, units in found.items() if len(units) == 1}


def every_stated(remarks: Iterable[str]) -> dict[str, dict[Measure, str]]:
    found: dict[str, dict[Measure, str]] = {"price": {}, "volume": {}}
    for remark in remarks:
        for measure in _measures(unicodedata.normalize("NFKC", remark[:500])):
            if measure.currency:
                found["price"].setdefault(measure, remark)
            elif _OF_VOLUME.search(remark) and (measure.unit in _MASSES or measure.scale != 1):
                found["volume"].setdefault(measure, remark)
    return found


def _measures(remark: str) -> Iterator[Measure]:
    """A unit counts after "in", or as the whole of a clause, or as a rate: "Coal $/t".

    So "€12/t was assumed for freight" and "EUR/USD" state nothing.
    """
    for clause in _CLAUSE_END.split(remark):
        if (rate := rate_in(clause)).currency:
            yield rate
            continue
        words = clause.split()
        for start in range(len(words)):
            introduced = start == 0 or words[start - 1].casefold() == "in"
            if start and words[start - 1][-1].isdigit():
                continue
            for end in range(min(len(words), start + 5), start, -1):
                phrase = " ".join(words[start:end])
                measure = measure_of(phrase) if len(phrase) > 1 or not phrase.isalnum() else None
                if measure is None or is_exchange_rate(measure):
                    continue
                is_rate = measure.currency and measure.unit
                if is_rate or (introduced and (start or end == len(words))):
                    yield measure
                break
