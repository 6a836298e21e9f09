"""Compute the day's drafts, and keep each assessment's state true to its inputs."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter

import msgspec
from django.db import transaction
from django.db.models import Q
from msgspec.structs import replace

from assessments.access.actors import SCHEDULE
from assessments.access.models import Event
from assessments.catalogue.markets import Market
from assessments.core import evidence as frozen
from assessments.core import safeguards
from assessments.core.book import Book
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal, Stale
from assessments.core.evidence import Evidence
from assessments.core.explanation import Judgement
from assessments.core.inputs import Case
from assessments.core.methods import assess
from assessments.core.outcome import JUDGEMENT, Figure, Outcome
from assessments.core.reading import Reader
from assessments.core.rolls import Contract
from assessments.core.rules import Recipe
from assessments.desk import provisional, stretches
from assessments.desk.freezing import UNRULED
from assessments.desk.models import OPEN_STATES, Assessment
from assessments.desk.sheets import Due
from assessments.desk.stamps import current_stamps as current_stamps
from assessments.desk.stamps import subject_of as subject_of
from assessments.desk.stretches import Stretch
from assessments.desk.stretches import save as save
from assessments.ledger import prices
from assessments.ledger.models import Price
from assessments.ledger.shelf import LedgerShelf

State = Assessment.State
_rulings, _NONE = attrgetter(*UNRULED), tuple(UNRULED.values())


@dataclass
class Draft:
    """An assessment with its evidence: freshly computed, or frozen if it is published."""

    market: Market
    contract: Contract
    row: Assessment
    evidence: Evidence
    price: Price | None = None
    # What an editor must review before signing, whether or not they have.
    reviews: list[safeguards.Review] = field(default_factory=list)
    # The series whose unpublished prices it is drafted on. It is not released before they are.
    rests_on: list[Market] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.market} {self.contract.period}".strip()

    @property
    def subject(self) -> str:
        return subject_of(self.market, self.row.date, self.contract.period)

    @property
    def recipe(self) -> Recipe:
        return self.market.recipe(self.market.version(self.row.date))

    @property
    def outcome(self) -> Outcome:
        return self.evidence.outcome

    @property
    def figures(self) -> list[Figure]:
        return self.evidence.figures(*self.contract)

    @property
    def is_open(self) -> bool:
        return self.row.state in OPEN_STATES

    @property
    def needs_signing(self) -> bool:
        """A curve that uses nothing of its own follows from signed prices, as derived."""
        return self.market.kind != "curve" or uses_own_inputs(self.outcome)

    @property
    def owed(self) -> list[safeguards.Review]:
        return self.reviews if self.row.review_due and self.is_open else []

    @property
    def reviewable(self) -> str:
        """What a review is of. A ruling that leaves the price alone does not undo one."""
        return _hash(self.row.content, self.figures, [each.name for each in self.reviews])

    @property
    def token(self) -> str:
        """What a page saw. A form sends it back, so that acting on an old page is noticed."""
        return f"{self.row.state}.{self.row.fingerprint[:20]}"

    def require(self, token: str | None) -> None:
        if not self.is_open:
            raise Stale(
                f"{self} is {self.row.get_state_display().lower()}, so it cannot change here."
            )
        if token is not None and token != self.token:
            last = Event.objects.filter(subject=self.subject, user__isnull=False).first()
            hint = f" The last step was {last.user}'s: {last.action}." if last else ""
            raise Stale(
                f"{self} changed after you opened it, so nothing was done.{hint} Look again."
            )


def uses_own_inputs(outcome: Outcome) -> bool:
    return bool(outcome.open_flags) or any(
        f.method in ("quoted", "traded") for f in outcome.figures
    )


def refresh(
    day: date, markets: Sequence[Market], now: datetime, *, keep: bool = True
) -> list[Draft]:
    """Recompute, and void what no longer holds. The day stays locked until the transaction ends.

    Without `keep`, an assessment that has no row yet is computed but not stored.
    """
    return refresh_days({day: markets}, now, keep=keep)[day]


@transaction.atomic
def refresh_days(due: Due, now: datetime, *, keep: bool = True) -> dict[date, list[Draft]]:
    with stretches.opened(due, keep=keep) as stretch:
        return {day: recompute(stretch, day, now) for day in sorted(due)}


def recompute(stretch: Stretch, day: date, now: datetime) -> list[Draft]:
    """A stretch's days are taken oldest first, since each is held against those before."""
    if not (markets := stretch.due[day]):
        return []
    rows, declared = stretch.rows[day], {m.id for m in markets if (day, m) in stretch.declared}
    out = [market for market in markets if (day, market) in stretch.out]
    published = _published(day, out) if out else {}
    book = LedgerShelf(markets[0].catalogue).book()
    stretch.events.extend(_follow_carried(day, markets, list(rows.values()), now))
    drafts: list[Draft] = []
    computed: list[tuple[Draft, Case]] = []
    for market, by_contract in stretch.reading.cases(day, book).items():
        for contract, case in by_contract.items():
            key = (market.id, contract.period)
            if key not in rows:
                rows[key] = Assessment(series_id=market.id, date=day, period=contract.period)
            row = rows[key]
            row.stamp = stretch.stamps.get((day, market), "")
            if price := published.get(key):
                row.state, row.value, row.rung = State.PUBLISHED, price.value, price.method
                drafts.append(Draft(market, contract, row, _frozen(price), price))
                continue
            drafts.append(Draft(market, contract, row, compute(market, case, row, book)))
            computed.append((drafts[-1], case))
    _rest_on_drafts(day, [each for each in computed if each[0].market.id not in declared])
    for draft, case in computed:
        draft.reviews = safeguards.reviews(draft.evidence, draft.recipe, book)
        if setback := _update(draft, case):
            stretch.events.append(SCHEDULE.event("voided", draft.subject, now, setback))
        if draft.market.id in declared:
            draft.row.state = State.NOT_ASSESSED
    return drafts


