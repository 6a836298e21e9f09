"""What later words do to a proposal: add to it, correct it, cast doubt on it or take it back."""

from dataclasses import replace

from assessments.intake.capture import accounting, restatements
from assessments.intake.capture import proposals as settle
from assessments.intake.capture.clauses import REASONS, Clause
from assessments.intake.capture.everyday import COURTESIES
from assessments.intake.capture.figures import volume_in
from assessments.intake.capture.names import is_grade, is_place
from assessments.intake.capture.proposals import Proposal
from assessments.intake.capture.talk import Talk
from assessments.intake.capture.tokens import VERBS, Token
from assessments.intake.capture.vocabulary import HINTS, MUST_BE_SAID

_TAKING = {"lifted": "offer", "mine": "offer", "taken": "offer", "hit": "bid", "yours": "bid"}
_FIELDS = {"price": "price", "size": "volume", "period": "delivery", "name": "market"}
_RESTATING = frozenset(
    {"it", "that", "price", "px", "level", "size", "volume", "qty", "quantity", "tonnage", "month"}
    | {"delivery", "laycan", "period", "grade"}
)
_EVERY = frozenset({"all", "everything", "both", "above", "these", "those"})
_COUNTING = frozenset({"first", "second", "third", "earlier", "previous", "other", "former", "top"})


def _pointed_at(talk: Talk, said: Clause) -> list[Proposal] | None:
    """The proposals with the price, market and delivery that it gives, or None if it gives none."""
    prices = {token.value.value for token in said.all("price")}
    markets = talk.names.markets(settle.terms_of(said)) if said.has("name") else None
    periods = {token.value for token in said.all("period")}
    if not (prices or markets is not None or periods):
        return None
    return [
        made
        for made in talk.reading.proposals
        if (not prices or made.price in prices)
        and (markets is None or made.market in markets or made.market is None)
        and (not periods or made.delivery in periods or made.delivery is None)
    ]


def _of_its_kind(found: list[Proposal], said: Clause) -> list[Proposal]:
    kinds = {token.kind for token in said.all(*VERBS)}
    return [made for made in found if not kinds or made.kind in (*kinds, None)]


def retract(talk: Talk, said: Clause) -> None:
    """Take back what a cancellation points at. If that is not plain, doubt all that it could be."""
    texts, every = {token.text for token in said.tokens}, talk.reading.proposals
    meant = _pointed_at(talk, said)
    if meant is None:
        if texts & {"email", "mail", "recipient", "sender", "received"} and not said.all(*VERBS):
            # A mail's footer: "if you have received this in error, please disregard it".
            return
        sure = talk.since <= 3 and len(said.all("unknown")) <= 4 and not said.all("unreal")
        meant = _of_its_kind(talk.last, said)
        if texts & _COUNTING or (said.all(*VERBS) and not meant):
            meant = _of_its_kind(every, said)
            if len(meant) == 2 and len(place := texts & {"first", "second"}) == 1:
                meant = [meant[place == {"second"}]]
            sure = sure and len(meant) == 1
        elif "both" in texts and len(_of_its_kind(every, said)) == 2:
            meant = _of_its_kind(every, said)
        elif texts & _EVERY:
            for made in _of_its_kind(every, said):
                accounting.unsettle(made, said.all("cancelled"))
    else:
        meant, sure = _of_its_kind(meant, said), True
    for made in meant:
        if sure:
            talk.take_back(made, "it was taken back")
        else:
            accounting.unsettle(made, said.all("cancelled"))
            talk.add_words(made)


