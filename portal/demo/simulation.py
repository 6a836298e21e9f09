"""Invented prices: a few seeded random walks that the markets follow, each with its own noise."""

import math
import random
from datetime import date
from decimal import Decimal
from functools import cache

from assessments.catalogue.markets import Market
from assessments.core.periods import Period, period_of

# The longest start of a code that fits gives its level.
LEVELS = {
    "cif-ara": 108,
    "swap-ara": 108,
    "marker-ara": 108,
    "fob-rb-6000": 96,
    "swap-rb": 96,
    "marker-rb": 96,
    "fob-rb-5500": 79,
    "cif-marmara": 112,
    "fob-baltic": 84,
    "fob-vostochny": 92,
    "fob-qhd": 118,
    "fob-qhd-domestic": 104,
    "cfr-schina-5500": 94,
    "marker-schina": 94,
    "cfr-schina-6000": 110,
    "cfr-india": 97,
    "fob-newc-6000": 124,
    "marker-newc-6000": 124,
    "fob-newc-5500": 82,
    "marker-newc-5500": 82,
    "fob-indo-6500": 116,
    "fob-indo-5800": 88,
    "fob-indo-5000": 68,
    "fob-indo-4200": 50,
    "fob-indo-3400": 32,
    "fob-bolivar": 93,
    "fob-nola": 92,
    "fob-nola-3pc": 72,
    "fob-hr": 99,
    "cif-": 112,
    "curve-baltic": 84,
    "coking": 215,
    "coking-china": 1480,
    "coking-cif": 231,
    "coking-fob-hr": 196,
    "coking-fob-hr-high": 168,
    "capp": 76,
    "capp-csx-12000": 72,
    "capp-csx-12500-12": 80,
    "capp-csx-12500-20": 73,
    "napp": 60,
    "west": 42,
    "prb-8800": 14.4,
    "prb-8400": 12.1,
    "ilb-barge": 53,
    "ilb-mine": 47,
    "otc-ilb": 53,
    "otc-csx-12000": 72,
    "otc-": 76,
    "broker-": 76,
    "otc-prb-8800": 14.4,
    "otc-prb-8400": 12.1,
    "broker-prb-8800": 14.4,
    "broker-prb-8400": 12.1,
    "ocean": 15,
    "barge": 17,
    "rail": 26,
    "diesel": 3.7,
    "petcoke-usgc-45": 76,
    "petcoke-usgc-65": 68,
    "fx-usdcny": 7.15,
    "fx-gbpusd": 1.28,
    "fx-eurusd": 1.09,
    "allowance-so2": 40,
    "allowance-nox": 750,
    "fuel-oil": 480,
    "power": 52,
    "power-uk": 84,
    "power-germany": 92,
    "gas": 3.2,
    "gas-nbp": 88,
    "gas-germany": 35,
}
_VARIED = (
    "ocean",
    "barge",
    "rail",
    "power",
    "gas",
    "ilb",
    "napp",
    "west",
    "cif-",
    "capp",
    "coking-cif",
)
# These wander far enough from their anchors that their curves fall back to the rate of change.
_LOOSE = ("fob-indo", "fob-qhd", "fob-vostochny", "cfr-india")
_ATLANTIC = ("cif-ara", "swap", "marker", "fob-", "cif-", "cfr-", "curve")
_EPOCH = date(2010, 1, 1)


@cache
def _waves(seed: str) -> list[tuple[float, float, float]]:
    chance = random.Random(seed)
    periods = [420 / 1.9**step for step in range(8)]
    return [
        (period**0.62 / 60, 2 * math.pi / period * chance.uniform(0.85, 1.15), chance.uniform(0, 7))
        for period in periods
    ]


def _walk(seed: str, day: date) -> float:
    """Like a random walk of size one, but known for any day without the days before."""
    age = (day - _EPOCH).days
    return sum(size * math.sin(speed * age + phase) for size, speed, phase in _waves(seed))


@cache
def _level(code: str) -> float:
    start = max((each for each in LEVELS if code.startswith(each)), key=len, default="")
    level = LEVELS.get(start, 80) * (0.72 if code.endswith(".offpeak") else 1)
    spread = 0.3 if start in ("ocean", "barge", "rail") else 0.04
    return (
        level * random.Random(code).uniform(1 - spread, 1 + spread) if start in _VARIED else level
    )


def fair_price(market: Market, day: date, period: str = "") -> float:
    code = market.code
    if code == "fob-hr-6000":
        return _hampton_roads(market, day)
    if code.startswith("fx"):
        move = 0.015 * _walk(code, day)
    elif code.startswith(_ATLANTIC):
        move = 0.09 * _walk("seaborne", day) + (0.07 if code.startswith(_LOOSE) else 0.006) * _walk(
            code, day
        )
    else:
        family = "us" if market.unit == "$/st" and market.strip(day) else code.partition("-")[0]
        move = (0.02 if family == "rail" else 0.06) * _walk(family, day) + 0.004 * _walk(code, day)
    if period:
        delivery = period_of(period)
        years = ((delivery.first - day).days + (delivery.last - day).days) / 730
        move = move / (1 + 0.25 * years) + 0.018 * years
    return _level(code) * math.exp(move)


def _hampton_roads(market: Market, day: date) -> float:
    """Near what its netback gives, or it would leap between loaded, quoted and worked-out weeks."""
    known, quarter = market.catalogue, Period.containing(day, "quarter", 1).label
    landed, ocean, rail = (
        fair_price(known[code], day)
        for code in ("cif-ara-6000", "ocean-usec-ara-cape", "rail-capp-east-coast")
    )
    coal, better = (
        fair_price(known[code], day, quarter) for code in ("capp-csx-12000", "capp-csx-12500")
    )
    surcharge, grade_factor, short_tons = 1.5, 1.4, 1.10231
    forward = (coal + rail + surcharge - grade_factor * (better - coal)) * short_tons
    return (landed - ocean + forward) / 2


def in_places(value: float, places: int) -> Decimal:
    return Decimal(f"{value:.{places}f}")
