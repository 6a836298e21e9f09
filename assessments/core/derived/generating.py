"""Coal as a fuel: heat prices, emissions costs, and spark and dark spreads."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from assessments.core.derived.method import Given, Settings, method
from assessments.core.errors import Refusal
from assessments.core.money import Exact, grouped, percent
from assessments.core.outcome import Figure
from assessments.core.reading import Missing, cite
from assessments.core.rules import Recipe, Ref
from assessments.core.units import per_mmbtu

POUNDS_PER_TON = 2000
GJ_PER_MWH = Fraction("3.6")


class OfGrade(Settings, frozen=True):
    """The market whose standard heat value and SO2 apply."""

    grade: str


class InRegion(OfGrade, frozen=True):
    region: str


class UsSpread(Settings, frozen=True):
    # For coal: the region whose mix is burnt.
    region: str = ""
    # Blank takes the dated constant for the fuel.
    heat_rate: int | None = None


class EuropeanSpread(Settings, frozen=True):
    fuel: Literal["coal", "gas", "oil"]


def emissions_cost(lb_per_mmbtu: Exact, allowance: Exact) -> Fraction:
    """In $/mmBtu: 1.6 lb at $100 a ton is 0.08."""
    return Fraction(lb_per_mmbtu) * Fraction(allowance) / POUNDS_PER_TON


def _constant(given: Given[Any], name: str) -> Decimal:
    return Decimal(given.reader.fact(f"constant:{name}"))


def _of_grade(given: Given[Any], figure: str) -> Decimal:
    value = given.reader.fact(f"grade:{given.settings.grade}")[figure]
    if value is None:
        raise Missing(given.settings.grade, f"{given.settings.grade} has no SO2 figure")
    return Decimal(value)


@method("per-mmbtu", {"price": "$/st"}, "$/mmBtu", OfGrade)
def heat_price(given: Given[OfGrade]) -> list[Figure]:
    """A price per short ton, restated per million Btu at the grade's heat value."""
    price, btu = given.latest("price"), _of_grade(given, "btu")
    return [
        given.figure(per_mmbtu(price.value, btu), f"{cite(price)} × 500 / {grouped(btu)} Btu/lb")
    ]


@method("with-so2", {"price": "$/st", "so2": "$/st"}, "$/st", OfGrade)
def with_so2(given: Given[OfGrade]) -> list[Figure]:
    """A delivered price plus allowances for all of the coal's SO2.

    104.52 with 1.6 lb at $100 and 12,500 Btu/lb gives 106.52.
    """
    price, allowance = given.latest("price"), given.latest("so2")
    btu, so2 = _of_grade(given, "btu"), _of_grade(given, "so2")
    cost = emissions_cost(so2, allowance.value) * Fraction(btu) / 500
    working = f"{cite(price)} + {so2} lb × {cite(allowance)} / 2,000 × {grouped(btu)} Btu/lb / 500"
    return [given.figure(Fraction(price.value) + cost, working)]


@method(
    "with-emissions",
    {"price": "$/st", "transport?": "$/st", "so2": "$/st", "nox": "$/st"},
    "$/mmBtu",
    InRegion,
)
def with_emissions(given: Given[InRegion]) -> list[Figure]:
    """A coal price per million Btu, with any transport, plus allowances for all of its SO2 and
    for NOx at the region's rate."""
    costs = [given.latest(role) for role in ("price", *given.roles("transport"))]
    so2_price, nox_price = given.latest("so2"), given.latest("nox")
    btu, so2 = _of_grade(given, "btu"), _of_grade(given, "so2")
    nox = Decimal(given.reader.fact(f"nox:{given.settings.region}"))
    value = per_mmbtu(sum(cost.value for cost in costs), btu)
    value += emissions_cost(so2, so2_price.value) + emissions_cost(nox, nox_price.value)
    working = (
        f"({' + '.join(map(cite, costs))}) × 500 / {grouped(btu)} Btu/lb + "
        f"({so2} lb SO2 × {cite(so2_price)} + {nox} lb NOx × {cite(nox_price)}) / 2,000"
    )
    return [given.figure(value, working)]


