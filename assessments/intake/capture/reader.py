"""Read a line, a conversation or a mail, keeping track of what is being talked about."""

import re
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date

from assessments.catalogue.markets import Catalogue
from assessments.core.errors import Refusal
from assessments.intake.capture import proposals as settle
from assessments.intake.capture.clauses import LEAST_PRICE, REASONS, Clause, clauses, sentence_bar
from assessments.intake.capture.names import COUNTS, is_grade, is_place, names_on
from assessments.intake.capture.passages import Passage, passages
from assessments.intake.capture.proposals import Proposal
from assessments.intake.capture.subject import UNSURE, Subject
from assessments.intake.capture.tokens import VERBS, Lexer, Token

MAX_CHARACTERS = 50_000
_LONGEST_SENTENCE = 1000
_LEAST_SEABORNE = 15
# Less than this, beside an index's name, is an option's premium or a spread.
_LEAST_INDEX = 30
_TAKING = {"lifted": "offer", "mine": "offer", "taken": "offer", "hit": "bid", "yours": "bid"}
_FIELDS = {"price": "price", "size": "volume", "period": "delivery", "name": "market"}


@dataclass
class Reading:
    proposals: list[Proposal] = field(default_factory=list)
    # Sentences with a figure that gave no input, each with why.
    passed_over: list[tuple[str, str]] = field(default_factory=list)


def read(
    text: str, day: date, known: Catalogue, companies: Mapping[str, str], source: str = ""
) -> Reading:
    """`companies` gives each company's name by its names and aliases; `source` is who "we" is."""
    if len(text) > MAX_CHARACTERS:
        raise Refusal(f"That is over {MAX_CHARACTERS:,} characters. Take it a part at a time.")
    reader = _Reader(Lexer(names_on(known, day), day, companies), source)
    for passage in passages(re.sub("[\0\u200b-\u200f\ufeff]", "", text), reader.is_talk):
        reader.hear(passage)
    return reader.reading