def one(market: Market, day: date, period: str, now: datetime, *, keep: bool = True) -> Draft:
    market.require_due(day)
    if not market.takes_inputs:
        raise Refusal(f"{market} is {market.kind}, so it has no worksheet.")
    for draft in refresh(day, [market], now, keep=keep):
        if draft.contract.period == period:
            return draft
    raise Refusal(f"{market} does not price {period or 'spot'} on {day}.")


def compute(market: Market, case: Case, row: Assessment, book: Book) -> Evidence:
    if row.choices:
        case = replace(case, choices={key: Decimal(value) for key, value in row.choices.items()})
    reader = Reader(case.day, book)
    outcome = assess(case, market.recipe(market.version(case.day)), reader)
    judgement = msgspec.convert(row.judgement, Judgement) if row.judgement else None
    return Evidence(outcome=outcome, case=case, judgement=judgement, reads=reader.reads)


def standing_prices(day: date, markets: Sequence[Market]) -> dict[tuple[int, str], Decimal | None]:
    """What the day's changes are against, by market id and period."""
    found = prices.latest(markets, day - DAY).items()
    return {
        (pk, x.row.period): x.standing and x.standing.value for pk, strip in found for x in strip
    }


def last_prices(day: date, markets: Sequence[Market]) -> dict[tuple[int, str], prices.Row]:
    """Each market's last published prices before the day, by market id and period."""
    found = prices.latest(markets, day - DAY)
    return {(pk, each.row.period): each.row for pk, strip in found.items() for each in strip}


def carrying(judgement: Judgement, old: prices.Row | None) -> Judgement | None:
    """The judgement with that price as its figures, or none if there is no price to carry."""
    if old is None or old.value is None:
        return None
    return replace(judgement, value=old.value, low=old.low, high=old.high, carried_from=old.date)


def _rest_on_drafts(day: date, computed: list[tuple[Draft, Case]]) -> None:
    """Those that have no price from the ledger alone are tried on the day's other drafts."""
    waiting = [
        (draft, case)
        for draft, case in computed
        if provisional.reads_prices(draft.market, day)
        and not (draft.figures or draft.contract.period)
        and (case.inputs or draft.market.kind != "curve")
    ]
    if waiting:
        asked = {draft.market: (case, draft.row) for draft, case in waiting}
        found = provisional.on_drafts(day, asked, compute)
        for draft, _ in waiting:
            draft.evidence, draft.rests_on = found.get(draft.market, (draft.evidence, []))


