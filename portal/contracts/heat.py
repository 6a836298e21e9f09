"""A cargo's heat value against its unit: 11,300 is Btu/lb, and as kcal/kg would double a price."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from assessments.catalogue.markets import Market
from assessments.core.money import grouped, is_beyond, rounded
from assessments.core.units import BTU_PER_KCAL

KCAL, BTU = "kcal/kg", "Btu/lb"
# In kcal/kg: below wet lignite, and above dry petroleum coke.
LEAST, MOST = 1000, 9000
# The units are 1.8 apart, so a coal this near the standard is outside it in the other unit.
USUAL_PERCENT = 25


def grade_of(market: Market, day: date) -> tuple[Decimal, str, str] | None:
    """The standard heat value, unit and basis: its own, or that of the market that it indexes."""
    version = market.nearest_version(day)
    if version is None:
        return None
    if version.heat_value:
        return version.heat_value, version.heat_unit, version.heat_basis
    indexed = version.inputs.get("of") or version.inputs.get("ours")
    return grade_of(market.catalogue[indexed.split()[0]], day) if indexed else None


def impossible(value: Decimal, unit: str) -> str:
    """Why no coal has this heat value; empty if one could."""
    if unit not in (KCAL, BTU) or _is_possible(value, unit):
        return ""
    return f"No coal has {grouped(value)} {unit}.{_in_other_unit(value, unit)}"


def doubtful(value: Decimal, unit: str, standard: Decimal | None) -> str:
    """Why this heat value should be looked at again; empty if it is near the standard."""
    if not standard or not is_beyond(value, standard, USUAL_PERCENT):
        return ""
    # Converting it would bring it nearer only from this side.
    hint = _in_other_unit(value, unit) if (value > standard) == (unit == KCAL) else ""
    apart = f"over {USUAL_PERCENT}% from the standard of {grouped(standard)}"
    return f"{grouped(value)} {unit} is {apart}.{hint}"


def _is_possible(value: Decimal, unit: str) -> bool:
    return LEAST <= Fraction(value) / (BTU_PER_KCAL if unit == BTU else 1) <= MOST


def _in_other_unit(value: Decimal, unit: str) -> str:
    other, scale = (BTU, 1 / BTU_PER_KCAL) if unit == KCAL else (KCAL, BTU_PER_KCAL)
    if unit not in (KCAL, BTU) or not _is_possible(value, other):
        return ""
    return f" If it is in {other}, give {rounded(Fraction(value) * scale, 0):,}."
