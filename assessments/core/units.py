"""Units of price, mass and heat."""

import re
from fractions import Fraction
from typing import NamedTuple

from assessments.core.money import Exact

SHORT_TONS_PER_TONNE = Fraction("1.10231")
BTU_PER_KCAL = Fraction("1.8")
HEAT_UNITS = ("kcal/kg", "Btu/lb")
# Those of the standard catalogue. A series' unit can be any text.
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


class Measure(NamedTuple):
    """`size` is in tonnes, million Btu or US gallons, by its kind."""

    name: str
    kind: str
    size: Fraction


class Unit(NamedTuple):
    """p/therm has the currency GBP, the scale 1/100 and the measure therm."""

    currency: str
    scale: Fraction
    measure: Measure


_SHORT_TON = 1 / SHORT_TONS_PER_TONNE
_MWH = 1 / Fraction("0.293071")
_SIZES = {
    "mass": {
        "t": Fraction(1),
        "st": _SHORT_TON,
        "lt": _SHORT_TON * Fraction("1.12"),
        "lb": _SHORT_TON / 2000,
        "kg": Fraction("0.001"),
        "troy oz": Fraction("0.0000311034768"),
    },
    "heat": {
        "mmBtu": Fraction(1),
        "therm": Fraction("0.1"),
        "MWh": _MWH,
        "kWh": _MWH / 1000,
        "GJ": _MWH / Fraction("3.6"),
        "Gcal": _MWH * Fraction("1.163"),
    },
    "volume": {"gal": Fraction(1), "bbl": Fraction(42), "l": 1 / Fraction("3.785411784")},
}
MEASURES = {
    name.casefold(): Measure(name, kind, size)
    for kind, sizes in _SIZES.items()
    for name, size in sizes.items()
}
MEASURES |= {"tonne": MEASURES["t"], "mt": MEASURES["t"], "short ton": MEASURES["st"]}
# A currency with no sign here is written as its ISO 4217 code.
CURRENCIES = {
    "$": "USD",
    "US$": "USD",
    "€": "EUR",
    "£": "GBP",
    "¥": "CNY",
    "₹": "INR",
    "Rs": "INR",
    "A$": "AUD",
    "C$": "CAD",
    "R$": "BRL",
    "R": "ZAR",
    "Rp": "IDR",
    "₽": "RUB",
    "₩": "KRW",
    "₺": "TRY",
    "₫": "VND",
    "₮": "MNT",
    "₸": "KZT",
    "₴": "UAH",
    "zł": "PLN",
    "RMB": "CNY",
}
_HUNDREDTHS = {"¢": "USD", "p": "GBP"}


def measure_named(text: str) -> Measure | None:
    return MEASURES.get(text.strip().casefold())


def currency_named(text: str) -> tuple[str, Fraction] | None:
    """Its ISO code, and how much of that one of it is."""
    text = text.strip()
    if text in _HUNDREDTHS:
        return _HUNDREDTHS[text], Fraction(1, 100)
    if text in CURRENCIES or (re.fullmatch("[A-Z]{3}", text) and not measure_named(text)):
        return CURRENCIES.get(text, text), Fraction(1)
    return None


def parse_unit(text: str) -> Unit | None:
    """None unless it is a known currency per a known measure."""
    money, _, per = text.partition("/")
    currency, measure = currency_named(money), measure_named(per)
    return Unit(*currency, measure) if currency and measure else None


def convert(value: Exact, from_unit: str, to_unit: str) -> Fraction | None:
    """80 p/therm is 8 £/mmBtu. None if that would take an exchange rate or a heat value."""
    old, new = parse_unit(from_unit), parse_unit(to_unit)
    if not (old and new) or (old.currency, old.measure.kind) != (new.currency, new.measure.kind):
        return None
    return Fraction(value) * old.scale / new.scale * new.measure.size / old.measure.size


def mass_unit(price_unit: str) -> str:
    """Unless a series names another, volumes are in the ton that the price is for."""
    unit = parse_unit(price_unit)
    return unit.measure.name if unit and unit.measure.name in ("st", "lt") else "t"


def per_mmbtu(dollars_per_short_ton: Exact, btu_per_lb: Exact) -> Fraction:
    """104.52 $/st at 12,500 Btu/lb is 4.18 $/mmBtu."""
    return Fraction(dollars_per_short_ton) * 500 / Fraction(btu_per_lb)


def so2_per_mmbtu(sulphur_percent: Exact, btu_per_lb: Exact) -> Fraction:
    """1% sulphur at 12,000 Btu/lb is 1.67 lb of SO2 per mmBtu."""
    return Fraction(sulphur_percent) * 20_000 / Fraction(btu_per_lb)
