"""Tell the name of a company, a person or a place from a word that the grammar does not know."""

import re

from assessments.intake.capture.everyday import FIRMS, GREETINGS, PEOPLE, PLAIN
from assessments.intake.capture.tokens import Token
from assessments.intake.capture.vocabulary import BASES, FILLER, VESSELS

_INFLECTED = re.compile(
    r"\w{3,}(?:ed|ing|ly|[ts]ion|ment|ical|ive|ous|less|able|ance|ence)|un\w{3,}[dnt]"
)
_SELLS = frozenset({"sold", "sld", "sells", "awarded", "offered"})
_BUYS = frozenset({"bought", "bot", "bght", "buys", "purchased", "lifted", "booked", "took"})
# Verbs whose subject is a party. The second lot are nouns too, as in "stale bid".
_ACTS = _SELLS | _BUYS | {"paid", "hit", "fixed", "bidding", "offering", "said", "says", "lifts"}
_ACTS_OR_THINGS = frozenset({"bid", "bids", "offer", "offers", "reports", "confirms", "traded"})
_HELPING = frozenset({"has", "have", "is", "are", "was", "were", "just", "also", "now", "still"})
_BEFORE_A_NAME = BASES | {"to", "from", "by", "with", "and", "&", "on", "at", "ex", "for", "mv"}
_ONLY_BEFORE_A_NAME = GREETINGS | {"via", "thru", "between"}
# "Before Christmas", "Status: Void".
_BEFORE_NO_NAME = frozenset(
    {"status", "before", "after", "since", "during", "until", "last", "pre"}
)
_DESCRIBED = PEOPLE | VESSELS | FIRMS | {"origin", "port", "terminal", "brand", "mine", "vessel"}


def is_inflected(word: str) -> bool:
    """As few names are: "reversed", "pending", "hypothetically"."""
    return bool(_INFLECTED.fullmatch(word))


def is_unknown(token: Token) -> bool:
    if token.kind != "unknown" or token.text in PLAIN:
        return False
    stem = token.text.removesuffix("'s" if "'" in token.text else "s")
    return stem == token.text or not (stem in PLAIN or stem in FILLER)


def names_among(tokens: list[Token]) -> set[int]:
    """The positions of the unknown words that stand where a name does, or are written as one."""
    found: set[int] = set()
    at = 0
    while at < len(tokens):
        end = at + 1
        if is_unknown(tokens[at]) and tokens[at].text[0].isalpha():
            while end < len(tokens) and _same_name(tokens[end - 1], tokens[end]):
                end += 1
            if _is_name(tokens[:at], tokens[at:end], tokens[end:]):
                found.update(range(at, end))
        at = end
    return found


def _same_name(before: Token, token: Token) -> bool:
    if token.text in FIRMS or (token.text in ("-", "/", ".") and token.start == before.end):
        return True
    alike = token.said[:1].isupper() == before.said[:1].isupper() or not before.text.isalpha()
    return alike and (is_unknown(token) or (token.kind == "filler" and token.said.istitle()))


def _is_name(before: list[Token], run: list[Token], after: list[Token]) -> bool:
    words = [token for token in run if is_unknown(token)]
    leads = [
        t.text for t in before if t.text not in ("a", "an", "the", ":") and t.text not in FIRMS
    ]
    lead = leads[-1] if leads else ""
    follows = next((t.text for t in after if t.text not in _HELPING), "")
    capital = all(token.said != token.text for token in words)
    if lead in _BEFORE_NO_NAME or len(words) > (4 if capital else 2):
        return False
    if lead in _ONLY_BEFORE_A_NAME or any(t.text in _DESCRIBED for t in (*run[1:], *after[:1])):
        return capital or not any(token.text.endswith("ed") for token in words)
    if capital and (lead in _BEFORE_A_NAME or lead in PEOPLE) and words[0].said.istitle():
        return not (lead in PEOPLE and words[0].text.endswith("ed"))
    if any(is_inflected(token.text) for token in words):
        return False
    if capital:
        placed = lead in _BEFORE_A_NAME or lead in PEOPLE or follows in _ACTS | _ACTS_OR_THINGS
        # Capitals say nothing at the start of a sentence, or of a word in capitals throughout.
        written = all(len(t.text) <= 3 or not t.said.isupper() for t in words)
        return placed or (written and (bool(before) or len(words) > 1 or words[0].said.isupper()))
    said = {token.text for token in before}
    return len(words) == 1 and bool(
        follows in _ACTS
        or (lead == "to" and said & _SELLS)
        or (lead == "from" and said & _BUYS)
        or (lead == "by" and leads[-2:-1] and leads[-2] in _ACTS | _ACTS_OR_THINGS)
        or (lead == "and" and "between" in leads[-4:])
        or (lead in PEOPLE and before[-1].text == ":")
    )
