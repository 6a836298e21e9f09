"""Find the words that could change what a sentence means, and that the grammar cannot account for.

There is no end to the ways of saying that a deal is not one, so they are not looked for. Instead each
word that bears on a price must be the grammar's, an everyday one or a name. Any other is loose.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from assessments.intake.capture.everyday import AWAITING, COMPARING, COURTESIES, TOPICS, WISHES
from assessments.intake.capture.figures import is_currency
from assessments.intake.capture.parties import is_inflected, is_unknown, names_among
from assessments.intake.capture.proposals import Proposal
from assessments.intake.capture.tokens import VERBS, Token

_POINTERS = frozenset(
    {"it", "it's", "its", "that", "that's", "thats", "this", "they", "those", "these", "both"}
    | {"which", "them"}
)
_PARTS_OF_A_DEAL = frozenset(
    {"buyer", "seller", "counterparty", "cpty", "cargo", "contract", "business", "latter", "former"}
    | {"parties", "sides", "client", "order", "price", "number", "figure"}
)
# Harmless words that make a harmful phrase: "that one is out". Each is loose but before these.
_PARTICLES = {
    "off": {"screen", "exchange", "to", "for"},
    "out": {"of", "there", "to", "for"},
    "back": {"at", "to", "on", "of", "up", "down", "soon", "later", "shortly", "bid", "offered"},
    "down": {"to", "at", "from", "by", "on", "a", "slightly"},
    "away": set(),
}
_OF_A_VERB = frozenset({"be", "get", "have", "trade", "print", "deal", "see"})
_REPORTED = frozenset(
    {"said", "heard", "reported", "understood", "believed", "confirmed", "pleased", "happy", "glad"}
)
# "No offers" and "nothing else" deny something other than the deal.
_DENIED = TOPICS | {
    *("else", "other", "others", "further", "much", "change", "in", "on", "since", "bad", "thanks"),
    *("buyers", "sellers", "takers", "disclosed", "named", "identified", "known", "details", "for"),
    *("given", "size", "volume", "idea", "names", "seen", "heard", "hesitate", "rush"),
}
_NOT_AWAITING = {("once", "again"), ("once", "more"), ("let", "you")}
_CONDITIONS = frozenset({"if", "unless", "wish", "almost", "nearly", "suppose", "imagine"})
_SETTING = frozenset({"in", "under", "on", "according", "for", "at", "by", "per", "as"})
_CIRCUMSTANCES = frozenset(
    {"as", "amid", "despite", "because", "following", "after", "while", "whilst", "whereas"}
    | {"ahead of", "due to", "on the back of", "owing to"}
)
_CROSSES = frozenset("❌✖✗✘❎🚫⛔")
_PREDICATES = frozenset({"under", "pending", "was", "has", "been", "got", "now", "since"})
_SHORT = 4


@dataclass
class Remark:
    """The words between two commas, or the like."""

    opener: str = ""
    tokens: list[Token] = field(default_factory=list)
    loose: list[Token] = field(default_factory=list)

    @property
    def words(self) -> list[str]:
        return [token.text for token in self.tokens if token.text[:1].isalnum()]

    def has(self, *kinds: str) -> bool:
        return any(token.kind in kinds for token in self.tokens)

    def names_the_deal(self) -> bool:
        """ "The trade", "my bid", "the buyer"."""
        verbs = (t.text for t in self.tokens if t.kind in VERBS and not t.text.endswith("s"))
        return bool(_PARTS_OF_A_DEAL.intersection(self.words) or any(verbs))

    def points_back(self) -> bool:
        words = self.words
        return any(
            word in _POINTERS and after not in ("morning", "afternoon", "week", "year")
            for word, after in zip(words, [*words[1:], ""], strict=False)
        )

    def is_chatter(self) -> bool:
        """Whether it has a subject of its own."""
        if self.names_the_deal():
            return False
        if self.words[:3] in (["nice", "to", "see"], ["good", "to", "see"]):
            return True
        explains = self.opener in _CIRCUMSTANCES and self.words[:1] not in (
            ["a"],
            ["an"],
            ["one"],
            ["part"],
            ["if"],
        )
        topical = TOPICS.intersection(self.words) and self.words[:2] not in (
            ["that", "was"],
            ["that", "one"],
        )
        return bool(topical or (explains and len(self.words) > 1 and not self.points_back()))


def remarks(tokens: list[Token]) -> list[Remark]:
    named, found = names_among(tokens), [Remark()]
    for at, token in enumerate(tokens):
        # "... at 112.50 on firmer gas" and "Busy one today: ..." are two remarks each.
        explains = (
            token.text in ("on", "in")
            and found[-1].has("price")
            and TOPICS.intersection(t.text for t in tokens[at + 1 : at + 5])
        )
        if token.kind in ("join", "turn") or explains:
            found.append(Remark(token.text))
        elif token.text == ":" and found[-1].is_chatter():
            found.append(Remark())
        else:
            found[-1].tokens.append(token)
            if at not in named and _is_loose(tokens, at):
                found[-1].loose.append(token)
    return [each for each in found if each.tokens]


def _is_loose(tokens: list[Token], at: int) -> bool:
    token, rest = tokens[at], tokens[at + 1 :]
    before, after = tokens[at - 1].text if at else "", rest[0].text if rest else ""
    if token.text in _PARTICLES and token.kind != "deal":
        figure = bool(rest) and rest[0].kind in ("price", "change", "aside", "unknown")
        measured = figure and after[0] in "$.0123456789" and token.text in ("down", "back")
        return after not in _PARTICLES[token.text] and not measured
    if token.text in ("to", "can") and after in _OF_A_VERB:
        is_welcome = after == "see" and before in ("good", "nice", "great")
        return before not in _REPORTED and not is_welcome and any(t.kind == "deal" for t in rest)
    if token.text in AWAITING and token.kind != "turn" and _awaits(token, rest):
        return True
    if token.kind == "negation":
        others = ("bid", "offer", "price", "change", "period", "name", "size")
        plural = after in ("trades", "deals") or (after == "more" and len(rest) > 1)
        return not plural and not any(t.kind in others or t.text in _DENIED for t in rest[:2])
    if token.kind == "unreal":
        return token.text in _CONDITIONS and after not in ("you", "u", "anyone", "interested")
    if token.text == "?":
        return before == "("
    if token.kind in ("spread", "option"):
        return True
    return token.text in _CROSSES or (is_unknown(token) and token.text not in COMPARING)


def _awaits(token: Token, rest: list[Token]) -> bool:
    own = list(takewhile(lambda t: t.kind not in ("join", "turn") and t.text != ":", rest))
    if (token.text, own[0].text if own else "") in _NOT_AWAITING:
        return False
    return any(t.kind == "deal" for t in own)


def loose_words(tokens: list[Token], own: list[Token]) -> list[Token]:
    """Those of a sentence that bear on its proposals, whose prices and verbs are `own`."""
    starts = {token.start for token in own if token.text}
    found: list[Token] = []
    begun = False
    for remark in remarks(tokens):
        if any(token.start in starts for token in remark.tokens):
            begun = True
            found += [*remark.loose, *_comparisons(remark)]
        elif remark.is_chatter() or remark.has("price", "change"):
            continue
        elif begun or remark.names_the_deal() or _sets_the_scene(remark):
            found += remark.loose
    return sorted(found, key=lambda token: token.start)


def _comparisons(remark: Remark) -> Iterator[Token]:
    """ "50c below the 113 offer" and "112.50 less freight" give no price."""
    for price in (t for t in remark.tokens if t.kind == "price" and t.value.value is not None):
        at = remark.tokens.index(price)
        near = [*remark.tokens[max(at - 3, 0) : at], *remark.tokens[at + 1 : at + 2]]
        for token in near:
            then = remark.tokens[remark.tokens.index(token) + 1 :][:1]
            of_another = then and then[0].kind in ("size", "clock", "period")
            if token.text in COMPARING and token.kind == "unknown" and not of_another:
                yield token


def _sets_the_scene(remark: Remark) -> bool:
    """ "In theory, ..." does. "Tom, ..." and "Sorry to bother you again, ..." do not."""
    words = remark.words
    if len(words) == 1 and remark.tokens[0].said.istitle():
        return is_inflected(words[0])
    return len(words) < _SHORT or words[0] in _SETTING or remark.has("period", "size")


def loose_in_a_heading(tokens: list[Token]) -> list[Token]:
    """ "Trades that were struck out:" bears on the lines under it."""
    said = [each for each in remarks(tokens) if not each.is_chatter()]
    supposed = [t for each in remarks(tokens) for t in each.loose if t.kind == "unreal"]
    announces = tokens[-1].text == ":" or any(
        t.text in ("following", "below") or t.kind in VERBS for t in tokens
    )
    unknown = [t for each in said for t in each.loose if t.kind == "unknown"]
    return [*supposed, *unknown] if announces else []


def loose_in_an_afterthought(tokens: list[Token], since: int, pointed: bool) -> list[Token]:
    """Those that bear on a proposal made `since` sentences ago. `pointed` is if they give its terms."""
    found: list[Token] = []
    said = remarks(tokens)
    about = pointed or any(
        each.names_the_deal() or (since <= 2 and each.points_back() and not each.is_chatter())
        for each in said
    )
    for remark in said:
        words = remark.words
        # With no subject, as in "reversed", it can only be about the line before.
        headless = len(words) <= _SHORT or words[0] in _PREDICATES or words[0].endswith("ed")
        bare = since == 1 and headless and not remark.has("name", "period", "aside")
        if remark.is_chatter() and not pointed:
            continue
        if about:
            found += remark.loose
        elif bare and not COURTESIES.issuperset(words) and not WISHES.intersection(words[:1]):
            found += [t for t in remark.loose if not t.said.istitle() or t.text.endswith("ed")]
    return found


def unsettle(made: Proposal, loose: list[Token], price: Token | None = None) -> None:
    """Blank the kind, and the price too if a loose word touches it."""
    if not loose:
        return
    quoted = _quoted(loose)
    touches = any(is_currency(t.text) for t in loose) or (
        price
        and any(-1 <= price.start - t.end <= 1 or 0 <= t.start - price.end <= 1 for t in loose)
    )
    comparing = [t for t in loose if t.text in COMPARING and t.kind != "unreal"]
    if made.price is not None and (touches or comparing):
        made.price = None
        made.doubt(f"The price is left blank: {quoted} may change it.")
    if made.kind and any(t not in comparing and not is_currency(t.text) for t in loose):
        article = "an" if made.kind == "offer" else "a"
        made.doubt(
            f"It reads as {article} {made.kind}, unless {quoted} changes that: choose its kind."
        )
        made.kind = None


def blank(made: Proposal, name: str) -> None:
    """For a field that later words give again, differently."""
    if getattr(made, name) is not None:
        setattr(made, name, None)
        made.doubt(f"Its {name} may have been corrected afterwards.")


def _quoted(loose: list[Token]) -> str:
    phrases: list[str] = []
    for before, token in zip([None, *loose], loose, strict=False):
        if before and 0 <= token.start - before.end <= 1:
            phrases[-1] += " " * (token.start - before.end) + token.said
        else:
            phrases.append(token.said)
    return " or ".join(f"“{phrase}”" for phrase in list(dict.fromkeys(phrases))[:4])
