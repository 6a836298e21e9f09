"""Cut a sentence into the things that the grammar knows: names, periods, sizes, prices and verbs."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from assessments.core.periods import period_of
from assessments.intake.capture import figures
from assessments.intake.capture import vocabulary as words
from assessments.intake.capture.everyday import FIRMS, GREETINGS
from assessments.intake.capture.names import Names, pattern_of
from assessments.intake.capture.periods import MONTH, period_at

_PLAIN = str.maketrans("–—−‑’‘\u00a0\u202f\t\n\r×", "----''     x")
_QUALITY = r"(?:ash|sulphur|sulfur|sul|tm|moisture|vm|hgi|csr|csn|fsi)"
_ASIDES = rf"""\S{{1,64}}@[a-z]\S*\.\w+|https?://\S+|\+\d[\d\ ()-]{{8,20}}\d|0\d{{2,4}}[\ -]\d{{3,4}}[\ -]?\d{{3,4}}
    |(?:\+/?-|±)\ ?\d+\ ?(?:%|pct|pc)?|\d[\d.]*\ ?(?:%|pct|pc|percent)(?:\ (?:max\ )?(?:{_QUALITY}|s)\b)?
    |{_QUALITY}:?\ (?:max\ |min\ )?\d\d?(?:\.\d+)?(?![\d.])\ ?%?
    |\d\d?\ {_QUALITY}|\d+\ ?(?:mm|days?|mins?|minutes|hours?|miles)
    |(?:ref|id|ticket|no\.|\#)[:.]?\ ?\#?[a-z-]*\d[\w/-]*|fixed[-\ ]price|trade\ date|\d+\ ?cents?|/\ ?(?:kg|lb)
    |(?:buyer|seller)'?s?'?\ option|well\ done|all\ done(?!\ (?:at|@))|done\ for\ (?:the\ (?:day|week)|today|now)
    |(?:load(?:ing)?|discharge)\ rate:?\ (?:of\ )?\d[\d,]*\ ?(?:kt|mt|t|k)?
    |^yours(?:,$|\ (?:sincerely|faithfully|truly))
    |\d[\d,]*\ ?(?:kt|mt|t)(?:/|\ per\ )day
    |hope\ (?:you(?:'re|\ are)?|all(?:'s|\ is)?|this|that)\ (?:\w+\ ){{0,2}}?(?:well|good|ok|helps|useful)
    |for\ (?:your|the|today's)\ (?:\w+\ )?(?:assessments?|index|survey)(?=[:,]|\ (?:we|-))
    |if\ (?:you(?:'re|\ are)\ |anyone(?:'s|\ is)\ )?(?:interested|keen|of\ interest)|hit\ me\ up
    |(?:at|on|into|near|before|after)\ the\ close|closing(?=\ (?:markets|bids|offers))
    |(?:rail|port|union|miners'?|workers'?)\ strike|for\ the\ record|will\ do|that's\ (?:it|all)
    |(?:sorry|apologies)\ (?:for|about)\ (?:the|my|being)\ (?:delay|wait|late|slow|silence)\w*(?:\ re(?:ply|sponse))?
    |sorry\ to\ (?:bother|keep|chase|disturb)|l/c|b/l|c/p|at\ last|(?:not\ )?a\ lot
    |without\ (?:attracting|drawing|finding|meeting)\ (?:an?y?\ )?(?:bid|offer|buyer|seller|counter)s?
    |(?:(?<=deal\ )|(?<=trade\ ))\d\d?(?=[:)](?!\d))|(?:up|down)\ \d\d?c
    |as\ well|(?:per|a|/)\ ?(?:month|mth|mo|m)|pcm|no\ (?:problem|worries)"""
_DATE = rf"""20\d\d-\d\d-\d\d|(?:\d\d?/\d\d?/|\d\d?\.\d\d?\.)(?:20)?\d\d(?!\.?\d)
    |(?<![\d.,])(?:3[01]|[12]\d|0?[1-9])(?:st|nd|rd|th)?[-\ ](?:of\ )?{MONTH}(?:[-\ ]20\d\d)?
    |{MONTH}\ \d\d?(?:st|nd|rd|th)|(?<=on\ ){MONTH}\ \d\d?(?![\d.,]\d)|{MONTH}\ \d\d?,\ 20\d\d
    |(?<=on\ the\ )\d\d?(?:st|nd|rd|th)|(?<=on\ )[0-3]?\d/[0-3]?\d(?![\d/]|\.\d)"""
_ZONE = r"(?:\ ?(?:gmt|utc|bst|cet|cest|sgt|est|edt|et|ldn|london|uk|hrs))"
CLOCK = rf"""(?:[01]?\d|2[0-3])(?::[0-5]\d){{1,2}}(?:\ ?[ap]m)?{_ZONE}?|\d\d?(?:\.[0-5]\d)?\ ?[ap]m{_ZONE}?
    |(?:[01]\d|2[0-3])[0-5]\d{_ZONE}"""


def _rule(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{pattern})(?!(?<=[a-z])[a-z])", re.X)


_FIRST_RULES = [
    ("aside", _rule(_ASIDES)),
    ("clock", _rule(CLOCK)),
    ("option", _rule(words.STRIKE)),
    ("unreal", _rule(r"(?=may)(?:" + words.UNREAL + ")")),
]
_DATE_RULE = _rule(_DATE)
_WORD_RULES = [
    (kind, _rule(pattern))
    for kind, pattern in (
        ("hearsay", words.HEARSAY),
        ("cancelled", words.CANCELLED),
        ("correction", words.CORRECTION),
        ("option", words.OPTION),
        ("spread", words.SPREAD),
        ("goods", words.OTHER_GOODS),
        ("bid", words.BID),
        ("offer", words.OFFER),
        ("deal", words.DEAL),
        ("long-ago", words.LONG_AGO),
        ("earlier", words.EARLIER),
        ("opinion", words.OPINION),
        ("moved", words.MOVED),
        ("unreal", words.UNREAL),
        ("negation", words.NEGATION),
        ("times", r"twice|(?:two|three|four|[2-4])\ times|thrice|x\ ?[2-4](?![\d.,])"),
        ("each", r"each|both(?:\ times)?|apiece"),
        ("terms", r"efp|fps|tender"),
        ("undisclosed", r"undisclosed|p&c|pnc|confidential"),
        ("join", r"and\ then|and|then|&|,|\||-(?=\ )|\(|\)|followed\ by"),
        (
            "turn",
            r""";|but|while|whilst|whereas|(?:al)?though|after|before|versus|vs\.?|v|against|with|compared
            |as(?!\ (?:an?|at|of|per|follows|received)\b)|amid|despite|because|ahead\ of
            |(?:due|owing)\ to|on\ the\ back\ of|(?<!the\ )following""",
        ),
    )
]
_SULPHUR = re.compile(r"(\d%)(?= ?s(?:ul\w*)?\b)")
_SHORT_GRADE = re.compile(r"(\d\d?\.\d|\d\d?(?=k))k?(?= )")
_YEAR = re.compile(r"(?<!at )(?<!in )(?<!by )(?<!until )20[23]\d(?= (?!q[1-4]|hrs|gmt)|$)")
_WORD = re.compile(r"[^\W_]+(?:'[a-z]+)?|\S")
_BY = re.compile(r"x ?(?=\d)")
_MOST_LOTS = 30
_A_PART = re.compile(
    r"""\b(?:half|(?:half|part|some|most|rest|balance|remainder|third|quarter)\ of
    |up\ to|at\ (?:least|most)|(?:more|less)\ than|hundred(?:\ and)?)(?:\ (?:an?|the|our|their|that))?$""",
    re.X,
)
VERBS = ("deal", "bid", "offer")


@dataclass
class Token:
    kind: str
    text: str
    start: int
    end: int
    value: Any = None
    # As it was written, with its capitals.
    said: str = ""


def plain(text: str) -> str:
    """In small letters and plain punctuation, and of the same length."""
    return "".join(letter.lower()[0] for letter in text.translate(_PLAIN))


class Lexer:
    def __init__(self, names: Names, day: date, companies: Mapping[str, str]) -> None:
        """`companies` gives each company's name, by that name and by its aliases."""
        self.names, self.day = names, day
        self.companies = {
            key: name
            for alias, name in companies.items()
            if (key := _spaced(plain(alias)))
            and key not in names.phrases
            and key not in words.FILLER
        }
        self._company, self._code = pattern_of(self.companies), pattern_of(names.codes)

    def tokens(self, sentence: str) -> list[Token]:
        found = list(self._scan(" ".join(sentence.split())))
        _by_their_neighbours(found)
        _unsettle_parts(found)
        return found

    def _scan(self, sentence: str) -> Iterator[Token]:
        text, at, last = plain(sentence), 0, None
        while at < len(text):
            if text[at] == " ":
                at += 1
                continue
            kind, end, value = self._next(text, at, last)
            if kind == "unknown":
                value = sentence[at].isupper() and at > 0
            last = Token(kind, text[at:end], at, end, value, sentence[at:end])
            yield last
            at = end

    def _next(self, text: str, at: int, last: Token | None) -> tuple[str, int, Any]:
        if found := self._code.match(text, at):
            return "name", found.end(), (f"={found[0]}",)
        if found := self._company.match(text, at):
            return "company", found.end(), self.companies[_spaced(found[0])]
        if special := self._of_the_catalogue(text, at, last):
            return special
        if size := _size_after_a_price(text, at, last):
            return size
        for kind, rule in _FIRST_RULES:
            if found := rule.match(text, at):
                return kind, found.end(), None
        period, dated = period_at(text, at, self.day), _DATE_RULE.match(text, at)
        if dated and (not period or dated.end() > period[0]):
            return "date", dated.end(), None
        if period:
            return "period", *period
        if text.startswith("mid", at) and (found := self.names.pattern.match(text, at)):
            return "name", found.end(), self.names.phrases[_spaced(found[0])]
        if figure := figures.figure_at(text, at):
            return figure
        for kind, rule in _WORD_RULES:
            if found := rule.match(text, at):
                return kind, found.end(), None
        if found := self.names.pattern.match(text, at):
            return "name", found.end(), self.names.phrases[_spaced(found[0])]
        word = _WORD.match(text, at)
        end = word.end() if word else at + 1
        if text[at:end] in words.FILLER or not text[at].isalnum():
            return "filler", end, None
        if last and last.text in words.BASES and (place := self.names.completed(text[at:end])):
            return "name", end, (place,)
        return "unknown", end, None

    def _of_the_catalogue(
        self, text: str, at: int, last: Token | None
    ) -> tuple[str, int, Any] | None:
        """Figures that only their place explains: NOLA 3%, CSX 12.5 Q3, RB 6k, PRB 8800 2025."""
        if (found := _SULPHUR.match(text, at)) and found[1] in self.names.terms:
            return "name", found.end(), (found[1],)
        if last and last.kind == "name" and (found := _SHORT_GRADE.match(text, at)):
            grade = f"{Decimal(found[1]) * 1000:.0f}"
            if grade in self.names.terms and period_at(text, found.end() + 1, self.day):
                return ("name", found.end(), (grade,)) if "swap" not in text else None
        found = _YEAR.match(text, at)
        if found and int(found[0]) > self.day.year and not re.search("domestic|yuan|cny|rmb", text):
            return "period", found.end(), period_of(found[0])
        return None


def _size_after_a_price(text: str, at: int, last: Token | None) -> tuple[str, int, Any] | None:
    """ "13.90 x 2 trains" is one deal's size. In "10 x 50kt" the first figure is a count."""
    if not (last and last.kind == "price" and (by := _BY.match(text, at))):
        return None
    if last.text.isdigit() and int(last.text) <= _MOST_LOTS:
        return None
    figure = figures.figure_at(text, by.end())
    return figure if figure and figure[0] == "size" else None


def _unsettle_parts(tokens: list[Token]) -> None:
    """ "Half a train" and "up to 75kt" are not those sizes."""
    for at, token in enumerate(tokens):
        if token.kind == "size" and _A_PART.search(
            " ".join(each.text for each in tokens[max(at - 4, 0) : at] if each.kind != "period")
        ):
            token.value = replace(token.value, amount=None)


def _by_their_neighbours(tokens: list[Token]) -> None:
    """Words that mean something else in a name, "Baltic Fuels", or in a phrase, "did 50kt at 112"."""
    for lead, low, link, high in zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False):
        if (lead.text, low.kind, link.text, high.kind) == ("between", "price", "and", "price"):
            link.kind = high.kind = "aside"
    edge = Token("", "", 0, 0)
    verbs = any(token.kind in VERBS for token in tokens)
    for before, token, after in zip([edge, *tokens], tokens, [*tokens[1:], edge], strict=False):
        in_a_firm = (token.kind == "name" and after.text in FIRMS and after.said.istitle()) or (
            token.text in ("carbon", "gas", "coke") and before.kind == "unknown" and before.value
        )
        is_person = token.text in ("mark", "will") and (
            before.text in GREETINGS or after.text in (",", "says", "said")
        )
        if is_person or (in_a_firm and token.said.istitle()):
            token.kind, token.value = "unknown", True
        elif token.text == "did" and not verbs and after.kind in ("size", "period", "name"):
            token.kind = "deal" if any(t.kind == "size" for t in tokens) else token.kind
        elif token.text == "away" and not verbs and any(t.text == "got" for t in tokens):
            token.kind = "deal"


def _spaced(phrase: str) -> str:
    return " ".join(phrase.replace("-", " ").split())
