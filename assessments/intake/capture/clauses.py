"""Share a sentence's tokens out among its prices, and set aside what is no outright deal or quote."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import dropwhile, pairwise

from assessments.intake.capture.everyday import GREETINGS
from assessments.intake.capture.names import is_grade, is_place
from assessments.intake.capture.tokens import VERBS, Token
from assessments.intake.capture.vocabulary import MUST_BE_SAID

REASONS = {
    "cancelled": "a cancellation",
    "option": "an option",
    "spread": "a spread, or a price against an index",
    "goods": "another commodity",
    "opinion": "an assessment or an opinion",
    "unreal": "something that has not happened",
    "long-ago": "old news",
    "negation": "something that did not happen",
    "question": "a question",
}
_OF_A_CLAUSE = ("opinion", "unreal", "long-ago", "question")
_CHANGES = frozenset({"up", "down", "from", "by", "than", "rose", "fell", "gained", "lost", "was"})
_RELATIVE_AFTER = frozenset(
    {"over", "under", "above", "below", "premium", "discount", "prem", "disc"}
)
_RELATIVE_BEFORE = frozenset({"plus", "minus", "less", "premium", "discount", "prem", "disc", "+"})
_VAGUE = frozenset(
    {"around", "about", "approx", "approximately", "circa", "ca", "near", "nearly", "roughly", "~"}
    | {
        "above",
        "below",
        "over",
        "under",
        "sub",
        "between",
        "least",
        "most",
        "low",
        "high",
        "<",
        ">",
    }
)
_ASKING = frozenset(
    {"can", "any", "anyone", "what", "where", "did", "do", "is", "are", "you", "u", "interested"}
)
_AUXILIARIES = frozenset({"did", "does", "do", "has", "is", "are", "was", "were", "can"})
_SUBJECTS = frozenset({"you", "u", "it", "that", "there", "they", "the", "anyone", "we", "i"})
_QUESTIONS = frozenset({"who", "why", "how", "where", "when", "anyone", "anybody", "any"})
AGAINST = ("v", "vs", "versus", "against", "over")
_FACTS = ("verb", "name", "period", "size")
# No coal costs less, so between two periods such a figure is their spread.
LEAST_PRICE = 5
# Two periods and no cargo, at less than this, are more likely a spread than a laycan.
_WIDEST_SPREAD = 30


@dataclass
class Clause:
    """The tokens that go with one price."""

    tokens: list[Token] = field(default_factory=list)
    # The word that leads into it, such as "and" or "against".
    opener: Token | None = None
    barred: str = ""

    def all(self, *kinds: str) -> list[Token]:
        return [token for token in self.tokens if token.kind in kinds]

    def has(self, fact: str) -> bool:
        if fact == "name":
            return any(is_place(term) for token in self.all("name") for term in token.value)
        if fact == "verb":
            return bool(self.all(*VERBS)) or any(
                t.value.link or t.value.side for t in self.all("price")
            )
        return bool(self.all(fact))

    def facts(self) -> set[str]:
        return {fact for fact in _FACTS if self.has(fact)}


def _fact(token: Token) -> str:
    return "verb" if token.kind in VERBS else token.kind


def sentence_bar(tokens: list[Token]) -> str:
    """The kind of thing that the whole sentence is, if that rules out every price in it."""
    kinds = {token.kind for token in tokens}
    return next((kind for kind in ("cancelled", "option") if kind in kinds), "")


def statements(tokens: list[Token]) -> list[list[Token]]:
    """The sentence, or its two halves if an option or a cancellation plainly has one to itself."""
    bar = sentence_bar(tokens)
    if not bar or any(t.kind == "each" or t.text in ("all", "too", "also") for t in tokens):
        return [tokens]
    for at, token in enumerate(tokens):
        first, second = Clause(tokens[:at]), Clause(tokens[at + 1 :])
        parts = token.text in (";", "but", "while") or (bar == "option" and token.kind == "join")
        if not parts or sentence_bar(first.tokens) or not second.facts() & {"name", "period"}:
            continue
        prices = [{t.value.value for t in half.all("price")} for half in (first, second)]
        stands_alone = first.facts() >= {"verb", "name"} and (bar != "option" or second.has("verb"))
        if stands_alone and all(prices) and not prices[0] & prices[1]:
            return [first.tokens, second.tokens]
    return [tokens]


def clauses(tokens: list[Token]) -> list[Clause]:
    """In order. Those that are barred are kept, since the next may lean on their market."""
    parts = list(_segments(tokens))
    if tokens and tokens[-1].text == "?" and parts:
        asked = next((p for p in parts[1:] if p.tokens[0].text in _ASKING), parts[0])
        for part in parts[next(i for i, p in enumerate(parts) if p is asked) :]:
            part.barred = "question"
    for part in parts:
        if _asks(part):
            part.barred = "question"
        _sift(part)
    _spread_bars(parts)
    if listed := _respectively(parts):
        return listed
    return _gathered([piece for part in parts for piece in _cut(part)])


def _asks(part: Clause) -> bool:
    """A question with no mark is known by its order: "has Apr ARA traded", "can you confirm"."""
    tokens = list(dropwhile(lambda t: t.text in ("so", "ok", *GREETINGS), part.tokens))
    if len(tokens) < 3 or not part.has("price"):
        return False
    first, second = tokens[:2]
    if first.text in ("pls", "please", "plz", "kindly"):
        return second.text in ("confirm", "check", "verify", "advise")
    subject = second.kind in ("name", "period", "size") or second.text in _SUBJECTS
    inverted = first.text in _AUXILIARIES and first.kind != "deal" and subject
    return first.text in _QUESTIONS or inverted or (first.text, second.text) == ("have", "you")


def _segments(tokens: list[Token]) -> Iterator[Clause]:
    part = Clause()
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None], strict=False):
        alike = before and after and before.kind == after.kind and before.kind in ("period", "name")
        if token.kind not in ("join", "turn") or (alike and token.text.rstrip(".") in AGAINST):
            part.tokens.append(token)
            continue
        if part.tokens:
            yield part
        if part.tokens or token.kind == "turn" or token.text.endswith("then"):
            part = Clause(opener=token)
    if part.tokens:
        yield part


def _sift(part: Clause) -> None:
    """Drop the figures that are no prices, and bar the clause if it is no deal or quote."""
    tokens = part.tokens
    if denial := next(iter(part.all("negation")), None):
        gone = [token for token in tokens if token.start >= denial.start]
        tokens = part.tokens = [token for token in tokens if token.start < denial.start]
        if any(t.kind in VERBS for t in gone) and not part.has("verb"):
            part.barred = "negation"
            tokens += [token for token in gone if token.kind in ("name", "period")]
        elif {t.text for t in gone} & {"disclosed", "price", "known", "given"}:
            tokens.append(replace(denial, kind="undisclosed"))
    # "The bid rose to 112" is a bid, and "ARA rose to 112" is the market's level.
    if (moved := part.all("moved")) and not any(t.start < moved[0].start for t in part.all(*VERBS)):
        part.barred = part.barred or "opinion"
    for kind in ("spread", "goods", *_OF_A_CLAUSE):
        if part.all(kind):
            part.barred = part.barred or kind
    for index, token in enumerate(tokens):
        if token.kind == "price":
            _sift_price(part, index)
    if not part.all(*VERBS):
        _sides(tokens)
    for first, verb, link, second in zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False):
        # "113.75 bid at 114.25" is a bid and an offer.
        if (first.kind, verb.text, second.kind) == ("price", "bid", "price") and _leads_up(
            first, link, second
        ):
            link.kind = "offer"
    prices = part.all("price")
    if len(prices) > max(len(part.all(*VERBS)), len(part.all("period")), 1):
        # Where some figures are plainly prices, the bare ones beside them are something else.
        marked = [
            t
            for at, t in enumerate(tokens)
            if t.kind == "price"
            and (
                not re.fullmatch(r"\d+(?: ?x ?\d+)?", t.text)
                or _word(tokens, at - 1) in ("at", "@")
            )
        ]
        for token in prices if marked else ():
            token.kind = "price" if token in marked else "stray"
    small = any(t.value.value is not None and t.value.value < LEAST_PRICE for t in prices)
    for first, link, second in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if first.kind == second.kind == "period" and link.text.rstrip(".") in (
            "/",
            "-",
            "x",
            *AGAINST,
        ):
            narrow = any((t.value.value or 0) < _WIDEST_SPREAD for t in prices)
            if small or (narrow and not part.all("size")) or link.text not in ("/", "-"):
                part.barred = "spread"
            first.value, second.kind = "it names two periods", "aside"
    if small and any(
        not isinstance(t.value, str) and not t.value.length for t in part.all("period")
    ):
        part.barred = "spread"


def _leads_up(first: Token, link: Token, second: Token) -> bool:
    low, high = first.value.value, second.value.value
    return link.text in ("at", "@") and bool(low and high and 0 < (high - low) * 10 < low)


def _word(tokens: list[Token], index: int) -> str:
    return tokens[index].text if 0 <= index < len(tokens) else ""


def _sift_price(part: Clause, index: int) -> None:
    tokens, token = part.tokens, part.tokens[index]
    before, after = _word(tokens, index - 1), _word(tokens, index + 1)
    earlier = _word(tokens, index - 2) if before in ("of", "to") else before
    priced = any(t.kind == "price" for t in tokens[:index])
    if (
        token.text.isdigit()
        and len(token.text) == 4
        and token.text[:2] < "24"
        and token.text[2] < "6"
    ):
        others = [t for t in part.all("price") if t is not token]
        if others or not ({"domestic"} & {t.text for t in tokens}):
            token.kind = (
                "date" if token.text[:3] in ("201", "202", "203") and before != "at" else "clock"
            )
            return
    if before == "from" and token.value.link == "to":
        token.value = replace(token.value, value=token.value.second, link="", second=None)
    elif (before in _CHANGES and (before != "was" or priced or index == 1)) or after in (
        "higher",
        "lower",
        "more",
    ):
        token.kind = "change"
    elif token.value.signed or earlier in _RELATIVE_BEFORE or after in _RELATIVE_AFTER:
        if priced and not token.value.link:
            token.kind = "change"
        else:
            part.barred = "spread"
    elif (
        before in _VAGUE
        or earlier in ("close", "north", "south")
        or after in ("area", "ish", "region", "handle")
    ):
        if priced:
            token.kind = "change"
        else:
            token.value = replace(token.value, value=None, second=None)


def _sides(tokens: list[Token]) -> None:
    """ "Buyers at 112" is a bid, where nothing else says what the price is."""
    for index, token in enumerate(tokens):
        side = {"buyer": "bid", "seller": "offer"}.get(token.text.removesuffix("s"))
        if side and _word(tokens, index + 1) != ":" and any(t.kind == "price" for t in tokens):
            token.kind = side


def _spread_bars(parts: list[Clause]) -> None:
    """A bar runs on to the parts that only continue it, and back to a price that it describes."""
    for before, part in pairwise(parts):
        turned = part.opener is not None and part.opener.kind == "turn"
        new_subject = part.has("verb") and (
            turned or part.has("name") or before.barred == "negation" or before.has("price")
        )
        if before.barred and not part.barred and not new_subject:
            idle = not before.has("price") and before.barred in ("opinion", "negation")
            if not (idle and part.has("verb")):
                part.barred = before.barred
    for part, after in reversed(list(pairwise(parts))):
        describes = not after.has("price") and not after.has("name") and not after.all("change")
        if (
            describes
            and after.barred in ("spread", "long-ago")
            and after.opener
            and after.opener.kind == "join"
        ) or (describes and after.barred and not part.has("verb") and part.has("price")):
            part.barred = part.barred or after.barred


def _runs(tokens: Iterable[Token]) -> list[list[Token]]:
    """A list of markets: each starts at a place or a grade of a sort that the last already has."""
    runs: list[list[Token]] = [[]]
    joined = False
    for token in tokens:
        if token.kind == "name":
            if joined and runs[-1]:
                runs.append([])
            runs[-1].append(token)
        joined = token.text in ("and", "&") or (joined and token.kind != "name")
    return [run for run in runs if run]


def _respectively(parts: list[Clause]) -> list[Clause]:
    """ "Apr and May ARA were offered at 113 and 113.50": lists that are paired in order."""
    if any(part.barred for part in parts):
        return []
    tokens = [t for part in parts for t in (part.opener, *part.tokens) if t]
    whole = Clause(tokens)
    prices = whole.all("price")
    if not prices:
        return []
    lead = [token for token in tokens if token.start < prices[0].start]
    lists = {
        "period": [[token] for token in whole.all("period")],
        "size": [[token] for token in whole.all("size")],
        "verb": [[token] for token in whole.all(*VERBS)],
        "name": _runs(tokens),
    }
    listed = any(
        Clause(lead[:index]).facts() & Clause(lead[index:]).facts() & {"name", "period"}
        and not Clause(lead[:index]).has("verb") & Clause(lead[index:]).has("verb")
        for index, token in enumerate(lead)
        if token.text in ("and", "&") and (len(prices) > 1 or lead[index - 1].kind != "unknown")
    )
    if not listed and "respectively" not in (token.text for token in tokens):
        return []
    count = len(prices)
    if count == 1:
        if not whole.all("each") and whole.all("deal"):
            return [whole]
        count = max(len(lists["period"]), len(lists["name"]))
        prices *= count
    rest = whole.all("hearsay", "earlier", "clock", "date", "terms", "each")
    found = []
    for index, price in enumerate(prices):
        own = [price, *rest]
        for fact, items in lists.items():
            if len(items) == count:
                own += items[index]
            elif fact != "size" or whole.all("each"):
                own += [token for item in items for token in item]
        found.append(Clause(sorted(own, key=lambda token: token.start)))
    return found


def _cut(part: Clause) -> Iterator[Clause]:
    """One price to a piece. What came before the first price comes before the others too."""
    piece, leading = Clause(opener=part.opener, barred=part.barred), set[str]()
    remaining = len(part.all("price"))
    for token in part.tokens:
        fact = _fact(token)
        if piece.has("price") and remaining:
            again = fact in _FACTS and (fact in leading or (fact != "name" and piece.has(fact)))
            if token.kind == "price" or again:
                yield piece
                piece = Clause(barred=part.barred)
        if token.kind == "price":
            leading |= piece.facts()
            remaining -= 1
        piece.tokens.append(token)
    yield piece


def _gathered(pieces: list[Clause]) -> list[Clause]:
    """A piece with no price adds to the one before if it fits there, or else to the next."""
    found: list[Clause] = []
    waiting: Clause | None = None
    last_priced = max((at for at, piece in enumerate(pieces) if piece.has("price")), default=0)
    for index, piece in enumerate(pieces):
        more = index < last_priced
        if piece.barred:
            if waiting and not waiting.has("verb") and not piece.has("name"):
                piece.tokens[:0] = waiting.tokens
                waiting = None
            found.append(piece)
            continue
        if piece.has("price"):
            if waiting:
                piece.tokens[:0] = _not_replaced(waiting, piece)
                piece.opener = waiting.opener
            found.append(piece)
            waiting = None
            continue
        last = next((each for each in reversed(found) if each.has("price")), None)
        turned = (
            piece.opener is not None and piece.opener.kind == "turn" and piece.opener.text != "with"
        )
        # "2 cargoes at 100, 75kt each" gives the size twice.
        added = piece.facts() - ({"size"} if piece.all("each") else set())
        # In "Apr ARA 112 bid, 113 offered, May RB, 100 bid" the last market leads its price.
        leads = more and len(found) > 1 and piece.facts() & {"name", "period"}
        if last and not (waiting or leads or added & last.facts() or (turned and added)):
            last.tokens += piece.tokens
        elif (
            last
            and not (more or turned or _grades(last))
            and _grades(piece)
            and piece.facts() <= {"name", "size"}
        ):
            last.tokens += piece.all("name")
        elif last and not more and not waiting and not turned and piece.facts() == {"verb"}:
            # "Offered at 113 and lifted."
            last.tokens += piece.all("deal")
        elif waiting:
            waiting.tokens = [*_not_replaced(waiting, piece), *piece.tokens]
        else:
            waiting = piece
    return [*found, waiting] if waiting else found


def _not_replaced(earlier: Clause, piece: Clause) -> list[Token]:
    """In "RB was slow, Apr ARA traded" the first part is about something else."""
    if earlier.has("name") and piece.has("name"):
        apart = earlier.all("unknown") or (earlier.has("verb") and piece.has("verb"))
        # A grade is never dropped unless the piece plainly stands alone: the market would be wrong.
        if apart and (piece.has("period") or not _grades(earlier)):
            return []
    repeated = earlier.facts() & piece.facts() & {"verb"}
    return [token for token in earlier.tokens if _fact(token) not in repeated]


def _grades(clause: Clause) -> set[str]:
    terms = (term for token in clause.all("name") for term in token.value)
    return {term for term in terms if is_grade(term) or term in (*MUST_BE_SAID, "off-grade")}
