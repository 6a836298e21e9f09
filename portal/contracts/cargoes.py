"""What a cargo gives, checked alike from the form and from a sheet."""

import unicodedata
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from portal.contracts import heat
from portal.contracts.records import Clause
from portal.contracts.terms import QUALITIES, RATE

PERCENTAGES = (*QUALITIES, "volatiles", "inherent_moisture", "hydrogen")
# Higher than any traded coal's or petroleum coke's, so more likely a slipped decimal point.
_USUALLY_UNDER = {"sulphur": 8, "ash": 55, "moisture": 65}
LARGEST = 10**9


@dataclass(frozen=True)
class Particulars:
    reference: str
    bill_of_lading: date
    quantity: Decimal
    figures: dict[str, Decimal]


def tidy(reference: str) -> str:
    """Names that look alike are one cargo, or a second sheet would add it again."""
    return " ".join(unicodedata.normalize("NFC", reference).split())[:100]


def label_of(name: str, clause: Clause) -> str:
    if name == "cv":
        return f"Heat value, {clause.heat_label}".removesuffix(", ")
    if name == "quantity":
        return f"Quantity, {clause.measure}".removesuffix(", ")
    if name in PERCENTAGES:
        return f"{name.replace('_', ' ').capitalize()}, %"
    return f"Exchange rate, in {clause.currency}" if name == RATE and clause.currency else name


def fault_of(name: str, value: Decimal, clause: Clause) -> str:
    """Why this figure cannot be right; empty if it can."""
    if abs(value) >= LARGEST:
        return f"It must be under {LARGEST:,}."
    if name in PERCENTAGES and not 0 <= value <= 100:
        return "It must be from 0 to 100."
    if name in ("cv", "quantity", RATE) and value <= 0:
        return "It must be above zero."
    return heat.impossible(value, clause.heat_unit) if name == "cv" else ""


def doubt_of(name: str, value: Decimal, clause: Clause) -> str:
    """Why this figure should be looked at again; empty if it is ordinary."""
    if name in _USUALLY_UNDER and value > _USUALLY_UNDER[name]:
        return f"{value:f}% {name} is more than traded coal has."
    return heat.doubtful(value, clause.heat_unit, clause.standard_heat) if name == "cv" else ""
