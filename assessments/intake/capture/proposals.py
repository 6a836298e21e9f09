"""What one clause proposes. A field that its words do not settle is left blank, with a doubt."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from itertools import takewhile

from assessments.catalogue.markets import Market
from assessments.core.periods import Period
from assessments.intake.capture import figures
from assessments.intake.capture.clauses import AGAINST, LEAST_PRICE, Clause
from assessments.intake.capture.everyday import PEOPLE
from assessments.intake.capture.names import Names, is_grade, is_place
from assessments.intake.capture.parties import is_unknown
from assessments.intake.capture.tokens import VERBS, Token
from assessments.intake.capture.vocabulary import BASES, DELIVERED, VESSELS

_PEOPLE = re.compile(
    r"(?:buyer|seller|trader|utilit|producer|mill|miner|end|customer|consumer|client|supplier|genco"
    r"|cement|steel|power|count|house|firm|compan|demand|holiday)"
)
_BY_SOMEONE = frozenset({"to", "by", "from", "via", "with", "per", "thanks", "hi", "mv"})


@dataclass
class Proposal:
    kind: str | None = None
    market: Market | None = None
    price: Decimal | None = None
    volume: Decimal | None = None
    delivery: Period | None = None
    doubts: list[str] = field(default_factory=list)
    words: str = ""
    speaker: str = ""
    time: str = ""
    # Whether the words put it on another day, which the reporter must then give.
    earlier: bool = False
    buyer: str = ""
    seller: str = ""
    basis: str = ""
    deal_kind: str = ""
    hearsay: bool = False

    def doubt(self, text: str) -> None:
        if text not in self.doubts:
            self.doubts.append(text)


def terms_of(clause: Clause) -> list[str]:
    """Its words for a market. A place that only says where the coal or its buyer is from is dropped."""
    tokens, terms = clause.tokens, []
    priced_at: list[str] = []
    bound: list[str] = []
    for index, token in enumerate(tokens):
        before = [each.text for each in tokens[max(index - 2, 0) : index]]
        after = tokens[index + 1].text if index + 1 < len(tokens) else ""
        if token.kind == "size" and token.value.unit in ("train", "barge"):
            terms.append("rail" if token.value.unit == "train" else "barge")
        if token.kind != "name" or (
            any(map(is_place, token.value))
            and token.text.endswith(("n", "ese", "ish"))
            and (_PEOPLE.match(after) or _describes_a_party(tokens[index + 1 : index + 4]))
        ):
            continue
        # "A mill in India bought" says where the buyer is.
        is_home = before[1:] == ["in"] and before[0] in PEOPLE and any(map(is_place, token.value))
        if is_home and any(BASES.intersection(each.value) for each in clause.all("name")):
            continue
        terms += token.value
        leads = [each for each in tokens[max(index - 2, 0) : index] if each.kind == "name"]
        if any(BASES.intersection(each.value) for each in leads) and not any(
            is_place(t) for each in leads[-1:] for t in each.value
        ):
            priced_at += filter(is_place, token.value)
        elif before[-1:] in (["to"], ["for"]) and any(map(is_place, terms[: -len(token.value)])):
            bound += filter(is_place, token.value)
    if priced_at and DELIVERED.intersection(terms):
        return [term for term in terms if not is_place(term) or term in priced_at]
    if "fob" in terms:
        return [term for term in terms if term not in bound]
    return terms


def _describes_a_party(after: list[Token]) -> bool:
    """ "An Indian sponge iron maker"."""
    return any(t.text in PEOPLE for t in takewhile(lambda t: t.kind == "unknown", after))


def names_a_stranger(clause: Clause) -> bool:
    """Whether it has a word that could be a market which the catalogue lacks."""
    return any(
        is_unknown(token) and (index == 0 or clause.tokens[index - 1].text not in _BY_SOMEONE)
        for index, token in enumerate(clause.tokens)
    )


def at_another_port(clause: Clause) -> bool:
    """ "Colombian fob Santa Marta" is not the market that "Colombian" alone would be."""
    return any(
        first.text in BASES and second.kind == "unknown" and second.value
        for first, second in zip(clause.tokens, clause.tokens[1:], strict=False)
    )


def is_freight(terms: list[str], names: Names) -> bool:
    return (
        not BASES.intersection(terms)
        and not any(map(is_grade, terms))
        and bool(names.routes(terms))
    )


def is_between_markets(clause: Clause, terms: list[str]) -> bool:
    """ARA/RB, with no ship, is the spread between them."""
    tokens = clause.tokens
    return not (VESSELS | BASES | {"freight", "rail", "barge"}).intersection(terms) and any(
        a.kind == c.kind == "name"
        and b.text.rstrip(".") in ("/", "-", "less", "minus", *AGAINST)
        and any(is_place(t) or is_grade(t) for t in c.value)
        and a.value != c.value
        and any(map(is_grade, a.value)) == any(map(is_grade, c.value))
        for a, b, c in zip(tokens, tokens[1:], tokens[2:], strict=False)
    )


def settle_market(made: Proposal, terms: list[str], names: Names, sized: bool) -> None:
    if codes := {term[1:] for term in terms if term[0] == "="}:
        found = [names.codes[code] for code in sorted(codes)]
    elif is_freight(terms, names):
        found = names.routes(terms)
        if not (VESSELS | {"freight", "rail", "barge"}).intersection(terms):
            made.doubt("It names two places: is it freight, or coal?")
            return
    else:
        found = [] if "freight" in terms else names.markets(terms)
        long = made.delivery is not None and made.delivery.length in ("quarter", "year")
        if long and not sized and not (BASES | VESSELS | {"physical"}).intersection(terms):
            swaps = names.markets([*terms, "swap"])
            # A quarter or a year of an index, with no cargo, is its swap.
            cargoes = [] if "paper" in terms and swaps else found
            found = cargoes + [each for each in swaps if each not in cargoes]
    if len(found) == 1:
        made.market = found[0]
        made.basis = _basis(found[0], terms, names.day)
        made.deal_kind = made.deal_kind or (
            "swap" if "swap" in found[0].name.lower().split() else ""
        )
    elif found:
        made.doubt(f"It could be {' or '.join(each.name for each in found[:4])}.")
    else:
        made.doubt(
            "No market fits its words." if any(map(is_place, terms)) else "It names no market."
        )


def _basis(market: Market, terms: list[str], day: date) -> str:
    said = BASES.intersection(terms)
    return next(iter(said)) if len(said) == 1 and market.version(day).bases else ""


def settle_delivery(made: Proposal, tokens: list[Token], day: date) -> None:
    periods = {token.value for token in tokens}
    exact = [each for each in periods if isinstance(each, Period)]
    if exact:
        # "April loading, 10-20 Apr" says one thing twice.
        least = min(exact, key=lambda each: each.last - each.first)
        vague = [t for t in tokens if isinstance(t.value, str) and not t.text.startswith("prompt")]
        if vague or not all(each.contains(least) for each in exact):
            made.doubt("It names more than one delivery.")
        elif least.last < day:
            made.doubt(f"The delivery, “{tokens[0].text}”, is past.")
        else:
            made.delivery = least
    elif tokens:
        made.doubt(f"The delivery, “{tokens[0].text}”, is not settled: {tokens[0].value}.")
    else:
        made.doubt("It gives no delivery.")


def settle_volume(made: Proposal, tokens: list[Token], names: Names) -> None:
    tons = [t for t in tokens if t.value.unit in ("", "t", "st")] or tokens
    volumes = {figures.volume_in(token.value, made.market, names) for token in tons}
    repeated = len({token.text for token in tons}) < len(tons)
    if len(volumes) == 1 and None not in volumes and not repeated:
        made.volume = volumes.pop()
    elif tokens:
        said = ", ".join(f"“{token.text}”" for token in tokens)
        made.doubt(f"The size, {said}, is not one figure in this market's tons.")
    elif made.kind == "deal":
        made.doubt("It gives no size.")


def is_coal_by_the_ton(market: Market | None, day: date) -> bool:
    return bool(market and market.unit in ("$/t", "$/st") and market.version(day).heat_value)


def settle_price(made: Proposal, token: Token, value: Decimal | None, day: date) -> None:
    is_coal = is_coal_by_the_ton(made.market, day)
    if value is None:
        made.doubt(f"The price, “{token.text}”, is not one exact figure.")
    elif cause := figures.price_in(token.value, made.market):
        made.doubt(f"The price, “{token.text}”, is left blank: {cause}.")
    elif value <= 0 or (is_coal and value < LEAST_PRICE):
        made.doubt(f"“{token.text}” is too small for an outright price.")
    elif is_coal and value >= 1000:
        made.doubt(f"“{token.text}” is too large for a price in dollars.")
    else:
        made.price = value


def kind_of(clause: Clause) -> str | None:
    """An offer that was lifted, or a bid that was hit, is a deal."""
    kinds = {token.kind for token in clause.all(*VERBS)}
    kinds |= {token.value.side for token in clause.all("price")} - {""}
    return "deal" if "deal" in kinds else kinds.pop() if len(kinds) == 1 else None


def settle_parties(made: Proposal, tokens: list[Token], source: str) -> None:
    """From "A sold to B", "B bought from A", "we sold" and "Buyer: B"."""
    texts = [token.text for token in tokens]
    selling = {"sold", "sld"}.intersection(texts)
    buying = {"bought", "bot", "bght", "purchased"}.intersection(texts)
    for index, token in enumerate(tokens):
        name = token.value if token.kind == "company" else source if token.text == "we" else ""
        before = [text for text in texts[max(index - 2, 0) : index] if text != ":"][-1:]
        after = [
            text for text in texts[index + 1 : index + 3] if text not in ("just", "have", "has")
        ][:1]
        if not name:
            continue
        if (
            before == ["buyer"]
            or (selling and before == ["to"])
            or (buying and (before == ["by"] or buying.intersection(after)))
        ):
            made.buyer = name
        elif (
            before == ["seller"]
            or (buying and before == ["from"])
            or (selling and (before == ["by"] or selling.intersection(after)))
        ):
            made.seller = name


def settle_standing(made: Proposal, said: Clause, day: date) -> None:
    """Whether it is hearsay, and whether it is of another day."""
    if said.all("hearsay"):
        made.hearsay = True
        made.doubt("It is hearsay, or not yet firm.")
    if other_days := [t.text for t in said.all("earlier", "date") if not _is_day(t.text, day)]:
        made.earlier = True
        made.doubt(f"It mentions another day, “{other_days[0]}”: give its date and time.")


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


def clock(texts: Iterable[str]) -> str:
    """The one time of day among them, as 14:35 with any zone that was given; or nothing."""
    found = set()
    for text in texts:
        if parts := re.fullmatch(
            r"(\d\d??)[:.]?(\d\d)?(?::\d\d)? ?([ap]m)? ?([a-z]*)", text.lower()
        ):
            hour = int(parts[1]) % 12 + 12 * (parts[3] == "pm") if parts[3] else int(parts[1])
            if hour < 24 and int(parts[2] or 0) < 60:
                zone = "" if parts[4] == "hrs" else parts[4].upper()
                found.add(f"{time(hour, int(parts[2] or 0)):%H:%M} {zone}".strip())
    return found.pop() if len(found) == 1 else ""