class _Reader:
    def __init__(self, lexer: Lexer, source: str) -> None:
        self.lexer, self.names, self.day, self.source = lexer, lexer.names, lexer.day, source
        self.reading, self.subject = Reading(), Subject()
        # What the latest sentence to propose anything proposed, and how many have come since.
        self.last: list[Proposal] = []
        self.since = 0
        self.passage = Passage("")

    def is_talk(self, label: str) -> bool:
        tokens = self.lexer.tokens(re.sub(r"\(.*\)|(?i:^mark\b)", "", label))
        kinds = {token.kind for token in tokens} - {"filler", "join", "aside", "company"}
        return bool(kinds - {"unknown"}) and (
            "unknown" not in kinds or kinds != {"unknown", "name"}
        )

    def hear(self, passage: Passage) -> None:
        self.passage = passage
        self.since += 1
        if passage.quoted or len(passage.text) > _LONGEST_SENTENCE:
            self._pass("it is from an earlier mail" if passage.quoted else "it is too long")
            return
        if passage.apart and self.subject.price is not None:
            self.subject = Subject()
        tokens = self.lexer.tokens(passage.text)
        if tokens and _corrects(tokens):
            tokens.insert(0, Token("correction", "", 0, 0))
        if bar := sentence_bar(tokens):
            self._bar_sentence(tokens, bar)
            return
        cut = next((i for i, token in enumerate(tokens) if token.kind == "correction"), None)
        if cut is None:
            self._sentence(tokens)
            return
        if any(token.kind == "price" for token in tokens[:cut]):
            self._sentence(tokens[:cut])
            tokens = tokens[cut:]
        self._correct([token for token in tokens if token.kind != "correction"])

    def _pass(self, why: str) -> None:
        entry = (self.passage.text, why)
        if re.search(r"\d", self.passage.text) and entry not in self.reading.passed_over[-3:]:
            self.reading.passed_over.append(entry)

    def _bar_sentence(self, tokens: list[Token], bar: str) -> None:
        said = Clause(tokens)
        self._pass(f"it is {REASONS[bar]}")
        if bar == "cancelled":
            self._retract(said)
        heading = not said.has("price") and (bar != "cancelled" or tokens[-1].text == ":")
        self.subject = Subject(barred=bar if heading else self.subject.barred)

    def _retract(self, said: Clause) -> None:
        """Take back what a cancellation points at: by its price, its market, or being the last."""
        prices = {token.value.value for token in said.all("price")}
        markets = self.names.markets(settle.terms_of(said)) if said.has("name") else None
        periods = {token.value for token in said.all("period")}
        kinds = {token.kind for token in said.all(*VERBS)}
        pointed = prices or markets is not None or periods
        if not pointed and (self.since > 3 or len(said.all("unknown")) > 2 or said.all("unreal")):
            # As in a mail's footer: "if you have this in error, please disregard it".
            return
        for made in list(self.reading.proposals if pointed else self.last):
            if (
                (not prices or made.price in prices)
                and (markets is None or made.market in markets or made.market is None)
                and (not periods or made.delivery in periods or made.delivery is None)
                and (not kinds or made.kind in kinds)
            ):
                self.reading.proposals = [x for x in self.reading.proposals if x is not made]
                self.reading.passed_over.append((made.words, "it was taken back"))

    def _correct(self, tokens: list[Token]) -> None:
        """ "Sorry, 112.75" changes the last proposal. If it is not plain how, the field is blanked."""
        parts = [part for part in clauses([copy(t) for t in tokens]) if not part.barred]
        said = Clause([token for part in parts for token in part.tokens])
        if not self.last or self.since > 3:
            self._sentence(tokens)
        elif said.has("verb") and said.has("price"):
            earlier = self.last
            self._sentence(tokens)
            for old in earlier if self.last is not earlier else ():
                if any((new.kind, new.market) == (old.kind, old.market) for new in self.last):
                    self.reading.proposals = [x for x in self.reading.proposals if x is not old]
                    self.reading.passed_over.append((old.words, "it was corrected"))
        elif not settle.names_a_stranger(said) or said.has("price"):
            for made in self.last:
                self._amend(made, said, sure=len(self.last) == 1)

    def _amend(self, made: Proposal, said: Clause, sure: bool) -> None:
        for fact in ("name", "period", "size", "price"):
            if not (tokens := said.all(fact)):
                continue
            setattr(made, _FIELDS[fact], None)
            made.doubts = [text for text in made.doubts if not text.startswith("It gives no")]
            if not sure and fact in ("price", "size"):
                made.doubt(f"Its {_FIELDS[fact]} may have been corrected afterwards.")
            elif fact == "name":
                terms = settle.terms_of(said)
                if sure and not said.has("name"):
                    regraded = any(map(is_grade, terms))
                    terms += [t for t in self.subject.terms if not (regraded and is_grade(t))]
                self.subject.terms = terms
                settle.settle_market(made, terms, self.names, bool(made.volume))
            elif fact == "period":
                settle.settle_delivery(made, tokens, self.day)
                self.subject.periods = tokens
            elif fact == "size":
                settle.settle_volume(made, tokens, self.names)
            else:
                exact = len(tokens) == 1 and not tokens[0].value.link
                settle.settle_price(
                    made, tokens[0], tokens[0].value.value if exact else None, self.day
                )
        if sure and (kind := settle.kind_of(said)):
            made.kind = kind
        if self.passage.text not in made.words:
            made.words += f"\n{self.passage.text}"

    def _sentence(self, tokens: list[Token]) -> None:
        if self.subject.two_columns:
            tokens = _paired(tokens)
        whole = Clause(tokens)
        if {"buyer :", "seller :"} <= set(re.findall(r"\w+ :", " ".join(t.text for t in tokens))):
            tokens = [Token("deal", "", 0, 0), *tokens]
        parts = clauses(tokens)
        if self._answers(whole, parts):
            return
        found: list[Proposal] = []
        before: Clause | None = None
        for index, part in enumerate(parts):
            found += self._clause(part, before, parts[index + 1 :], found)
            before = part
        self._share_size(parts, found)
        found = _counted_once(parts, found)
        if found:
            self.reading.proposals += found
            self.last, self.since = found, 0
        elif not whole.has("price"):
            self._heading(whole, parts)

    def _heading(self, whole: Clause, parts: list[Clause]) -> None:
        bars = {part.barred for part in parts} & {"spread", "opinion", "goods", "long-ago"}
        short = len(whole.tokens) <= 6 and self.passage.text[-1:] not in ".?"
        if (
            whole.tokens
            and (whole.tokens[-1].text == ":" or short)
            and (bars or whole.facts() & {"name", "verb"} or whole.all("name"))
        ):
            kinds = {token.kind for token in whole.all(*VERBS)}
            self.subject.barred = min(bars, default="")
            self.subject.two_columns = kinds == {"bid", "offer"}
            plain = not any(part.barred for part in parts) and not whole.all("negation")
            self.subject.kind = kinds.pop() if len(kinds) == 1 and plain else None

    def _answers(self, whole: Clause, parts: list[Clause]) -> bool:
        """A short sentence that only adds to the last: "lifted", "50kt", "Price was $112.50"."""
        if not self.last or self.since > 2 or any(part.barred for part in parts):
            return False
        texts = {token.text for token in whole.tokens}
        if (
            whole.has("name")
            or whole.all("negation")
            or any(t.kind == "unknown" and t.text not in _TAKING for t in whole.tokens)
        ):
            return False
        graded = any(is_grade(term) for token in whole.all("name") for term in token.value)
        if (
            graded
            and len(self.last) == 1
            and not (whole.has("price") or whole.has("verb") or texts & {":", "?"})
        ):
            self._amend(self.last[0], whole, sure=True)
            return True
        taking = texts & {*_TAKING, "done"}
        if taking and not whole.has("price") and not whole.has("period"):
            sides = {_TAKING[word] for word in taking if word in _TAKING} or {"bid", "offer"}
            quotes = [made for made in self.last if made.kind in sides]
            if len(quotes) == 1:
                deal = replace(quotes[0], kind="deal", doubts=list(quotes[0].doubts))
                deal.time = settle.clock([self.passage.time]) or deal.time
                deal.doubt(f"Its terms are those of the {quotes[0].kind} before it.")
                self._amend(deal, Clause(whole.all("size")), sure=True)
                self.reading.proposals.append(deal)
                self.last, self.since = [deal], 0
                return True
        if (
            len(self.last) > 1
            or whole.has("verb")
            or not (facts := [f for f in ("price", "size", "period") if whole.all(f)])
        ):
            return False
        if any(getattr(self.last[0], _FIELDS[fact]) is not None for fact in facts):
            return False
        self._amend(self.last[0], whole, sure=True)
        self.since = 0
        return True

    def _clause(
        self, part: Clause, before: Clause | None, later: list[Clause], found: list[Proposal]
    ) -> list[Proposal]:
        made = Proposal(words=self.passage.text, speaker=self.passage.speaker)
        token = next(iter(part.all("price")), None)
        terms, periods = self.subject.follow(part, made, before is None, later)
        if bar := part.barred or self._barred_by_context(part, terms):
            self._pass(f"it is {REASONS[bar]}")
            if bar in ("spread", "goods"):
                self.subject = Subject(barred=self.subject.barred)
            return []
        two_way = _is_two_way(part)
        kind = settle.kind_of(part)
        if not (kind or two_way or part.all(*VERBS, "unknown", "earlier")):
            kind = found[-1].kind if found and _continues(before, part) else self.subject.kind
        if not (kind or two_way) and self.last and "another" in (t.text for t in part.tokens):
            kind = self.last[-1].kind
        described = bool(terms or periods or part.has("size"))
        if token is None:
            if (
                kind != "deal"
                or not part.has("name")
                or not (part.has("size") or part.all("undisclosed"))
            ):
                return []
        elif not described and (part.all("unknown") or not (kind or two_way)):
            self._pass("it names no market, delivery or size")
            return []
        elif (
            kind is None
            and not two_way
            and not (part.has("size") and terms and not part.all("unknown"))
        ):
            self._pass("it does not say that anything was traded, bid or offered")
            return []
        made.kind = kind
        self._terms(made, part, terms, periods)
        if token and self._is_differential(made, token, terms):
            self._pass(f"it is {REASONS['spread']}")
            return []
        if token is None:
            made.doubt("It gives no price.")
        elif two_way:
            offer = replace(made, kind="offer", doubts=list(made.doubts))
            made.kind, price = "bid", token.value
            offer_first = [t.kind for t in part.all(*VERBS)][:1] == ["offer"]
            settle.settle_price(made, token, None if offer_first else price.value, self.day)
            settle.settle_price(offer, token, None if offer_first else price.second, self.day)
            return [made, offer]
        else:
            settle.settle_price(
                made, token, None if token.value.link else token.value.value, self.day
            )
        if kind is None:
            made.doubt("It does not say whether this is a deal, a bid or an offer.")
        return [replace(made, doubts=list(made.doubts)) for _ in range(_times(part, made))]

    def _is_differential(self, made: Proposal, token: Token, terms: list[str]) -> bool:
        """No coal costs so little."""
        seaborne = made.market is not None and made.market.unit == "$/t"
        least = _LEAST_SEABORNE if seaborne else LEAST_PRICE
        if "paper" in terms:
            least = _LEAST_INDEX
        if token.value.value is None or token.value.value >= least:
            return False
        if made.market:
            return settle.is_coal_by_the_ton(made.market, self.day)
        return not settle.is_freight(terms, self.names)

    def _barred_by_context(self, part: Clause, terms: list[str]) -> str:
        if settle.is_between_markets(part, terms):
            return "spread"
        for before, token in zip(part.tokens, part.tokens[1:], strict=False):
            past = token.kind == "date" and token.text.isdigit() and int(token.text) < self.day.year
            if token.kind == "period" and not re.search(r"\d", token.text):
                past = isinstance(token.value, str) or (token.value.first - self.day).days > 240
                past = past and not any(
                    t.text.startswith(("load", "deliver", "ship")) for t in part.tokens
                )
            if past and before.text in ("in", "since", "during", "last"):
                return "long-ago"
        is_news = self.subject.barred == "opinion" and part.all("deal")
        return self.subject.barred if part.has("price") and not is_news else ""

    def _terms(self, made: Proposal, part: Clause, terms: list[str], periods: list[Token]) -> None:
        made.deal_kind = next((token.text for token in part.all("terms")), "")
        settle.settle_delivery(made, periods, self.day)
        sizes = part.all("size")
        cargo = any((token.value.amount or 0) >= 25_000 for token in sizes)
        if UNSURE in terms:
            made.doubt("It follows a swap, and does not say whether it is one.")
        elif not any(map(is_place, terms)) and "gar" in terms and settle.names_a_stranger(part):
            made.doubt("It names no market.")
        elif settle.at_another_port(part):
            made.doubt("No market is priced at that port.")
        else:
            settle.settle_market(made, terms, self.names, cargo)
        settle.settle_volume(made, sizes, self.names)
        if (
            made.volume
            and made.delivery
            and len(made.delivery.months()) > 1
            and "total" in (t.text for t in part.tokens)
        ):
            made.volume = None
            made.doubt("The size is a total, and may be wanted by the month.")
        if made.kind == "deal":
            settle.settle_parties(made, part.tokens, self.source)
        made.time = settle.clock(t.text for t in part.all("clock")) or settle.clock(
            [self.passage.time]
        )
        if made.hearsay or part.all("hearsay"):
            made.hearsay = True
            made.doubt("It is hearsay, or not yet firm.")
        other_days = [t.text for t in part.all("earlier", "date") if not _is_day(t.text, self.day)]
        if self.passage.date and not _is_day(self.passage.date, self.day):
            other_days.append(self.passage.date)
        if other_days:
            made.earlier = True
            made.doubt(f"It mentions another day, “{other_days[0]}”: give its date and time.")

    def _share_size(self, parts: list[Clause], found: list[Proposal]) -> None:
        """ "Five barges both times", and a size that comes before both a bid and an offer."""
        sized = [part for part in parts if part.has("size") and not part.barred]
        if len(sized) != 1:
            return
        sizes = sized[0].all("size")
        leads = all(sizes[0].start < t.start for part in parts for t in part.all("price", *VERBS))
        pair = [made.kind for made in found] in (["bid", "offer"], ["offer", "bid"])
        pair = pair and len({(made.market, made.delivery) for made in found}) == 1
        for made in (
            found if sized[0].all("each") or sizes[0].value.count > 1 or (leads and pair) else ()
        ):
            if made.volume is None and not any("total" in text for text in made.doubts):
                made.doubts = [text for text in made.doubts if text != "It gives no size."]
                settle.settle_volume(made, sizes, self.names)


