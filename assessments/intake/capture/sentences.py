"""The deals, bids and offers that one sentence proposes."""

import re
from dataclasses import replace
from itertools import pairwise

from assessments.intake.capture import accounting, moods, restatements
from assessments.intake.capture import proposals as settle
from assessments.intake.capture.clauses import LEAST_PRICE, REASONS, Clause
from assessments.intake.capture.everyday import LINKING
from assessments.intake.capture.names import COUNTS, is_place
from assessments.intake.capture.proposals import Proposal
from assessments.intake.capture.subject import UNSURE, Subject
from assessments.intake.capture.talk import Talk
from assessments.intake.capture.tokens import VERBS, Token

_LEAST_SEABORNE = 15
# Less than this, beside an index's name, is an option's premium or a spread.
_LEAST_INDEX = 30


def proposed(talk: Talk, tokens: list[Token], parts: list[Clause]) -> list[Proposal]:
    """`parts` are the clauses of `tokens`."""
    found: list[Proposal] = []
    own: list[Token] = []
    prices: dict[int, Token | None] = {}
    for index, part in enumerate(parts):
        made = _clause(talk, part, parts[index - 1] if index else None, parts[index + 1 :], found)
        found += made
        own += part.all("price", *VERBS) if made else []
        prices |= {id(each): next(iter(part.all("price")), None) for each in made}
    _share_size(talk, parts, found)
    if not found:
        return []
    loose = accounting.loose_words(tokens, own)
    if not any(part.has("name") for part in parts):
        # "Maputo 105 offered" is an offer, in a market that is left blank.
        loose = [
            t for t in loose if t.start or not t.said.istitle() or any(x.market for x in found)
        ]
    spare = [t for part in parts if not part.barred for t in part.all("price") if t not in own]
    # "Nothing traded" leaves a bid standing.
    of_deals = [a for a, b in pairwise(tokens) if (a.kind, b.kind) == ("negation", "deal")]
    unreported = moods.unreported(tokens, own)
    for each in found:
        bearing = [t for t in loose if each.kind == "deal" or t not in of_deals]
        accounting.unsettle(each, bearing, prices[id(each)])
        if bearing and spare:
            accounting.blank(each, "price")
        accounting.unsettle(each, unreported)
        accounting.unsettle(each, talk.subject.loose)
    restatements.blank_if_priced_again(tokens, own, found)
    return [x for x in _counted_once(parts, found) if x.kind or x.market or x.price]


def _clause(
    talk: Talk, part: Clause, before: Clause | None, later: list[Clause], found: list[Proposal]
) -> list[Proposal]:
    made = Proposal(words=talk.passage.text, speaker=talk.passage.speaker)
    token = next(iter(part.all("price")), None)
    terms, periods = talk.subject.follow(part, made, before is None, later)
    if bar := part.barred or _barred_by_context(talk, part, terms):
        talk.pass_over(f"it is {REASONS[bar]}")
        if bar in ("spread", "goods"):
            talk.subject = Subject(barred=talk.subject.barred)
        return []
    two_way = _is_two_way(part)
    kind = settle.kind_of(part)
    bare = all(t.text in LINKING or not t.text[0].isalnum() for t in part.all("filler", "unknown"))
    if bare and not (kind or two_way or part.all(*VERBS, "earlier")):
        kind = found[-1].kind if found and _continues(before, part) else talk.subject.kind
    if (
        not (kind or two_way or part.all("unknown"))
        and talk.last
        and "another" in (t.text for t in part.tokens)
    ):
        kind = talk.last[-1].kind
    described = bool(terms or periods or part.has("size"))
    if token is None:
        if (
            kind != "deal"
            or not part.has("name")
            or not (part.has("size") or part.all("undisclosed"))
        ):
            return []
    elif not described and (part.all("unknown") or not (kind or two_way)):
        talk.pass_over("it names no market, delivery or size")
        return []
    elif (
        kind is None
        and not two_way
        and not (part.has("size") and terms and not part.all("unknown"))
    ):
        talk.pass_over("it does not say that anything was traded, bid or offered")
        return []
    made.kind = kind
    if kind == "deal" and (subs := [t for t in part.all("hearsay") if "sub" in t.text]):
        accounting.unsettle(made, subs)
    _terms(talk, made, part, terms, periods)
    if token and _is_differential(talk, made, token, terms):
        talk.pass_over(f"it is {REASONS['spread']}")
        return []
    if token is None:
        made.doubt("It gives no price.")
    elif two_way:
        offer = replace(made, kind="offer", doubts=list(made.doubts))
        made.kind, price = "bid", token.value
        offer_first = [t.kind for t in part.all(*VERBS)][:1] == ["offer"]
        settle.settle_price(made, token, None if offer_first else price.value, talk.day)
        settle.settle_price(offer, token, None if offer_first else price.second, talk.day)
        return [made, offer]
    else:
        settle.settle_price(made, token, None if token.value.link else token.value.value, talk.day)
    if kind is None:
        made.doubt("It does not say whether this is a deal, a bid or an offer.")
    return [replace(made, doubts=list(made.doubts)) for _ in range(_times(part, made))]


