"""Read a line, a conversation or a mail, and decide what job each of its sentences does."""

import re
import unicodedata
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from datetime import date
from functools import partial

from assessments.catalogue.markets import Catalogue
from assessments.core.errors import Refusal
from assessments.intake.capture import accounting, afterthoughts, sentences
from assessments.intake.capture import proposals as settle
from assessments.intake.capture.clauses import REASONS, Clause, clauses, sentence_bar, statements
from assessments.intake.capture.names import names_on
from assessments.intake.capture.parties import is_inflected, is_unknown
from assessments.intake.capture.passages import Passage, passages
from assessments.intake.capture.subject import Subject
from assessments.intake.capture.talk import Reading, Talk
from assessments.intake.capture.tokens import VERBS, Lexer, Token

__all__ = ["MAX_CHARACTERS", "Reading", "read"]

MAX_CHARACTERS = 50_000
_LONGEST_SENTENCE = 1000
_TRIALS = frozenset({"example", "sample", "template", "test", "draft"})


def read(
    text: str, day: date, known: Catalogue, companies: Mapping[str, str], source: str = ""
) -> Reading:
    """`companies` gives each company's name by its names and aliases; `source` is who "we" is."""
    if len(text) > MAX_CHARACTERS:
        raise Refusal(f"That is over {MAX_CHARACTERS:,} characters. Take it a part at a time.")
    lexer = Lexer(names_on(known, day), day, companies)
    talk = Talk(lexer.names, day, source)
    # A Mac may write an accent apart from its letter, which would cut the word in two.
    text = unicodedata.normalize("NFC", re.sub("[\0\u200b-\u200f\ufeff]", "", text))
    for passage in passages(text, partial(_is_talk, lexer)):
        _hear(talk, lexer, passage)
    return talk.reading


def _is_talk(lexer: Lexer, label: str) -> bool:
    """Whether the words before a colon are part of what is said, and not a speaker's name."""
    tokens = lexer.tokens(re.sub(r"\(.*\)|(?i:^(?:mark|will)\b)", "", label))
    kinds = {token.kind for token in tokens} - {"filler", "join", "aside", "company"}
    if kinds == {"unknown"}:
        unknown = [token for token in tokens if is_unknown(token)]
        # "Hypothetically:" and "In my dreams:" are nobody.
        is_phrase = len(tokens) > 2 and any(token.said.islower() for token in unknown[-1:])
        is_phrase = is_phrase and " " in label
        return is_phrase or (len(tokens) == 1 and len(label) > 7 and is_inflected(tokens[0].text))
    return bool(kinds) and kinds != {"unknown", "name"}


def _hear(talk: Talk, lexer: Lexer, passage: Passage) -> None:
    talk.passage = passage
    talk.since += 1
    if passage.quoted or len(passage.text) > _LONGEST_SENTENCE:
        talk.pass_over("it is from an earlier mail" if passage.quoted else "it is too long")
        return
    if passage.apart and talk.subject.price is not None:
        talk.subject = Subject()
    tokens = lexer.tokens(passage.text)
    if passage.title:
        bars = [
            t for t in tokens if t.kind in ("cancelled", "option", "spread") or t.text in _TRIALS
        ]
        talk.subject = Subject(loose=bars)
        return
    for statement in statements(tokens):
        _statement(talk, statement)


def _statement(talk: Talk, tokens: list[Token]) -> None:
    if tokens and afterthoughts.corrects(tokens):
        tokens.insert(0, Token("correction", "", 0, 0))
    if bar := sentence_bar(tokens):
        _bar_sentence(talk, tokens, bar)
        return
    cut = next((i for i, token in enumerate(tokens) if token.kind == "correction"), None)
    if cut is None:
        _sentence(talk, tokens)
        return
    if any(token.kind == "price" for token in tokens[:cut]):
        _sentence(talk, tokens[:cut])
        talk.since = max(talk.since, 1)
        tokens = tokens[cut:]
    _correct(talk, [token for token in tokens if token.kind != "correction"])