def _follow_carried(
    day: date, markets: Sequence[Market], rows: list[Assessment], now: datetime
) -> list[Event]:
    """Until it is published, "unchanged" means the last price as that now stands."""
    by_id = {market.id: market for market in markets}
    rows = [r for r in rows if r.state in OPEN_STATES and (r.judgement or {}).get("carried_from")]
    # Only those that the day still prices, for only they are brought up to date.
    priced = {(m.id, each.period) for m in (markets if rows else ()) for each in m.contracts(day)}
    rows = [row for row in rows if (row.series_id, row.period) in priced]
    last = last_prices(day, list({by_id[row.series_id] for row in rows})) if rows else {}
    events = []
    for row in rows:
        old = msgspec.convert(row.judgement, Judgement)
        new = carrying(old, last.get((row.series_id, row.period)))
        if new != old:
            row.judgement = msgspec.to_builtins(new)
            row.judged_by_id = row.judged_by_id if new else None
            said = f"{new.value}, of {new.carried_from}" if new else "no longer there to carry"
            subject = subject_of(by_id[row.series_id], day, row.period)
            events.append(SCHEDULE.event("carried", subject, now, f"The last price is {said}."))
    return events


def _published(day: date, markets: Sequence[Market]) -> dict[tuple[int, str], Price]:
    found = prices.in_force(markets, day, day)
    curves = {market.id for market in markets if market.kind == "curve"}
    if curves:
        found = found.filter(~Q(series_id__in=curves) | Q(position="month-1"))
    return {
        (price.series_id, "" if price.series_id in curves else price.period): price
        for price in found.select_related("trace")
    }


def _frozen(price: Price) -> Evidence:
    if price.trace is None:
        return Evidence(
            outcome=Outcome(rung=price.method, value=price.value, low=price.low, high=price.high)
        )
    return frozen.decode(price.trace.evidence)


def _update(draft: Draft, case: Case) -> str:
    """Bring the row in line with the evidence. Returns why it was set back, if it was."""
    row, evidence, outcome = draft.row, draft.evidence, draft.outcome
    inputs = unruled = _encoded(case.inputs)
    if set(map(_rulings, case.inputs)) - {_NONE}:
        unruled = _encoded([replace(item, **UNRULED) for item in case.inputs])
    content = _hash(draft.recipe, case.hours, case.window, unruled, evidence.judgement, row.choices)
    reviews = [each.name for each in draft.reviews]
    fingerprint = _hash(content, inputs, outcome.flags, outcome.value, draft.figures, reviews)
    read = {(p.code, p.period, p.value) for p in evidence.reads.every_point() if p.date == row.date}
    if read and not evidence.judgement:
        fingerprint = _hash(fingerprint, sorted(read))
    setback = ""
    if row.state in (State.SUBMITTED, State.SIGNED) and fingerprint != row.fingerprint:
        void = f", so {row.signed_by}'s signature is void" if row.state == State.SIGNED else ""
        if content != row.content:
            # Back to a reporter: otherwise one editor could change an input and sign it alone.
            setback = f"Its inputs or judgement changed after it was submitted{void}."
            row.state, row.submitted_by = State.DRAFT, None
        elif void:
            setback = (
                f"A ruling, a flag, or a price that it is made from or held against changed{void}."
            )
            row.state = State.SUBMITTED
        row.signed_by, row.setback = None, setback or row.setback
    row.content, row.fingerprint = content, fingerprint
    row.value = draft.figures[0].value if draft.figures else None
    row.rung = JUDGEMENT if evidence.judgement else outcome.rung
    row.cause = "" if draft.figures else outcome.cause
    row.input_count, row.open_flags = len(case.inputs), len(outcome.open_flags)
    row.review_due = bool(reviews) and row.reviewed != draft.reviewable
    row.reviews = reviews if row.review_due else []
    row.missing_types = outcome.missing_types
    return setback


def _encoded(part: object) -> msgspec.Raw:
    return msgspec.Raw(msgspec.json.encode(part, order="sorted"))


def _hash(*parts: object) -> str:
    return hashlib.sha256(_encoded(parts)).hexdigest()
