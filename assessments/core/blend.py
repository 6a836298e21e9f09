"""The blend: deals or quotes with the survey, on the highest rung that the inputs reach."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import lcm

from assessments.core.components import (
    Component,
    deal_component,
    quote_component,
    survey_component,
)
from assessments.core.eligibility import Line
from assessments.core.inputs import DEAL, QUOTE, SURVEY
from assessments.core.money import grouped, percent, rounded, working
from assessments.core.outcome import JUDGEMENT, Outcome, Share, Step
from assessments.core.rules import Rules
from assessments.core.screening import counted

Mix = dict[str, tuple[Component, Fraction]]


def blend(lines: list[Line], rules: Rules) -> Outcome:
    deals = deal_component(counted(lines, DEAL))
    quotes = quote_component(counted(lines, QUOTE))
    survey = survey_component(counted(lines, SURVEY), rules)

    mix: Mix = {"survey": (survey, Fraction(1))} if survey else {}
    for name, traded, setting in (
        ("deals", deals, rules.deal_weight),
        ("quotes", quotes, rules.quote_weight),
    ):
        weight = percent(setting)
        if traded is None or weight == 0:
            continue
        if weight == 1 or (survey is None and not rules.survey_required):
            mix = {name: (traded, Fraction(1))}
        elif survey:
            mix = {name: (traded, weight), "survey": (survey, 1 - weight)}
        break
    if mix:
        return combine(mix, rules)
    seen = deals or quotes
    cause = "No survey answer counts" if seen else "No input counts"
    if deals:
        cause += ", and deals alone never set a price"
    return Outcome(rung=JUDGEMENT, cause=cause, steps=seen.steps if seen else [])


def combine(mix: Mix, rules: Rules) -> Outcome:
    """Weigh the components, round once, and work out each reporting group's share."""
    exact = sum((part.value * weight for part, weight in mix.values()), Fraction(0))
    value = rounded(exact, rules.places)
    steps = [step for part, _ in mix.values() for step in part.steps]
    if len(mix) > 1:
        terms = (
            f"{grouped(weight * 100)}% × {working(part.value)}" for part, weight in mix.values()
        )
        steps.append(Step("Blend", " + ".join(terms), working(exact)))
    steps.append(Step("Price", f"Rounded to {rules.places} places", str(value)))

    ranked, whole = _shares(mix)
    limit = rules.concentration_limit
    return Outcome(
        rung="+".join(mix),
        value=value,
        steps=steps,
        weights={name: rounded(weight * 100) for name, (_, weight) in mix.items()},
        shares=[Share(name, _percent(share, whole)) for name, share in ranked],
        concentrated=limit is not None and Fraction(100 * ranked[0][1], whole) > limit,
    )


def _shares(mix: Mix) -> tuple[list[tuple[str, int]], int]:
    """Each group's share, largest first, in parts of a whole. Whole numbers keep a panel quick."""
    names: dict[str, str] = {}
    found = []
    for part, weight in mix.values():
        top, bottom = weight.as_integer_ratio()
        for line, fraction in part.parts:
            # Groups that reported the same trade share it.
            groups, (own, of) = line.groups, fraction.as_integer_ratio()
            for key, source in groups.items():
                name = names.setdefault(key, source.group_name)
                found.append((name, top * own, bottom * of * len(groups)))
    whole, shares = lcm(*{each[2] for each in found}), defaultdict[str, int](int)
    for name, top, bottom in found:
        shares[name] += top * (whole // bottom)
    return sorted(shares.items(), key=lambda share: (-share[1], share[0])), whole


@lru_cache(maxsize=256)
def _percent(share: int, whole: int) -> Decimal:
    return rounded(Fraction(100 * share, whole))
