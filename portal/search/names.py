"""What a series answers to besides its own name. None of it is ever shown."""

import re
from functools import lru_cache

from assessments.catalogue.markets import Market
from assessments.core.names import folded
from assessments.intake.capture.vocabulary import PHRASES, WITHIN
from assessments.intake.imports.trade_names import codes_called

LONGEST_PHRASE = 5
# Near enough to find a market by, but not to file a deal under.
_NEAREST = {
    "api3": "fob-rb-5500",
    "api8": "cfr-schina-5500 joint-schina-5500",
    "api10": "fob-bolivar",
    "api12": "cfr-india-5500",
    "ici1": "fob-indo-6500",
    "ici2": "fob-indo-5800",
    "ici3": "fob-indo-5000",
    "ici4": "fob-indo-4200",
    "ici5": "fob-indo-3400",
    "gcnewc": "fob-newc-6000 joint-newc-6000",
    "globalcoalnewc": "fob-newc-6000 joint-newc-6000",
}
# A series with the word or term on the left also answers to the words on the right.
_ALSO = {
    "ara": "northwest europe netherlands",
    "germany": "german",
    "german": "germany",
    "uk": "united kingdom britain british",
    "coking": "met coal metallurgical",
    "sulphur": "sulfur",
    "prb": "wyoming",
    "ocean": "freight",
}


def words_of(text: str) -> list[str]:
    """ "API#2, 6,000" is api2 and 6000."""
    text = re.sub(r"(?<=\d),(?=\d{3})|#", "", text.casefold())
    return re.findall(r"[\w&'%]+(?:\.\d+)?", text)


def terms_of(words: list[str]) -> tuple[str, ...]:
    return PHRASES.get(" ".join(words), ())


def markets_called(words: list[str]) -> set[str]:
    name = " ".join(words)
    return {*codes_called(name), *_NEAREST.get(folded(name), "").split()}


class Names:
    def __init__(self, market: Market) -> None:
        own = " ".join((market.code, market.name, *market.series.aliases))
        words = words_of(own)
        self.terms = {
            term
            for size in range(1, LONGEST_PHRASE)
            for start in range(len(words))
            for term in terms_of(words[start : start + size])
        }
        self.terms |= {WITHIN[term] for term in self.terms & WITHIN.keys()}
        also = [_ALSO[each] for each in {*words, *self.terms} & _ALSO.keys()] + _kinds(market)
        self.terms |= {"thermal"} if "thermal" in " ".join(also) else set()
        self.own = f"{own.casefold()} {' '.join(words)}"
        self.words = {*words, *words_of(" ".join([*also, *self.terms]))}
        # An average answers to the name of the index that it averages.
        self.codes = {market.code, market.code.partition(".")[0]}


def _kinds(market: Market) -> list[str]:
    version = market.nearest_version(market.catalogue.today())
    if version is None:
        return []
    if version.method in ("us-spread", "european-spread"):
        fuel = version.settings.get("fuel", "gas" if "gas" in version.inputs else "coal")
        return [{"coal": "dark spreads", "gas": "spark spreads"}.get(fuel, "spreads")]
    return ["thermal steam coal"] * bool(version.heat_value)


@lru_cache(maxsize=8192)
def names_of(market: Market) -> Names:
    return Names(market)
