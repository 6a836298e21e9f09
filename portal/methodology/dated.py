"""The dated figures that a derived method reads, such as a plant's efficiency, in sentences."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from assessments.catalogue.markets import Catalogue
from assessments.catalogue.models import Version
from assessments.core.reading import Missing
from assessments.ledger.shelf import LedgerShelf
from portal.methodology.sentences import CONSTANTS


def series_name(known: Catalogue, code: str) -> str:
    """One that is not announced has only its code."""
    market = known.by_code.get(code)
    return f"{market.name} ({code})" if market and market.covered else code


def figures(version: Version, known: Catalogue, day: date) -> dict[str, str]:
    """From the same facts as the price is."""
    shelf, found = LedgerShelf(known), {}
    for key in _keys(version, known):
        with suppress(Missing):
            heading, sentence = _said(key, shelf.fact(key, day, shelf.book()), known)
            found[heading] = sentence
    return found


def _keys(version: Version, known: Catalogue) -> Iterator[str]:
    settings, method = version.settings, version.method
    inputs = {role: text.partition(" ")[0] for role, text in version.inputs.items()}
    if method in ("per-mmbtu", "with-so2", "with-emissions"):
        yield f"grade:{settings['grade']}"
    if method == "with-emissions":
        yield f"nox:{settings['region']}"
    elif method == "us-spread":
        if not settings.get("heat_rate"):
            yield f"constant:{'gas' if 'gas' in inputs else 'coal'}-heat-rate"
        if "gas" not in inputs:
            yield f"mix:{settings['region']}"
    elif method == "european-spread":
        yield f"constant:{settings['fuel']}-efficiency"
        if settings["fuel"] != "gas":
            yield (
                "constant:" + {"coal": "coal-mwh", "oil": "oil-gj"}[settings["fuel"]] + "-per-tonne"
            )
        elif known[inputs["fuel"]].unit == "p/therm":
            yield "constant:mwh-per-therm"
    elif method == "surcharge":
        yield f"programme:{settings['programme']}"
    elif method == "rail-with-surcharge":
        yield from (f"route:{inputs['base']}", f"carrier:{settings['carrier']}")


def _said(key: str, fact: Any, known: Catalogue) -> tuple[str, str]:
    family, _, name = key.partition(":")
    match family:
        case "constant":
            return CONSTANTS[name][0], CONSTANTS[name][1].format(number(fact))
        case "grade":
            so2 = f", and {number(fact['so2'])} lb of SO2 per mmBtu" if fact["so2"] else ""
            return "Its quality", f"That coal has {number(fact['btu'])} Btu/lb{so2}"
        case "nox":
            return "NOx rate", f"A plant gives off {number(fact)} lb of NOx per mmBtu"
        case "mix":
            shares = (f"{number(x)}% {series_name(known, code)}" for code, x in fact.items())
            return "Coal mix", f"The mix is {'; '.join(shares)}"
        case "route":
            return "Distance", f"The route is {number(fact['miles'])} miles"
        case "carrier":
            return "Car size", f"A car holds {number(fact['tons'])} short tons"
    if (terms := fact["terms"]) is None:
        return "Terms", "The programme has no formula, so the railroad's announced figure is used"
    return "Terms", (
        f"Nothing is charged while diesel is under ${terms['threshold']} a gallon. From there it "
        f"is {terms['base']}¢ a car-mile, and 1¢ more for each ${terms['step']}"
        + (" or part of it" if terms["round_up"] else " in full")
    )


def number(text: str | int | Decimal) -> str:
    return f"{Decimal(text).normalize():,f}"
