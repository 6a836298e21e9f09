"""Heat bases, and a cargo's analysis against a market's rejection limits."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from assessments.core.inputs import Input
from assessments.core.money import grouped
from assessments.core.rules import Rules
from assessments.core.units import BTU_PER_KCAL

HEAT_BASES = ("NAR", "GAR", "ADB", "GAD")
LIMITED = {
    "cv": "Heat value",
    "sulphur": "Sulphur %",
    "ash": "Ash %",
    "moisture": "Total moisture %",
    "volatiles": "Volatiles %",
    "hgi": "Hardgrove index",
    "csr": "Coke strength (CSR)",
    "swelling": "Swelling index",
    "reflectance": "Reflectance %",
}
ANALYSIS = (*LIMITED, "inherent_moisture", "hydrogen")
_AIR_DRIED = ("ADB", "GAD")


class Unconvertible(Exception):
    """The analysis lacks a figure that the change of heat basis needs."""


def convert_heat(
    value: Decimal, basis: str, analysis: Mapping[str, Decimal], rules: Rules
) -> tuple[Fraction, str]:
    """A heat value on the market's basis, and a note of how it was converted, if it was."""
    target = rules.heat_basis
    heat = Fraction(value)
    if basis in ("", target) or (basis in _AIR_DRIED and target in _AIR_DRIED):
        return heat, ""
    gap, how = _gross_less_net(analysis, rules)
    if basis in _AIR_DRIED:
        heat *= _as_received_share(analysis)
    elif basis == "NAR":
        heat += gap
    if target in _AIR_DRIED:
        heat /= _as_received_share(analysis)
    elif target == "NAR":
        heat -= gap
    if "NAR" not in (basis, target):
        how = "from its moisture"
    return heat, f"{grouped(value)} {basis} is {grouped(round(heat, 1))} {target}, {how}"


def _gross_less_net(analysis: Mapping[str, Decimal], rules: Rules) -> tuple[Fraction, str]:
    scale = BTU_PER_KCAL if rules.heat_unit == "Btu/lb" else 1
    if "hydrogen" in analysis and "moisture" in analysis:
        gap = Decimal("50.7") * analysis["hydrogen"] + Decimal("5.83") * analysis["moisture"]
        return Fraction(gap) * scale, "from its hydrogen and moisture"
    note = f"by the standard {grouped(rules.gar_to_nar_kcal)} kcal/kg, for want of an analysis"
    return Fraction(rules.gar_to_nar_kcal) * scale, note


def _as_received_share(analysis: Mapping[str, Decimal]) -> Fraction:
    if "moisture" not in analysis or "inherent_moisture" not in analysis:
        raise Unconvertible("An air-dried heat value needs total and inherent moisture to convert")
    if analysis["moisture"] >= 100:
        raise Unconvertible("A total moisture of 100% leaves no heat value to convert")
    return Fraction(100 - analysis["moisture"]) / Fraction(100 - analysis["inherent_moisture"])


def priced_for_less(deal: Input, rules: Rules) -> str:
    """With no analysis of its heat, a cargo is taken to be of the heat that it is priced for."""
    least = next((limit.minimum for limit in rules.limits if limit.quality == "cv"), None)
    if least is None or deal.price_cv is None or "cv" in deal.qualities:
        return ""
    heat, _ = convert_heat(deal.price_cv, deal.cv_basis, deal.qualities, rules)
    if heat >= least:
        return ""
    return f"Priced for a heat value of {grouped(heat)}, under the minimum of {grouped(least)}"


def breach(deal: Input, rules: Rules) -> str:
    """The first rejection limit that a deal is past, in words; empty if there is none."""
    for limit in rules.limits:
        if limit.quality not in deal.qualities:
            continue
        value, note = Fraction(deal.qualities[limit.quality]), ""
        if limit.quality == "cv":
            value, note = convert_heat(deal.qualities["cv"], deal.cv_basis, deal.qualities, rules)
        if limit.minimum is not None and value < limit.minimum:
            past = f"under the minimum of {grouped(limit.minimum)}"
        elif limit.maximum is not None and value > limit.maximum:
            past = f"over the maximum of {grouped(limit.maximum)}"
        else:
            continue
        said = f"{LIMITED[limit.quality]} {grouped(value)} is {past}"
        return f"{said} ({note})" if note else said
    return ""
