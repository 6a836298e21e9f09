"""A stored formula, split so that a page can link each input price or withhold it."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

from assessments.catalogue.formulas import in_words
from assessments.catalogue.markets import Market
from assessments.core import evidence
from assessments.core.methods import METHOD_NAMES
from assessments.core.reading import CITATION
from assessments.ledger.models import Price


class Term(NamedTuple):
    """Plain text, or with a code an input price."""

    text: str
    code: str = ""
    day: date | None = None
    period: str = ""


def terms(working: str) -> list[Term]:
    found, end = [], 0
    for cited in CITATION.finditer(working):
        code, day, period, value = cited.groups()
        found += [
            Term(working[end : cited.start()]),
            Term(value, code, date.fromisoformat(day), period),
        ]
        end = cited.end()
    return [term for term in (*found, Term(working[end:])) if term.text]


def method_of(price: Price, market: Market) -> str:
    """How it was made, in words; empty for one that was loaded."""
    if price.trace is None:
        return ""
    version = price.trace.version
    if version.method != "formula":
        return METHOD_NAMES[version.method]
    return in_words(market.recipe(version), market.catalogue.by_code)


def formula_of(price: Price) -> list[Term]:
    """Empty for a price that was not derived. It holds prices only, never a source."""
    if price.trace is None or price.value is None:
        return []
    return terms(_workings(price.trace.evidence).get(price.period, ""))


@lru_cache(maxsize=4)
def _workings(stored: str) -> dict[str, str]:
    """Cached, since a curve's sixty-five prices share one trace."""
    record = evidence.decode(stored)
    return {} if record.given else {each.period: each.working for each in record.outcome.figures}
