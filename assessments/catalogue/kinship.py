"""Which series are made from which, for deciding who may touch them."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache

from assessments.catalogue.graph import input_codes
from assessments.catalogue.markets import Catalogue


class Kinship:
    def __init__(self, known: Catalogue) -> None:
        self.known = known
        self.inputs: dict[str, set[str]] = defaultdict(set)
        self.readers: dict[str, set[str]] = defaultdict(set)
        for market in known.markets:
            for version in market.versions:
                for code in input_codes(version) & known.by_code.keys():
                    self.inputs[market.code].add(code)
                    self.readers[code].add(market.code)

    def behind(self, codes: Iterable[str]) -> set[str]:
        """These, and all that they are made from."""
        return _reach(codes, self.inputs.__getitem__)

    def following(self, codes: Iterable[str]) -> set[str]:
        """These, and all that follows from them with no assessment of its own."""
        return _reach(
            codes,
            lambda code: {
                each for each in self.readers[code] if self.known[each].kind != "assessed"
            },
        )

    def tied_to(self, code: str) -> set[str]:
        """What an interest in one series reaches: what it is made from, what follows from it,
        and the outside values in those. For ARA that takes in its joint index and the marker."""
        after = self.following([code])
        read = set().union(*(self.inputs[each] for each in after))
        outside = {each for each in read if self.known[each].kind == "outside"}
        return self.behind([code]) | after | outside

    def markets_beside(self, code: str) -> set[str]:
        """The assessed markets that an outside series is combined with."""
        family = self.behind(self.following([code])) - {code}
        return {each for each in family if self.known[each].kind == "assessed"}


def _reach(start: Iterable[str], step: Callable[[str], set[str]]) -> set[str]:
    found, edge = set[str](), set(start)
    while edge:
        found |= edge
        edge = set().union(*map(step, edge)) - found
    return found


@lru_cache(maxsize=2)
def kinship(known: Catalogue) -> Kinship:
    return Kinship(known)