def _is_differential(talk: Talk, made: Proposal, token: Token, terms: list[str]) -> bool:
    """No coal costs so little."""
    seaborne = made.market is not None and made.market.unit == "$/t"
    least = _LEAST_SEABORNE if seaborne else LEAST_PRICE
    if "paper" in terms:
        least = _LEAST_INDEX
    if token.value.value is None or token.value.value >= least:
        return False
    if made.market:
        return settle.is_coal_by_the_ton(made.market, talk.day)
    return not settle.is_freight(terms, talk.names)


def _barred_by_context(talk: Talk, part: Clause, terms: list[str]) -> str:
    if settle.is_between_markets(part, terms):
        return "spread"
    for before, token in zip(part.tokens, part.tokens[1:], strict=False):
        past = token.kind == "date" and token.text.isdigit() and int(token.text) < talk.day.year
        if token.kind == "period" and not re.search(r"\d", token.text):
            past = isinstance(token.value, str) or (token.value.first - talk.day).days > 240
            past = past and not any(
                t.text.startswith(("load", "deliver", "ship")) for t in part.tokens
            )
        leads = ("in", "since", "during", "last", *(["the"] if token.kind == "date" else []))
        if past and before.text in leads:
            return "long-ago"
    is_news = talk.subject.barred == "opinion" and part.all("deal")
    return talk.subject.barred if part.has("price") and not is_news else ""


def _terms(
    talk: Talk, made: Proposal, part: Clause, terms: list[str], periods: list[Token]
) -> None:
    made.deal_kind = next((token.text for token in part.all("terms")), "")
    settle.settle_delivery(made, periods, talk.day)
    sizes = part.all("size")
    cargo = any((token.value.amount or 0) >= 25_000 for token in sizes)
    if UNSURE in terms:
        made.doubt("It follows a swap, and does not say whether it is one.")
    elif not any(map(is_place, terms)) and settle.names_a_stranger(part):
        made.doubt("It names no market.")
    elif settle.at_another_port(part):
        made.doubt("No market is priced at that port.")
    else:
        settle.settle_market(made, terms, talk.names, cargo)
    settle.settle_volume(made, sizes, talk.names)
    if (
        made.volume
        and made.delivery
        and len(made.delivery.months()) > 1
        and "total" in (t.text for t in part.tokens)
    ):
        made.volume = None
        made.doubt("The size is a total, and may be wanted by the month.")
    if made.kind == "deal":
        settle.settle_parties(made, part.tokens, talk.source)
    made.time = settle.clock(t.text for t in part.all("clock")) or settle.clock([talk.passage.time])
    dated = [Token("date", talk.passage.date, 0, 0)] if talk.passage.date else []
    settle.settle_standing(made, Clause([*part.tokens, *talk.subject.standing, *dated]), talk.day)


def _share_size(talk: Talk, parts: list[Clause], found: list[Proposal]) -> None:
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
            settle.settle_volume(made, sizes, talk.names)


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