def reconsider(talk: Talk, tokens: list[Token]) -> None:
    """A sentence that proposes nothing may still say that an earlier proposal is not what it seemed."""
    said = Clause(tokens)
    if not talk.last or not tokens or tokens[-1].text in "?:":
        return
    if talk.since <= 2 and _refers(tokens) and (what_it_was := said.all("option", "spread")):
        for made in talk.last:
            talk.take_back(made, f"it is {REASONS[what_it_was[0].kind]}")
        return
    if talk.since <= 2 and not said.all("earlier", "long-ago", "opinion", "goods"):
        for made in talk.last:
            _contradict(talk, made, said)
            if made.kind == "deal" and (demoted := restatements.demoted(tokens)):
                accounting.unsettle(made, demoted)
                talk.add_words(made)
    _reprice(talk, tokens)
    meant = _pointed_at(talk, said)
    refers = any(each.names_the_deal() for each in accounting.remarks(tokens))
    pointed = meant is not None and (said.has("price") or refers)
    if meant is None:
        meant = _of_its_kind(talk.last, said) if talk.since <= 4 else []
    elif not pointed:
        meant = [made for made in meant if talk.since <= 2 and any(made is x for x in talk.last)]
    # "That was an option" and "it was last week" say nothing else.
    only = {token.kind for token in tokens if token.text not in ("only", *COURTESIES)}
    only -= {"filler", "join", "correction", *VERBS}
    is_about = talk.since <= 2 and any(x.points_back() for x in accounting.remarks(tokens))
    what = only.pop() if len(only) == 1 and is_about else ""
    loose = accounting.loose_in_an_afterthought(tokens, talk.since, pointed)
    if loose and not what and not said.has("size"):
        # One that is in doubt already has nothing more to lose by them.
        meant = [made for made in meant if made.kind or made in talk.last]
    for made in meant:
        if what in ("option", "spread", "opinion", "long-ago", "goods"):
            talk.take_back(made, f"it is {REASONS[what]}")
        elif what in ("earlier", "date", "hearsay") or loose:
            settle.settle_standing(made, said, talk.day)
            accounting.unsettle(made, loose)
            _contradict(talk, made, said, doubtful=bool(loose))
            talk.add_words(made)


def _reprice(talk: Talk, tokens: list[Token]) -> None:
    """ "The May one is 113.50" leaves in doubt the price of the latest deal that it could mean."""
    if talk.since > 4 or not (figure := restatements.stated_price(tokens)):
        return
    meant = _pointed_at(talk, Clause([token for token in tokens if token is not figure]))
    if meant is None:
        meant = talk.last if any(token.text in _RESTATING for token in tokens) else []
    deals = [made for made in meant if made.kind == "deal"]
    if deals and restatements.differs(figure, deals[-1]):
        accounting.blank(deals[-1], "price")
        talk.add_words(deals[-1])


def supersede(talk: Talk, old: Proposal) -> None:
    """After "sorry", a deal or quote said again in full replaces the one that it resembles."""
    changes = [
        sum(getattr(new, x) not in (None, getattr(old, x)) for x in _FIELDS.values())
        for new in talk.last
        if new.kind in (old.kind, None) and (new.market == old.market or new.price == old.price)
    ]
    if changes and min(changes) <= 1:
        talk.take_back(old, "it was corrected")
    elif changes:
        old.kind = None
        old.doubt("What follows may replace it: choose its kind if it stands.")
        talk.add_words(old)


def amend(talk: Talk, made: Proposal, said: Clause, sure: bool) -> None:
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
                terms += [t for t in talk.subject.terms if not (regraded and is_grade(t))]
            talk.subject.terms = terms
            settle.settle_market(made, terms, talk.names, bool(made.volume))
        elif fact == "period":
            settle.settle_delivery(made, tokens, talk.day)
            talk.subject.periods = tokens
        elif fact == "size":
            settle.settle_volume(made, tokens, talk.names)
        else:
            exact = len(tokens) == 1 and not tokens[0].value.link
            settle.settle_price(made, tokens[0], tokens[0].value.value if exact else None, talk.day)
    if sure and (kind := settle.kind_of(said)):
        made.kind = kind
    talk.add_words(made)


