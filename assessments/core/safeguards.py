"""The reviews that an editor must record before signing. None of them changes a value."""

from collections import Counter, defaultdict
from copy import deepcopy
from decimal import Decimal
from fractions import Fraction

from msgspec import Struct
from msgspec.structs import replace

from assessments.core.evidence import Evidence
from assessments.core.inputs import Case, Input
from assessments.core.methods import FROM_BOTH, price_of
from assessments.core.money import apart, grouped, is_beyond, rounded
from assessments.core.outcome import Outcome
from assessments.core.periods import spoken
from assessments.core.reading import Reader, Source
from assessments.core.rules import Recipe

PULL, MOVE, CONCENTRATION = "pull", "move", "concentration"
# These inputs stay out whoever else is heard.
_NEVER_COUNT = ("not-physical", "basis", "late", "outside-hours", "size", "delivery", "quality")


class Review(Struct, frozen=True):
    name: str
    detail: str
    # For a pull: the groups that it is of.
    groups: tuple[str, ...] = ()


def reviews(evidence: Evidence, recipe: Recipe, source: Source | None) -> list[Review]:
    """A price set by judgement is no source's doing, so only its move is tested."""
    case, outcome = evidence.case, evidence.outcome
    if case is None or not evidence.figures():
        return []
    found, pulls = {MOVE: _move(evidence, case, recipe)}, {}
    if evidence.judgement is None and recipe.rules.method != "curve":
        pulls = _pulls(evidence, case, recipe, source)
        found[PULL] = " ".join(pulls.values())
        found[CONCENTRATION] = _concentration(outcome, case, recipe)
    return [
        Review(name, found[name], tuple(pulls) if name == PULL else ())
        for name in (PULL, MOVE, CONCENTRATION)
        if found.get(name)
    ]


def without_each_group(
    evidence: Evidence, recipe: Recipe, source: Source | None
) -> dict[str, Decimal | None]:
    """By its name, the price had each group said nothing; None where there would be no price."""
    if (case := evidence.case) is None:
        return {}
    names = {item.source.group_key: item.source.group_name for item in reversed(case.inputs)}
    # These are not the price's own reads, so they are kept off its record.
    reader = Reader(case.day, source, deepcopy(evidence.reads))
    inputs = _with_rulings_shared(case, evidence.outcome)
    return {
        name: price_of(
            replace(case, inputs=tuple(i for i in inputs if i.source.group_key != key)),
            recipe,
            reader,
        )
        for key, name in sorted(names.items())
    }


def _with_rulings_shared(case: Case, outcome: Outcome) -> list[Input]:
    """A ruling is the editor's and is on the trade, so it does not go when one report does."""
    first = {each.id: each.under or each.id for each in outcome.verdicts}
    trades = defaultdict(list)
    for item in case.inputs:
        trades[item.id if item.set_aside else first[item.id]].append(item)
    return [
        replace(
            item,
            excluded=any(each.excluded for each in reports),
            accepted=tuple({flag for each in reports for flag in each.accepted}),
            ruled_through=None,
        )
        for reports in trades.values()
        for item in reports
    ]


def _pulls(evidence: Evidence, case: Case, recipe: Recipe, source: Source | None) -> dict[str, str]:
    band, value = recipe.rules.pull_band, evidence.outcome.value
    last = next(iter(case.background.last_prices.values()), None)
    if band is None or value is None or _is_narrow(evidence.outcome, case, recipe, last, band):
        return {}
    said = {}
    for name, price in without_each_group(evidence, recipe, source).items():
        if price is not None and is_beyond(value, price, band):
            said[name] = f"It is {apart(value, price).lower()} {price}, the price without {name}."
        elif price is None and last is not None and is_beyond(value, last, band):
            said[name] = (
                f"There would be no price without {name}, and it is "
                f"{apart(value, last).lower()} the last one, {last}."
            )
    return said


def _is_narrow(
    outcome: Outcome, case: Case, recipe: Recipe, last: Decimal | None, band: Decimal
) -> bool:
    """A price lies among its inputs, so if they are all within the band, no group can pull it.

    This spares an ordinary day from being priced again for each group.
    """
    if recipe.rules.method in FROM_BOTH or any(each.under for each in outcome.verdicts):
        return False
    able = {each.id: each.price for each in outcome.verdicts if each.reason not in _NEVER_COUNT}
    ends = (end for item in case.inputs if item.id in able for end in (item.buy, item.sell))
    prices = [each for each in (*able.values(), *ends, last) if each is not None]
    rounding = Decimal(10) ** -min(recipe.rules.places, 4)
    low, high = min(prices) - rounding, max(prices) + rounding
    return low > 0 and not is_beyond(high, low, band)


def _move(evidence: Evidence, case: Case, recipe: Recipe) -> str:
    band, last = recipe.rules.move_band, case.background.last_prices
    figures = evidence.figures(case.contract.label if case.contract else "")
    if recipe.rules.method == "curve":
        # Its other points follow from prices that are already signed.
        figures = [each for each in figures if each.method in ("quoted", "traded")]
    for each in figures if band is not None else ():
        if each.period in last and is_beyond(each.value, last[each.period], band or 0):
            moved = apart(each.value, last[each.period]).lower()
            return f"{spoken(each.period) or 'It'} is {moved} its last price, {last[each.period]}."
    return ""


def _concentration(outcome: Outcome, case: Case, recipe: Recipe) -> str:
    limit = recipe.rules.concentration_limit
    if limit is None or not outcome.shares:
        return ""
    if outcome.concentrated:
        return f"{outcome.shares[0].company} has {outcome.shares[0].share}% of its weight."
    sources = {item.id: item.source for item in case.inputs}
    groups = {each.id: {sources[each.id].group_key} for each in outcome.verdicts if not each.reason}
    for each in outcome.verdicts:
        if each.under in groups:
            groups[each.under or 0].add(sources[each.id].group_key)
    counts: Counter[str] = Counter()
    for keys in groups.values():
        counts.update(dict.fromkeys(keys, Fraction(1, len(keys))))
    key, most = counts.most_common(1)[0]
    if most * 100 <= len(groups) * Fraction(limit):
        return ""
    name = next(each.group_name for each in sources.values() if each.group_key == key)
    return f"{name} gave {grouped(rounded(most, 1))} of the {len(groups)} inputs that count."
