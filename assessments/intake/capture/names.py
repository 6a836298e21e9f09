"""Which market some words mean, by the catalogue's own names, aliases, grades and bases."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from assessments.catalogue.markets import Catalogue, Market
from assessments.intake.capture import vocabulary as words
from assessments.intake.capture.vocabulary import BASES, HEAT_BASES, NOT_PLACES, PHRASES, VESSELS

Terms = frozenset[str]
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
COUNTS = {word: number for number, word in enumerate(_COUNTS, 1)} | {"a": 1, "an": 1}
_NOT_NEEDED = BASES | HEAT_BASES | words.HINTS


def is_grade(term: str) -> bool:
    return term.isdigit()


def is_place(term: str) -> bool:
    return term not in NOT_PLACES and not term[0].isdigit()


def pattern_of(phrases: Iterable[str]) -> re.Pattern[str]:
    """Matches the longest of them, with a space or a hyphen between its words."""
    ordered = sorted(phrases, key=len, reverse=True)
    either = "|".join("[- ]".join(map(re.escape, each.split())) for each in ordered)
    return re.compile(rf"(?:{either or '(?!)'})(?![^\W\d_])(?!(?<=\d)\d)")


_KNOWN = pattern_of(PHRASES)
_IN_A_NAME = re.compile(rf"(?P<known>{_KNOWN.pattern})|\d[\d,]*\d{{3}}|\d%|[^\W\d_]+")


def _terms(name: str, shortest: int = 2) -> Iterator[str]:
    for found in _IN_A_NAME.finditer(name.lower()):
        word = found[0].replace("-", " ").replace(",", "")
        if found["known"]:
            yield from PHRASES[word]
        elif len(word) >= shortest and word not in words.FILLER:
            yield word


@dataclass(frozen=True)
class Entry:
    market: Market
    terms: Terms
    # What each of its names says, less what people leave out.
    names: tuple[Terms, ...]
    # For freight, the places at each end.
    route: tuple[Terms, Terms] | None
    bases: Terms
    heat_basis: str
    so2: Decimal | None
    daily: bool


class Names:
    """The markets that take deals and quotes on a day."""

    def __init__(self, known: Catalogue, day: date) -> None:
        self.day = day
        self.entries = [
            self._entry(market)
            for market in known.markets
            if market.takes_inputs
            and (version := market.version_on(day))
            and version.method not in ("broker", "outside")
        ]
        self.terms = frozenset(term for entry in self.entries for term in entry.terms)
        # A train of "8800" needs no place: it is an OTC contract, and no other basin has that grade.
        self._traded_grades = {
            grade
            for entry in self.entries
            for grade in filter(is_grade, entry.terms if "otc" in entry.terms else ())
            if all(
                {*filter(is_place, entry.terms)} & other.terms
                for other in self.entries
                if grade in other.terms
            )
        }
        self.phrases: dict[str, tuple[str, ...]] = {t: (t,) for t in self.terms if is_place(t)}
        for entry in self.entries:
            # An alias such as "Index 3" means nothing word by word.
            for alias in entry.market.series.aliases:
                if re.search(r"(?<![\d,.])\d\d?(?![\d,.])", alias):
                    self.phrases[alias.lower()] = tuple(entry.names[0])
        self.phrases |= PHRASES
        self.phrases = {" ".join(k.replace("-", " ").split()): v for k, v in self.phrases.items()}
        self.pattern = pattern_of(self.phrases)
        self.codes = {e.market.code: e.market for e in self.entries if "-" in e.market.code}

    def _entry(self, market: Market) -> Entry:
        version = market.version(self.day)
        names = [frozenset(_terms(name)) for name in (market.name, *market.series.aliases)]
        terms = {*_terms(market.code, shortest=4)}.union(*names) - {"paper", "benchmark"}
        terms |= {words.WITHIN[term] for term in terms & words.WITHIN.keys()}
        if version.heat_value and not any(map(is_grade, terms)):
            terms.add(f"{version.heat_value:.0f}")
        origin, to, destination = market.name.partition(" to ")
        ends = [
            frozenset(t for t in _terms(end) if is_place(t) or t == "east-coast")
            for end in (origin, destination)
        ]
        return Entry(
            market,
            frozenset(terms),
            tuple(name - _NOT_NEEDED for name in names),
            (ends[0], ends[1]) if to and all(ends) and not version.heat_value else None,
            frozenset(version.bases) or BASES.intersection(terms),
            version.heat_basis.lower() if version.heat_value else "",
            version.so2,
            version.frequency == "daily",
        )

    def completed(self, start: str) -> str | None:
        """The one place that begins so."""
        fits = {terms for phrase, terms in self.phrases.items() if phrase.startswith(start)}
        places = {term for terms in fits for term in terms if is_place(term)}
        return places.pop() if len(start) > 2 and len(places) == 1 else None

    def routes(self, said: list[str]) -> list[Market]:
        """Freight is named by both its ends, in order."""
        found = []
        if VESSELS.intersection(said) or "freight" in said:
            said = [words.ROUTE_ENDS.get(term, term) for term in said]
        for entry in self.entries:
            if entry.route is None or not (ends := entry.route[0] | entry.route[1]) <= {*said}:
                continue
            modes = {*said} & (VESSELS | {"rail", "barge"})
            in_order = min(map(said.index, entry.route[0])) <= min(map(said.index, entry.route[1]))
            if (
                in_order
                and modes <= entry.terms
                and {*filter(is_place, said)} <= entry.terms | ends
            ):
                found.append(entry.market)
        return found

    def markets(self, said: Iterable[str]) -> list[Market]:
        """Those that the words could mean: one, if they settle it."""
        terms = set(said)
        if "paper" in terms and not terms & (BASES | {"physical", "swap"}):
            # An index's name is used for its swap and for the coal itself.
            return self.markets(terms | {"physical"}) + self.markets(terms | {"swap"})
        if "off-grade" in terms and ("coking" in terms or not any(map(is_grade, terms))):
            return []
        # Only one origin is sold by its gross heat value, so "4200 GAR" needs no place.
        in_lots = terms & self._traded_grades and terms & {"rail", "barge"}
        graded = in_lots or ("gar" in terms and any(map(is_grade, terms)))
        if not any(map(is_place, terms)) and not graded:
            return []
        fits = [entry for entry in self.entries if not entry.route and _fits(entry, terms)]
        for word in terms & (words.QUALIFIERS | {"rail", "otc"}):
            having = [entry for entry in fits if word in entry.terms]
            opposite = {"north": "south", "south": "north", "rail": "barge", "barge": "rail"}
            fits = having or [e for e in fits if opposite.get(word) not in e.terms]
        if "physical" in terms:
            fits = [entry for entry in fits if not entry.terms & {"otc", "swap"}]
        if "benchmark" in terms and not any(map(is_grade, terms)):
            fits = [entry for entry in fits if "6000" in entry.terms]
        named = [entry for entry in fits if any(name <= terms for name in entry.names)]
        # A daily market and a weekly one for the same coal: trades are the daily one's.
        coals = {frozenset(filter(is_grade, e.terms)) | e.terms & words.QUALIFIERS for e in fits}
        if named or len(coals) == 1:
            fits = named or fits
            fits = [entry for entry in fits if entry.daily and "otc" in entry.terms] or fits
        return [entry.market for entry in fits]

    def lot(self, market: Market, lot: str) -> Decimal | None:
        """The tons in one train or barge, where the market's least size is so many of them."""
        version = market.version(self.day)
        if version.min_size is None:
            return None
        stated = re.search(rf"(\w+) (?:unit )?{lot}s?\b", version.specification.lower())
        if stated and (count := int(stated[1]) if stated[1].isdigit() else COUNTS.get(stated[1])):
            return version.min_size / count
        if lot != "train" or "rail" not in _terms(market.name):
            return None
        # A least size below another grade's from the same mines is not a whole train.
        places = {*filter(is_place, _terms(market.name))}
        others = (e.market.version(self.day).min_size for e in self.entries if places <= e.terms)
        return (
            version.min_size if version.min_size == max(filter(None, others), default=0) else None
        )


def _fits(entry: Entry, said: set[str]) -> bool:
    needed = {t for t in said if is_place(t) or is_grade(t) or t in words.MUST_BE_SAID}
    bases, heat = said & BASES, said & HEAT_BASES
    if not entry.bases and not bases & words.DELIVERED:
        bases = set()
    # Traders say cif and cfr for each other.
    allowed = entry.bases | (words.DELIVERED if entry.bases & words.DELIVERED else set())
    so2 = {
        Decimal(term.removesuffix("lb"))
        for term in said
        if term.endswith("lb") and term[0].isdigit()
    }
    return (
        needed <= entry.terms
        and entry.terms & words.MUST_BE_SAID <= said
        and not ("thermal" in said and "coking" in entry.terms)
        and bases <= allowed
        and (not entry.heat_basis or heat <= {entry.heat_basis})
        and (entry.so2 is None or so2 <= {entry.so2})
    )


@lru_cache(maxsize=4)
def names_on(known: Catalogue, day: date) -> Names:
    return Names(known, day)