def _corrects(tokens: list[Token]) -> bool:
    """ "*112.75", "that was May" and "May, not Apr" need no "sorry"."""
    said, texts = Clause(tokens), [token.text for token in tokens]
    if texts[0] == "*":
        return texts[-1] != "*"
    if said.all("unknown", "earlier", "long-ago", *VERBS) or texts[-1] == "?":
        return False
    refers = texts[0] in ("that's", "it's") or texts[:2] in (["that", "was"], ["it", "was"])
    return "not" in texts[1:] or (refers and not said.has("price"))


def _is_two_way(part: Clause) -> bool:
    """112/113 is a bid and an offer, but "traded at 112/113" and "bids at 110-111" are ranges."""
    link = next((token.value.link for token in part.all("price")), "")
    if not link or settle.kind_of(part):
        return False
    if link == "-":
        return bool(part.all(*VERBS)) or not part.all("unknown")
    return link not in ("to", "or") or bool(part.all(*VERBS))


def _continues(before: Clause | None, part: Clause) -> bool:
    """Whether it shares the verb before it, as in "done at 41.25 and then 41.50"."""
    if before is None or before.barred or any(token.value.link for token in before.all("price")):
        return False
    if part.opener is None or part.opener.text == ",":
        # In "sold at 112.50, freight 12.50" the second figure is a part of the first.
        names = [token for token in part.all("name") if token.value != ("freight",)]
        return bool(part.facts() & {"name", "period"} or names)
    return part.opener.kind == "join" and part.opener.text != "("