def _bar_sentence(talk: Talk, tokens: list[Token], bar: str) -> None:
    said = Clause(tokens)
    talk.pass_over(f"it is {REASONS[bar]}")
    announces = tokens[-1].text == ":" or any(t.text in ("following", "below") for t in tokens)
    if bar != "cancelled":
        afterthoughts.reconsider(talk, tokens)
    elif not announces or said.has("price"):
        afterthoughts.retract(talk, said)
    # With nothing before it to take back, a cancellation can only mean what follows.
    leads = bar == "cancelled" and not talk.last and not said.facts() - {"verb"}
    heading = not said.has("price") and (bar != "cancelled" or announces)
    talk.subject = Subject(
        barred=bar if heading else talk.subject.barred,
        loose=said.all("cancelled") if leads and not said.has("price") else talk.subject.loose,
    )


def _correct(talk: Talk, tokens: list[Token]) -> None:
    """ "Sorry, 112.75" changes the last proposal. If it is not plain how, the field is blanked."""
    parts = [part for part in clauses([copy(t) for t in tokens]) if not part.barred]
    said = Clause([token for part in parts for token in part.tokens])
    if not talk.last or talk.since > 3:
        _sentence(talk, tokens)
    elif said.has("verb") and said.has("price"):
        earlier = talk.last
        _sentence(talk, tokens)
        for old in earlier if talk.last is not earlier else ():
            afterthoughts.supersede(talk, old)
    else:
        if not settle.names_a_stranger(said) or said.has("price"):
            for made in talk.last:
                afterthoughts.amend(talk, made, said, sure=len(talk.last) == 1)
        # What "not" rules out has been dealt with.
        is_settled = said.all(*VERBS) and not Clause(tokens).all("unknown")
        afterthoughts.reconsider(talk, said.tokens if is_settled else tokens)


def _sentence(talk: Talk, tokens: list[Token]) -> None:
    if talk.subject.two_columns:
        tokens = _paired(tokens)
    whole = Clause(tokens)
    if {"buyer :", "seller :"} <= set(re.findall(r"\w+ :", " ".join(t.text for t in tokens))):
        tokens = [Token("deal", "", 0, 0), *tokens]
    parts = clauses(tokens)
    if afterthoughts.answers(talk, whole, parts):
        return
    if found := sentences.proposed(talk, tokens, parts):
        talk.propose(found)
        return
    afterthoughts.reconsider(talk, tokens)
    if tokens and not whole.has("price"):
        _heading(talk, whole, parts)


def _heading(talk: Talk, whole: Clause, parts: list[Clause]) -> None:
    bars = {part.barred for part in parts} & {"spread", "opinion", "goods", "long-ago"}
    short = len(whole.tokens) <= 6 and talk.passage.text[-1:] not in ".?"
    titles = whole.tokens[-1].text == ":" or short
    if titles or any(token.text in ("following", "below") for token in whole.tokens):
        talk.subject.loose = accounting.loose_in_a_heading(whole.tokens) or (
            [] if whole.has("verb") and talk.last else talk.subject.loose
        )
    if titles and (bars or whole.has("verb") or whole.all("name", "earlier")):
        talk.subject.standing = whole.all("earlier", "hearsay")
        kinds = {token.kind for token in whole.all(*VERBS)}
        talk.subject.barred = min(bars, default="")
        talk.subject.two_columns = kinds == {"bid", "offer"}
        plain = not any(part.barred for part in parts) and not whole.all("negation")
        talk.subject.kind = kinds.pop() if len(kinds) == 1 and plain else None


def _paired(tokens: list[Token]) -> list[Token]:
    """Under the headings Bid and Offer, a line's two figures are those."""
    prices = [token for token in tokens if token.kind == "price"]
    if len(prices) != 2 or any(t.value.link or not t.value.value for t in prices):
        return tokens
    bid, offer = prices
    if bid.value.value > offer.value.value or Clause(tokens).has("verb"):
        return tokens
    both = replace(bid, value=replace(bid.value, link="/", second=offer.value.value))
    return [both if token is bid else token for token in tokens if token is not offer]
