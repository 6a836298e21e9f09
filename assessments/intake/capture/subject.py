"""What the talk is about, for a clause that does not say."""

from dataclasses import dataclass, field
from decimal import Decimal

from assessments.intake.capture.clauses import Clause
from assessments.intake.capture.names import is_grade, is_place
from assessments.intake.capture.proposals import Proposal, names_a_stranger, terms_of
from assessments.intake.capture.tokens import Token
from assessments.intake.capture.vocabulary import BASES, MUST_BE_SAID

# Among a clause's terms: it follows a swap, and may or may not be one.
UNSURE = "unsure"
# A price further than this from the last one is about something else.
_SAME_SUBJECT = Decimal("0.15")
About = tuple[list[str], list[Token]]


@dataclass
class Subject:
    terms: list[str] = field(default_factory=list)
    periods: list[Token] = field(default_factory=list)
    price: Decimal | None = None
    # Set by a heading such as "Offers:", "Options" or "Swaps", for the lines under it.
    kind: str | None = None
    barred: str = ""
    two_columns: bool = False
    all_swaps: bool = False
    # A heading's words that the grammar cannot account for, and those such as "Yesterday".
    loose: list[Token] = field(default_factory=list)
    standing: list[Token] = field(default_factory=list)

    def follow(self, part: Clause, made: Proposal, first: bool, later: list[Clause]) -> About:
        """The clause's terms for a market and its periods, which are then the subject.

        `first` is whether it opens its sentence, and `later` are the clauses after it there.
        """
        terms, periods = terms_of(part), part.all("period")
        price = next((token.value.value for token in part.all("price")), None)
        strange = names_a_stranger(part) and (first or any(t.value for t in part.all("unknown")))
        far = bool(price and self.price and abs(price / self.price - 1) > _SAME_SUBJECT)
        if not part.has("price") and not periods and terms in (["swap"], ["physical"]):
            self.all_swaps = terms == ["swap"]
        elif any(map(is_place, terms)):
            terms, periods = self._for_a_new_market(terms, periods, first)
        elif not strange and (not far or any(map(is_grade, terms))):
            if self.terms and first and part.has("price"):
                made.doubt("What it leaves unsaid is taken from the words before it.")
            terms, periods = self._for_the_same_market(terms, periods)
        if later and part.has("price") and not strange:
            terms, periods = _said_afterwards(part, later[0], terms, periods)
        if part.all("name", "period", "price"):
            self.terms, self.periods, self.price = terms, periods, price
        elif strange and first and len(part.tokens) <= 3 and part.tokens[-1].text in (":", "?"):
            # "And Maputo?" changes the subject to one that is not known.
            self.terms, self.periods, self.price = [], [], None
        return terms, periods

    def _for_a_new_market(self, terms: list[str], periods: list[Token], first: bool) -> About:
        if not any(map(is_place, self.terms)):
            heading = self.periods if self.price is None else []
            return [*MUST_BE_SAID.intersection(self.terms), *terms], periods or heading
        if {"swap", UNSURE} & {*self.terms} and not (BASES | {"physical", "swap"}) & {*terms}:
            return [*terms, "swap" if self.all_swaps else UNSURE], periods
        same = {*filter(is_place, terms)} == {*filter(is_place, self.terms)}
        if same and not first and not any(map(is_grade, terms)):
            # "RB 5500 Apr 84 bid, RB offered at 86" is still of the 5,500.
            return [*self.terms, *terms], periods or self.periods
        return terms, periods

    def _for_the_same_market(self, terms: list[str], periods: list[Token]) -> About:
        regraded = any(map(is_grade, terms))
        kept = [term for term in self.terms if not (regraded and is_grade(term))]
        if "physical" in terms or BASES.intersection(terms):
            kept = [term for term in kept if term not in ("swap", "paper", UNSURE)]
        return [*kept, *terms], periods or ([] if regraded and self.price else self.periods)


def _said_afterwards(part: Clause, after: Clause, terms: list[str], periods: list[Token]) -> About:
    """As in "bid 112 and offered 113 for Apr ARA"."""
    start = next((token.start for token in after.all("price")), None)
    if start is None or after.barred or any(t.start < start for t in after.all("name", "period")):
        return terms, periods
    shared = not (after.has("name") and part.has("name"))
    return (
        terms if any(map(is_place, terms)) else [*terms, *terms_of(after)],
        periods or (after.all("period") if shared else []),
    )
