"""Turn a strip of months, quarters and years into single months."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from assessments.core.money import mean, working
from assessments.core.periods import Period, spoken

SHAPED, INTERPOLATED, EXTRAPOLATED = "shaped", "interpolated", "extrapolated"
# Prices are rounded, so a contract and its parts may differ by this much and still agree.
_AGREEMENT = Fraction(1, 100)


@dataclass(frozen=True)
class Priced:
    """A value, how it was made, and its formula."""

    value: Fraction
    label: str
    working: str
    # On a curve: what the next day must know of it.
    since: str = ""


@dataclass
class Shape:
    months: dict[Period, Priced] = field(default_factory=dict)
    # Contracts that finer prices fill and disagree with.
    gaps: list[str] = field(default_factory=list)


def shape(contracts: Mapping[Period, Priced], day: date) -> Shape:
    """Finer prices win, and a contract's free months share the value that keeps its mean.

    January at 103 and Q1 at 101 give February and March 100. A contract under way is not used.
    """
    made = Shape()
    for contract in sorted(contracts, key=lambda each: (each.last - each.first, each.first)):
        if contract.first <= day:
            continue
        price, months = contracts[contract], contract.months()
        fixed = [made.months[month].value for month in months if month in made.months]
        free = [month for month in months if month not in made.months]
        if not free:
            if abs(gap := mean(fixed) - price.value) > _AGREEMENT:
                made.gaps.append(
                    f"{spoken(contract.label)} is {working(price.value)}, but its parts give "
                    f"{working(mean(fixed))}, a gap of {working(gap)}. The parts were used."
                )
            continue
        value, terms = (price.value * len(months) - sum(fixed)) / len(free), price.working
        if fixed:
            terms = f"({len(months)} × {terms} − {working(sum(fixed))} for its finer prices) / {len(free)}"
        made.months.update(dict.fromkeys(free, Priced(value, price.label, terms)))
    return made


def extend(known: Mapping[Period, Priced], months: Sequence[Period]) -> dict[Period, Priced]:
    """Fill gaps in a straight line, and carry the nearest month flat past either end."""
    filled, ordered = {}, sorted(known)
    for month in months:
        if month in known:
            filled[month] = known[month]
            continue
        before = next((each for each in reversed(ordered) if each < month), None)
        after = next((each for each in ordered if each > month), None)
        if before and after:
            steps, span = _apart(before, month), _apart(before, after)
            start, end = known[before].value, known[after].value
            terms = f"{working(start)} + ({working(end)} − {working(start)}) × {steps} / {span}"
            filled[month] = Priced(start + (end - start) * steps / span, INTERPOLATED, terms)
        elif nearest := before or after:
            terms = f"As {spoken(nearest.label)}: {known[nearest].working}"
            filled[month] = Priced(known[nearest].value, EXTRAPOLATED, terms)
    return filled


def _apart(earlier: Period, later: Period) -> int:
    return (later.first.year - earlier.first.year) * 12 + later.first.month - earlier.first.month
