"""A series is found when every part of what was typed fits it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from assessments.catalogue.markets import Market
from portal.search.names import LONGEST_PHRASE, Names, markets_called, names_of, terms_of, words_of

_MOST_WORDS = 20
# These narrow a search where they can, and are passed over where they would leave nothing.
_LOOSE = {"coal", "price", "prices", "index", "the", "of"}


class _Part(NamedTuple):
    """A word, or a phrase that the trade uses as one."""

    words: list[str]
    terms: tuple[str, ...]
    codes: set[str]

    def fits(self, names: Names) -> bool:
        if self.codes & names.codes or (self.terms and names.terms.issuperset(self.terms)):
            return True
        # A known phrase is whole words: ARA is not in Marmara.
        if self.terms or self.codes:
            return names.words.issuperset(self.words)
        [word] = self.words
        return word in names.own or word in names.words


def _parts(words: list[str]) -> Iterator[_Part]:
    while words:
        for size in range(min(LONGEST_PHRASE, len(words)), 0, -1):
            part = _Part(words[:size], terms_of(words[:size]), markets_called(words[:size]))
            if part.terms or part.codes or size == 1:
                yield part
                words = words[size:]
                break


def search(markets: Iterable[Market], text: str) -> list[Market]:
    """In the order given."""
    markets, parts = list(markets), list(_parts(words_of(text)[:_MOST_WORDS]))
    if not parts:
        return [market for market in markets if text.strip().casefold() in names_of(market).own]
    firm = [part for part in parts if " ".join(part.words) not in _LOOSE] or parts
    found = [market for market in markets if all(part.fits(names_of(market)) for part in firm)]
    return [m for m in found if all(part.fits(names_of(m)) for part in parts)] or found
