"""Tell a report from a request, a condition or a forecast that is made of everyday words.

"Traded" reports by its tense. "Trades" and "a deal" have none, and are taken as news only where the words
about them are those of news.
"""

from collections.abc import Iterator
from itertools import pairwise

from assessments.intake.capture.accounting import Remark, remarks
from assessments.intake.capture.everyday import NEWS, PAST
from assessments.intake.capture.parties import is_unknown
from assessments.intake.capture.tokens import VERBS, Token

_TENSELESS = frozenset(
    {"trade", "trades", "deal", "deals", "print", "prints", "sale", "fixture", "transaction"}
    | {"buys", "sells", "lifts", "goes through", "goes thru", "changes hands"}
)
# They take the tense from a participle: "it gets done at 113".
_PRESENT = frozenset({"gets", "see"})
_ORDERS = frozenset({"make", "show", "find", "give", "get", "bring", "do", "have"})
_WANTING = frozenset({"want", "wants", "looking", "seeking", "interested"})
_CONDITIONAL = frozenset({"after", "before"})


def unreported(tokens: list[Token], own: list[Token]) -> list[Token]:
    """The words by which a sentence may be no report. `own` are its proposals' prices and verbs."""
    starts = {token.start for token in own if token.text}
    found: list[Token] = []
    premises: list[Token] = []
    for remark in remarks(tokens):
        verbs = [t for t in remark.tokens if t.kind in VERBS and t.start in starts and t.text]
        if not verbs:
            premises += _premises(remark)
            continue
        found += _requests([t for t in remark.tokens if t.start <= verbs[0].start])
        # In "traded 100.60, first deal all week" the second verb only comments.
        comments = not remark.has("price") and any(
            t.kind in VERBS and t.start < verbs[0].start for t in own
        )
        if _has_no_tense(remark) and not comments:
            found += [*premises, *_beyond_news(remark)]
            if remark.opener in _CONDITIONAL:
                found += [t for t in tokens if t.text == remark.opener]
    return found


def _premises(remark: Remark) -> list[Token]:
    """ "If gas rallies, ..." and "Our target is in sight, ..."."""
    opinions = [] if remark.has("price") else [t for t in remark.tokens if t.kind == "opinion"]
    return [*opinions, *(token for token in remark.loose if token.kind == "unreal")]


def _requests(lead: list[Token]) -> Iterator[Token]:
    """ "Show me a 112 bid" and "I want an offer at 100" are no quotes. `lead` ends with the verb."""
    for first, second in pairwise(lead):
        if (first.text in _ORDERS - {"have"} and second.text in ("me", "us")) or (
            first.text in ("please", "pls") and second.text in _ORDERS - {"find"}
        ):
            yield from (first, second)
    if lead[0].text in ("any", "anything"):
        yield lead[0]
    for at, token in enumerate(lead):
        if token.text in _WANTING and {"a", "an"} & {t.text for t in lead[at + 1 : at + 3]}:
            yield token


def _has_no_tense(remark: Remark) -> bool:
    deals = [token for token in remark.tokens if token.kind == "deal"]
    if not deals or PAST.intersection(remark.words):
        return False
    return all(t.text in _TENSELESS for t in deals) or any(
        t.text in _PRESENT and t.start < deals[0].start for t in remark.tokens
    )


def _beyond_news(remark: Remark) -> Iterator[Token]:
    for token in remark.tokens:
        is_everyday = token.kind in ("filler", "unknown") and not is_unknown(token)
        if is_everyday and token.text.isalpha() and not {token.text, token.text[:-1]} & NEWS:
            yield token