def _counted_once(parts: list[Clause], found: list[Proposal]) -> list[Proposal]:
    """ "Two cargoes traded at 113 and 113.25" is one at each price."""
    priced = [part for part in parts if part.has("price") and not part.barred]
    counts = [token.value.count for part in priced for token in part.all("size")]
    if len(priced) > 1 and counts == [len(priced)] and len(found) == 2 * len(priced) - 1:
        return found[len(priced) - 1 :] if priced[0].has("size") else found
    return found


def _times(part: Clause, made: Proposal) -> int:
    """How many deals "twice" or "2 x 50kt" is. For a swap, "x3" may be its months."""
    counts = [token.value.count for token in part.all("size")]
    if part.all("each"):
        cargoes = (t.value.amount for t in part.all("size") if t.value.unit == "cargo")
        counts += [int(each) for each in cargoes if each < 10]
    for token in part.all("times"):
        word = token.text.removeprefix("x").split()[0]
        counts.append({"twice": 2, "thrice": 3}.get(word) or COUNTS.get(word) or int(word))
    count = max(counts, default=1)
    if count > 1 and (
        made.kind != "deal"
        or (
            made.delivery
            and len(made.delivery.months()) == count
            and not any("i" in t.text for t in part.all("times"))
        )
    ):
        made.doubt("It gives a number of lots: check the size.")
        return 1
    return count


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


def _is_day(text: str, day: date) -> bool:
    if text.isalpha():
        return f"{day:%A}".lower().startswith(text)
    numbers = sorted(int(each) % 2000 for each in re.findall(r"\d+", text))
    if re.fullmatch(r"\d+[a-z]{2}", text):
        return numbers == [day.day]
    if re.search("[a-z]{3}", text):
        return f"{day:%b}".lower() in text and numbers in (
            [day.day],
            sorted([day.day, day.year % 100]),
        )
    return numbers in (sorted([day.day, day.month]), sorted([day.day, day.month, day.year % 100]))