def answers(talk: Talk, whole: Clause, parts: list[Clause]) -> bool:
    """A short sentence that only adds to the last: "lifted", "50kt", "Price was $112.50"."""
    if not talk.last or talk.since > 2 or any(part.barred for part in parts):
        return False
    texts = {token.text for token in whole.tokens}
    if (
        whole.has("name")
        or whole.all("negation")
        or any(t.kind == "unknown" and t.text not in (*_TAKING, *COURTESIES) for t in whole.tokens)
    ):
        return False
    graded = any(is_grade(term) for token in whole.all("name") for term in token.value)
    if (
        graded
        and len(talk.last) == 1
        and not (whole.has("price") or whole.has("verb") or texts & {":", "?"})
    ):
        amend(talk, talk.last[0], whole, sure=True)
        return True
    taking = texts & {*_TAKING, "done"}
    if taking and not whole.has("price") and not whole.has("period"):
        sides = {_TAKING[word] for word in taking if word in _TAKING} or {"bid", "offer"}
        quotes = [made for made in talk.last if made.kind in sides]
        if len(quotes) == 1:
            deal = replace(quotes[0], kind="deal", doubts=list(quotes[0].doubts))
            deal.time = settle.clock([talk.passage.time]) or deal.time
            deal.doubt(f"Its terms are those of the {quotes[0].kind} before it.")
            amend(talk, deal, Clause(whole.all("size")), sure=True)
            talk.propose([deal])
            return True
    if (
        len(talk.last) > 1
        or whole.has("verb")
        or not (facts := [f for f in ("price", "size", "period") if whole.all(f)])
    ):
        return False
    if any(getattr(talk.last[0], _FIELDS[fact]) is not None for fact in facts):
        return False
    amend(talk, talk.last[0], whole, sure=True)
    talk.since = 0
    return True


def corrects(tokens: list[Token]) -> bool:
    """ "*112.75", "that was May" and "May, not Apr" need no "sorry"."""
    said, texts = Clause(tokens), [token.text for token in tokens]
    if texts[0] == "*":
        return texts[-1] != "*"
    if texts[1:] == ["*"]:
        return True
    if said.all("unknown", "earlier", "long-ago") or texts[-1] == "?":
        return False
    if verbs := said.all(*VERBS):
        # "It was an offer, not a trade."
        between = texts[tokens.index(verbs[0]) : tokens.index(verbs[-1])]
        return "not" in between and said.facts() == {"verb"} and not said.has("price")
    return "not" in texts[1:] or (_refers(tokens) and not said.has("price"))


def _refers(tokens: list[Token]) -> bool:
    texts = [token.text for token in tokens[:2]]
    return texts[0] in ("that's", "it's") or texts in (["that", "was"], ["it", "was"])


def _contradict(talk: Talk, made: Proposal, said: Clause, doubtful: bool = False) -> None:
    """Blank a field that is given again, differently: as a statement, or among `doubtful` words."""
    restated = replace(made, doubts=[])
    # A figure on a line of its own, straight after a deal.
    alone = talk.since == 1 and made.kind == "deal" and len(said.tokens) <= 2
    alone = alone and not said.facts() - {"size"} and not said.all("change")
    again = restatements.restated(said.tokens, made) if talk.since <= 2 else []
    for at, token in enumerate(said.tokens):
        before = [each.text for each in said.tokens[max(at - 3, 0) : at]]
        fact = "price" if token.kind == "change" else token.kind
        is_stated = (before[-1:] and before[-1] in ("that's", "it's", "thats", "its")) or (
            _RESTATING.intersection(before) and {"was", "is"}.intersection(before)
        )
        if fact not in _FIELDS or not (
            doubtful or is_stated or token in again or (alone and fact in ("size", "price"))
        ):
            continue
        if fact == "price":
            restated.price = made.price if token.value.value == restated.price else None
        elif fact == "size":
            restated.volume = volume_in(token.value, made.market, talk.names)
        elif fact == "period":
            restated.delivery = token.value if token.value == made.delivery else None
        elif any(is_place(t) or is_grade(t) or t in MUST_BE_SAID for t in token.value):
            entry = next((e for e in talk.names.entries if e.market == made.market), None)
            if entry and not {*token.value} - HINTS <= entry.terms:
                restated.market = None
    for name in _FIELDS.values():
        if getattr(made, name) not in (None, getattr(restated, name)):
            accounting.blank(made, name)
            talk.add_words(made)
