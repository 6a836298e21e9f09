"""A figure that follows a deal and belongs to nothing else may be that deal's, given again.

"Broker now says 113.50" and "moved to June" have no word that marks a correction. They are known by what
they lack: a market, a verb or a subject of their own.
"""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from assessments.intake.capture import accounting
from assessments.intake.capture.clauses import Clause
from assessments.intake.capture.everyday import LINKING, TOPICS, WISHES
from assessments.intake.capture.parties import is_unknown
from assessments.intake.capture.proposals import Proposal
from assessments.intake.capture.tokens import VERBS, Token

_OF_SOMETHING_ELSE = (*VERBS, "opinion", "earlier", "long-ago", "goods", "spread", "option", "date")
# A figure further than this from a deal's price is not that price again.
_NEAR = Decimal("0.15")
_FIGURES = ("price", "change")
_OF_ANOTHER = frozenset({"last", "prev", "prior", "since", "until", "than", "ext", "room"})
_ASIDE = frozenset({",", "(", "-", ";", "but", "though", "although"})


def restated(tokens: list[Token], made: Proposal) -> list[Token]:
    """The price, size, delivery or kind of market that these words may be giving the deal."""
    said, texts = Clause(tokens), [token.text for token in tokens]
    if (
        made.kind in ("bid", "offer")
        or said.has("name")
        or _has_a_subject(said)
        or ("price" not in texts and any(is_unknown(t) and t.said != t.text for t in tokens))
    ):
        return []
    prices = [*said.all("price"), *_said_to_have_been(tokens)]
    if prices:
        near = [token for token in prices if _is_near(token.value.value, made.price)]
        others = said.all("period", "name")
        if others and "it" not in texts:
            return []
        return [*near, *others] if near else []
    facts = said.all("size", "period", "name")
    sorts = {token.kind for token in facts}
    if len(sorts) != 1 or any(map(is_unknown, tokens)) or texts[0] in WISHES:
        return []
    if facts[0].kind == "name":
        return facts if "that" in texts else []
    # "June cargoes" heads what follows.
    heads = facts[0].kind == "period" and all(
        t.text in LINKING or t.kind == "period" for t in tokens if t.text[:1].isalnum()
    )
    return [] if heads else facts


def _has_a_subject(said: Clause) -> bool:
    return bool(
        said.all(*_OF_SOMETHING_ELSE)
        or any(token.text != "no" for token in said.all("negation"))
        or any(token.text in TOPICS or token.text in _OF_ANOTHER for token in said.tokens)
    )


def stated_price(tokens: list[Token]) -> Token | None:
    """The figure in "the May one is 113.50" or "the price on that was 113.50"."""
    if _has_a_subject(Clause(tokens)):
        return None
    return next(
        (b for a, b in pairwise(tokens) if a.text in ("is", "was") and b.kind in _FIGURES), None
    )


def differs(figure: Token, made: Proposal) -> bool:
    value = figure.value.value
    return value != made.price and not figure.value.link and _is_near(value, made.price)


def _said_to_have_been(tokens: list[Token]) -> Iterator[Token]:
    """ "(was 112)" is the price before, and "it was 112" is this one."""
    for subject, verb, token in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if token.kind == "change" and (subject.text, verb.text) == ("it", "was"):
            yield token


def _is_near(figure: Decimal | None, price: Decimal | None) -> bool:
    return bool(figure and price and abs(figure / price - 1) <= _NEAR)


def blank_if_priced_again(tokens: list[Token], own: list[Token], found: list[Proposal]) -> None:
    """In its own sentence: "traded 113.25, later revised to 113.50". `own` are the tokens it used."""
    starts, prices = {token.start for token in own}, {made.price for made in found}
    for remark in accounting.remarks(tokens):
        first = remark.tokens[0].start
        if remark.opener not in _ASIDE or any(t.start in starts for t in remark.tokens):
            continue
        for made in found if first > max(starts, default=first) else ():
            again = [t for t in restated(remark.tokens, made) if t.kind in _FIGURES]
            if any(token.value.value not in prices for token in again):
                accounting.blank(made, "price")


def demoted(tokens: list[Token]) -> list[Token]:
    """The words in "only a bid in the end" and "that is an offer" that unsay a deal."""
    said = Clause(tokens)
    if said.facts() != {"verb"} or said.has("price") or said.all("deal", "negation"):
        return []
    for lead, article, verb in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_it = lead.text in ("is", "was") and tokens[0].text in ("that", "it", "this")
        leads = is_it or lead.text in ("only", "just", "that's", "it's")
        if leads and article.text in ("a", "an") and verb.kind in VERBS:
            return [lead, article, verb]
    return []
