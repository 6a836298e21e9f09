"""Units of price, mass and heat."""

from fractions import Fraction

from assessments.core.money import Exact

SHORT_TONS_PER_TONNE = Fraction("1.10231")
BTU_PER_KCAL = Fraction("1.8")
HEAT_UNITS = ("kcal/kg", "Btu/lb")
PRICE_UNITS = (
    "$/t",
    "$/st",
    "CNY/t",
    "$/mmBtu",
    "$/MWh",
    "£/MWh",
    "€/MWh",
    "p/therm",
    "$/gal",
    "$/lb SO2",
    "¢/car-mile",
    "CNY/$",
    "$/£",
    "$/€",
    "index",
)


def mass_unit(price_unit: str) -> str:
    """Volumes are in the ton that the price is for."""
    return "st" if price_unit.endswith("/st") else "t"


def per_mmbtu(dollars_per_short_ton: Exact, btu_per_lb: Exact) -> Fraction:
    """104.52 $/st at 12,500 Btu/lb is 4.18 $/mmBtu."""
    return Fraction(dollars_per_short_ton) * 500 / Fraction(btu_per_lb)


def so2_per_mmbtu(sulphur_percent: Exact, btu_per_lb: Exact) -> Fraction:
    """1% sulphur at 12,000 Btu/lb is 1.67 lb of SO2 per mmBtu."""
    return Fraction(sulphur_percent) * 20_000 / Fraction(btu_per_lb)
