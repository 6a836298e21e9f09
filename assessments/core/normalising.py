"""The price at which a deal enters, by a market's own formula of its qualities."""

from decimal import Decimal
from fractions import Fraction

from assessments.core import quality
from assessments.core.errors import Refusal
from assessments.core.formula import NoValue, parse
from assessments.core.inputs import Input
from assessments.core.money import Exact, working
from assessments.core.rules import Rules

COLUMNS = (*quality.ANALYSIS, "price_cv")


def check(rules: Rules) -> None:
    formula, constants = parse(rules.normalise), dict(rules.constants)
    formula.check((), dict.fromkeys(("price", *COLUMNS, *constants)))
    if "price" in constants or "price" not in formula.names:
        raise Refusal("A formula that normalises must use `price`, which is the deal's own.")


def reads_heat(deal: Input, rules: Rules) -> bool:
    """If so it stands in for the usual scaling to the standard heat, which would count it twice."""
    names = parse(rules.normalise).names if rules.normalise else ()
    return "price_cv" in names or ("cv" in names and "cv" in deal.qualities)


def normalised(price: Fraction, deal: Input, rules: Rules) -> tuple[Fraction, str]:
    """With a note of the working. A heat value is first put on the market's basis."""
    formula = parse(rules.normalise)
    values: dict[str, Exact] = {**dict(rules.constants), **deal.qualities, "price": price}
    heats: dict[str, Decimal | None] = {"cv": deal.qualities.get("cv"), "price_cv": deal.price_cv}
    for name, given in heats.items():
        if given is not None and name in formula.names:
            heat, _ = quality.convert_heat(given, deal.cv_basis, deal.qualities, rules)
            values[name] = given if heat == given else heat
    try:
        worked = formula.work(deal.occurred_at.date(), values)
    except NoValue as cause:
        raise quality.Unconvertible(f"It cannot be normalised: {cause}") from None
    return worked.value, f"Normalised: {worked.figures} = {working(worked.value)}"
