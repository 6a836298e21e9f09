"""A version's formula: whether it is sound, and what it says."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

from assessments.core import normalising
from assessments.core.errors import Refusal
from assessments.core.formula import parse
from assessments.core.formula.syntax import MOST_DIGITS
from assessments.core.rules import Recipe
from assessments.core.trimming import Trim

# The methods in which deals count.
NORMALISING = ("blend", "netback", "curve")


def constants_of(stored: Any) -> tuple[tuple[str, Decimal], ...]:
    if not isinstance(stored, dict):
        raise Refusal("Give the constants as names, each with its number.")
    return tuple((str(name), _number(name, stored[name])) for name in sorted(stored, key=str))


def _number(name: object, given: object) -> Decimal:
    try:
        value = Decimal(str(given))
        if value.is_finite() and abs(value.adjusted()) < MOST_DIGITS >= len(str(given)):
            return value
    except InvalidOperation:
        pass
    raise Refusal(
        f"The constant {name} is {str(given)[:40]!r}. Give a number, such as 6322 or 0.8."
    )


def check(recipe: Recipe, strip: str) -> None:
    """The formula of a derived series is checked by its method."""
    rules = recipe.rules
    if rules.formula and rules.method != "formula":
        raise Refusal(f"The {rules.method} method takes no formula. Use method: formula.")
    if rules.method == "formula" and strip:
        raise Refusal("A formula gives one price a day, so it takes no strip.")
    if rules.normalise and rules.method not in NORMALISING:
        raise Refusal(f"The {rules.method} method counts no deals, so has none to normalise.")
    if rules.normalise:
        normalising.check(rules)
    if rules.method == "trimmed":
        Trim.of(recipe.settings)


def in_words(recipe: Recipe, series: Mapping[str, Any]) -> str:
    """Its formula, or the one that normalises; empty with neither. `series` are named, by code."""
    rules = recipe.rules
    if not (text := rules.formula or rules.normalise):
        return ""
    labels = {name: f"{name} ({value:f})" for name, value in rules.constants}
    for role, ref in recipe.inputs.items():
        name = series[ref.code].name if ref.code in series else ref.code
        labels[role] = f"“{name}” {ref.position}".strip()
    if rules.normalise:
        labels |= {name: f"its {name}" for name in ("price", *normalising.COLUMNS)}
        labels |= {
            name: f"its {name} ({value:f} if blank)"
            for name, value in rules.constants
            if name in normalising.COLUMNS
        }
    return (
        f"{'A deal enters at' if rules.normalise else 'The price is'} {parse(text).words(labels)}."
    )
