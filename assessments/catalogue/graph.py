"""Derived series form one graph. Daily runs and corrections both walk it in this order."""

import re
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter

from assessments.catalogue import formulas
from assessments.catalogue.markets import FOLLOWERS, Catalogue
from assessments.catalogue.models import Series, Version
from assessments.core import derived
from assessments.core.errors import Refusal
from assessments.core.methods import FROM_INPUTS
from assessments.core.rolls import SHAPES
from assessments.core.schedule import check_due
from assessments.core.trimming import Trim


def input_codes(version: Version) -> set[str]:
    return {text.split()[0] for text in version.inputs.values()}


def namesake(code: str) -> str:
    """The series whose own average this is, by its code. For any other, itself."""
    return re.sub(r"\.avg-(week|month|quarter)$", "", code)


def _graph(catalogue: Catalogue) -> dict[str, set[str]]:
    return {
        market.code: set().union(*map(input_codes, market.versions)) for market in catalogue.markets
    }


@lru_cache(maxsize=2)
def ranks(catalogue: Catalogue) -> dict[str, int]:
    """Each series ranks after all that it is made from."""
    order = TopologicalSorter(_graph(catalogue)).static_order()
    return {code: rank for rank, code in enumerate(order)}


def check(version: Version, series: Series, catalogue: Catalogue) -> None:
    """Refuse a version that is unsound in itself, or that would make a circle."""
    check_alone(version, series, catalogue)
    graph = _graph(catalogue)
    graph[series.code] = graph.get(series.code, set()) | input_codes(version)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as cycle:
        raise Refusal(f"This would make a circle: {' → '.join(cycle.args[1])}.") from None


def check_alone(version: Version, series: Series, catalogue: Catalogue) -> None:
    """Refuse a version whose method, inputs or units do not fit together."""
    _check_kind(version, series)
    _check_timing(version)
    _check_delivery(version, series)
    version.series = series
    recipe = version.recipe()
    formulas.check(recipe, version.strip)
    _check_figures(version)
    if version.method not in derived.METHODS:
        if version.inputs:
            raise Refusal(f"The {version.method} method takes no input series.")
        return
    for ref in recipe.inputs.values():
        strips = {each.strip for each in catalogue[ref.code].versions} - {""}
        positions = {
            f"{length}-{number + 1}"
            for strip in strips
            for length, count in zip(("month", "quarter", "year"), SHAPES[strip], strict=True)
            for number in range(count)
        }
        if ref.position and ref.position not in positions and catalogue[ref.code].kind != "curve":
            raise Refusal(f"{ref.code} has no position {ref.position}.")
    units = {role: catalogue[ref.code].unit for role, ref in recipe.inputs.items()}
    derived.METHODS[version.method].validate(recipe, units, series.unit)
    if (grade := recipe.settings.get("grade")) and not catalogue[grade].versions:
        raise Refusal(f"{grade} has no methodology, so it has no heat value.")
    if version.method == "average" and version.frequency == "daily":
        raise Refusal("An average is weekly, monthly or quarterly.")
    own = namesake(series.code)
    is_own = version.method in FOLLOWERS and own != series.code and own in catalogue.by_code
    if is_own and set(map(namesake, input_codes(version))) != {own}:
        raise Refusal(f"Its code makes it the average of {own}, so that is its input series.")


def methods_for(kind: str) -> list[str]:
    assessed = [*FROM_INPUTS, "trimmed", "netback", "outside"]
    return {
        Series.Kind.ASSESSED.value: assessed,
        Series.Kind.OUTSIDE.value: ["outside"],
        Series.Kind.CURVE.value: ["curve"],
    }.get(kind) or [name for name in derived.METHODS if name not in ("netback", "curve")]


def _check_kind(version: Version, series: Series) -> None:
    if version.method not in (allowed := methods_for(series.kind)):
        raise Refusal(f"A series that is {series.kind} takes one of: {', '.join(allowed)}.")


def _check_figures(version: Version) -> None:
    """Refuse a figure that is within its bounds, but would give prices that nobody means."""
    if version.heat_value == 0:
        raise Refusal("heat_value: Give one above zero, or none. Deals are scaled to it.")
    shares = {"deal_weight": version.deal_weight, "quote_weight": version.quote_weight}
    if version.method == "trimmed":
        shares["trim_percent"] = Trim.of(version.settings).trim_percent
    for name, share in shares.items():
        if 0 < share < 1:
            meant = f"{(share * 100).normalize():f}"
            raise Refusal(f"{name} is a percentage: for {meant}% give {meant}, not {share}.")


def _check_timing(version: Version) -> None:
    check_due(version.frequency, version.due)
    if version.due == "first" and version.method in FOLLOWERS:
        raise Refusal("An average or a settlement index is due at the end of its period.")
    has_days = version.adopted and version.method != "outside"
    if has_days and version.valid_from.year < version.calendar.first_year:
        raise Refusal(
            f"It starts on {version.valid_from}, but the {version.calendar} calendar "
            f"covers only {version.calendar.first_year} onwards."
        )


def _check_delivery(version: Version, series: Series) -> None:
    if version.window and version.strip:
        raise Refusal("Choose a delivery window or a strip, not both.")
    if (
        series.kind == "assessed"
        and version.method not in ("outside", "trimmed")
        and not (version.window or version.strip)
    ):
        raise Refusal("Choose a delivery window, or a strip.")
    if version.window == "days" and not version.window_days:
        raise Refusal("Give the number of days in the window.")
    bounds = [("size", version.min_size, version.max_size)]
    bounds += [(limit.quality, limit.minimum, limit.maximum) for limit in version.limits()]
    for name, least, most in bounds:
        if least is not None and most is not None and least > most:
            raise Refusal(f"The least {name} is above the greatest.")