def _one_fuel(recipe: Recipe, units: Mapping[str, str], unit: str) -> None:
    if ("gas" in units) == bool(recipe.settings.get("region")):
        raise Refusal("Give either a gas input, or the region whose coal mix is burnt.")


@method("us-spread", {"power": "$/MWh", "gas?": "$/mmBtu"}, "$/MWh", UsSpread, _one_fuel)
def us_spread(given: Given[UsSpread]) -> list[Figure]:
    """Power less the fuel to make it at a standard heat rate. Coal is the region's delivered mix.

    Power at 45, coal at 4.18 and gas at 3.10 give 3.20 and 20.20.
    """
    if "gas" in given.recipe.inputs:
        gas = given.latest("gas")
        fuel, cost, terms = "gas", Fraction(gas.value), cite(gas)
    else:
        mix = given.reader.fact(f"mix:{given.settings.region}")
        coals = [
            (Decimal(share), given.reader.latest(Ref(code))) for code, share in sorted(mix.items())
        ]
        fuel = "coal"
        cost = sum((percent(share) * Fraction(coal.value) for share, coal in coals), Fraction(0))
        terms = f"({' + '.join(f'{grouped(share)}% × {cite(coal)}' for share, coal in coals)})"
    power = given.latest("power")
    heat_rate = given.settings.heat_rate or _constant(given, f"{fuel}-heat-rate")
    spread = Fraction(power.value) - cost * Fraction(heat_rate) / 1000
    return [given.figure(spread, f"{cite(power)} − {terms} × {grouped(heat_rate)} Btu/kWh / 1,000")]


def _one_currency(recipe: Recipe, units: Mapping[str, str], unit: str) -> None:
    currency = units["power"][0]
    gas = "p/therm" if currency == "£" else "€/MWh"
    for role, wanted in (
        ("rate", f"$/{currency}"),
        ("fuel", gas if recipe.settings["fuel"] == "gas" else "$/t"),
    ):
        if units[role] != wanted:
            raise Refusal(
                f"{recipe.inputs[role].code} is in {units[role]}, but {role} must be in {wanted}."
            )


@method(
    "european-spread",
    {"power": "£/MWh|€/MWh", "rate": "$/£|$/€", "fuel": "$/t|p/therm|€/MWh"},
    "$/MWh",
    EuropeanSpread,
    _one_currency,
)
def european_spread(given: Given[EuropeanSpread]) -> list[Figure]:
    """Month-ahead baseload power less the fuel to make it at a standard efficiency, in dollars.

    Coal at 100, gas at 80p with $1.25 to the pound, and oil at 500 cost 37.71, 68.24 and 109.13.
    """
    price, power, rate = (given.latest(role) for role in ("fuel", "power", "rate"))
    fuel, heat, terms = given.settings.fuel, Fraction(price.value), cite(price)
    if fuel == "coal":
        content = _constant(given, "coal-mwh-per-tonne")
        heat, terms = heat / Fraction(content), f"{terms} / {content} MWh/t"
    elif fuel == "oil":
        content = _constant(given, "oil-gj-per-tonne")
        heat, terms = heat * GJ_PER_MWH / Fraction(content), f"{terms} × 3.6 / {content} GJ/t"
    else:
        heat, terms = heat * Fraction(rate.value), f"{terms} × {cite(rate)}"
        if given.reader.fact(f"unit:{price.code}") == "p/therm":
            content = _constant(given, "mwh-per-therm")
            heat, terms = heat / 100 / Fraction(content), f"{terms} / 100 / {content} MWh/therm"
    efficiency = _constant(given, f"{fuel}-efficiency")
    spread = Fraction(power.value * rate.value) - heat / percent(efficiency)
    return [
        given.figure(spread, f"{cite(power)} × {cite(rate)} − {terms} / {grouped(efficiency)}%")
    ]
