"""Prices that come late: for a day that was not assessed, or after others went out without them."""

from datetime import date, datetime

from django.db.models import Q

from assessments.access.actors import Actor
from assessments.catalogue.kinship import kinship
from assessments.catalogue.markets import Market
from assessments.core import safeguards
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.core.evidence import Evidence
from assessments.core.outcome import Outcome
from assessments.core.schedule import span_of
from assessments.desk import cases, drafts
from assessments.desk.entries import trace_of
from assessments.desk.models import Assessment
from assessments.governance import coherence
from assessments.governance.cascade import REACH, Cascade
from assessments.governance.models import Correction
from assessments.governance.redoing import Change, unpriced
from assessments.ledger.models import UNADOPTED, NotAssessed, Price, Trace
from assessments.ledger.releases import Entry, use_key


def gap(market: Market, day: date, period: str) -> Price:
    """What stands for a price that was declared not assessed. Anything else is refused."""
    if not NotAssessed.objects.filter(series_id=market.id, date=day).exists():
        raise Refusal(f"{market} has no published price for {f'{day} {period}'.strip()}.")
    contracts = dict(market.contracts(day))
    if "" in contracts:
        period = period if market.kind == "derived" else ""
    elif period not in contracts and (period or market.kind == "assessed"):
        raise Refusal(f"{market} is priced by contract. Name one of {', '.join(contracts)}.")
    return unpriced(market, day, period, contracts.get(period, ""))


def first_changes(correction: Correction, cascade: Cascade, current: list[Price]) -> list[Change]:
    wanted = correction.target
    market, day = cascade.known.by_id[wanted.series_id], wanted.date
    taken = {row.period for row in current}
    if wanted.period in taken or (taken and not market.strip(day)):
        raise Refusal(f"{wanted} has been priced since this was proposed. Decline this.")
    old = gap(market, day, wanted.period)
    if correction.way == Correction.Way.VALUE:
        return [_given(correction, market, old, cascade)]
    if correction.way != Correction.Way.RECOMPUTE:
        raise Refusal(f"{wanted} was not assessed. Give its value, or compute it.")
    if market.takes_inputs:
        record = _from_worksheet(market, old, cascade)
        weigh(market, record, None, cascade)
    else:
        record, _ = cascade.make(market, day, cascade.as_it_stands())
    if not (entries := cascade.entries(market, day, record, [old])):
        raise Refusal(f"That gives no price: {record.outcome.cause}. Give the value.")
    return cascade.differences([], entries, taken) + adoptions([record], cascade)


def weigh(market: Market, record: Evidence, before: Outcome | None, cascade: Cascade) -> None:
    """A published day takes no ruling, so whoever approves is shown what an editor would have been.

    Reports that may be one trade cannot be settled so, since leaving them out would be a guess.
    """
    if record.case is None or not market.takes_inputs:
        return
    known = {(flag.reference, flag.flag) for flag in before.open_flags} if before else set()
    flags = [x for x in record.outcome.open_flags if (x.reference, x.flag) not in known]
    if unsettled := [flag for flag in flags if flag.flag in ("duplicate", "mismatch")]:
        named = ", ".join(f"{flag.reference} ({flag.flag})" for flag in unsettled)
        raise Refusal(
            f"That leaves it unsettled which reports are one trade: {named}. "
            "Mend the wrong input or leave it out, or give the value."
        )
    recipe = market.recipe(market.version(record.case.day))
    reviews = safeguards.reviews(record, recipe, cascade.as_it_stands())
    cascade.cautions += [
        f"{flag.reference} is flagged {flag.flag}: {flag.detail}" for flag in flags
    ]
    cascade.cautions += [f"It owes a {x.name} review: {x.detail.rstrip('.')}" for x in reviews]


def followed(price: Price, cascade: Cascade) -> list[Change]:
    """Each price that would differ for having this one, which came or changed after it was made."""
    known = cascade.known
    market = known.by_id[price.series_id]
    linked = Trace.objects.filter(uses__contains=[use_key(market.code, price.date)])
    days = list(linked.values_list("date", flat=True).distinct())
    among = {known[code].id for code in kinship(known).readers[market.code]}
    among.update(linked.values_list("version__series", flat=True).distinct())
    first, last = price.date - DAY * 31, max([price.date + REACH, *days])
    found = [
        each
        for each in coherence.differences(first, last, among, cascade)
        if price in each.causes()
    ]
    if not found:
        raise Refusal(
            f"That would change no price: none would differ for having {price} as it stands."
        )
    changes = [
        change
        for each in found
        for change in each.changes
        if change.moves or each.market.kind == "curve"
    ]
    return changes + adoptions([each.record for each in found], cascade)


def adoptions(records: list[Evidence], cascade: Cascade) -> list[Change]:
    """A revised outside value that these now read is adopted, and so reaches all of its prices."""
    known = cascade.known
    keys = {
        (known[point.code].id, point.date, point.period, point.revision)
        for record in records
        for point in record.reads.every_point()
        if point.revision and point.method == "imported"
    }
    if not keys:
        return []
    either = (
        Q(series=pk, date=day, period=period, revision=number) for pk, day, period, number in keys
    )
    waiting = Price.objects.filter(Q(*either, _connector=Q.OR), explanation__has_key=UNADOPTED)
    said = {"text": "Adopted by a correction, so our own prices now follow it."}
    return [
        Change(
            row,
            Entry(
                *(known.by_id[row.series_id], row.date, row.value, row.method, row.period),
                *(row.position, row.low, row.high, row.revision + 1, said),
            ),
        )
        for row in waiting.order_by("id")
    ]


def lift_declarations(actor: Actor, changes: list[Change], now: datetime) -> None:
    """After their release: a day that now has all of its prices is no longer one not assessed."""
    for market, day in {(each.new.market, each.new.date) for each in changes if not each.old.pk}:
        priced = Price.objects.filter(series_id=market.id, date=day).values_list(
            "period", flat=True
        )
        if {contract.period for contract in market.contracts(day)} <= {"", *priced}:
            declared = NotAssessed.objects.filter(series_id=market.id, date=day)
            declared.update(lifted_by=actor.user, lifted_at=now)


def _given(correction: Correction, market: Market, old: Price, cascade: Cascade) -> Change:
    if market.kind == "curve" or (market.strip(old.date) and not old.period):
        raise Refusal(f"{market} has many prices a day, so it is computed and not given a value.")
    if market.parent and not old.period:
        old.period = _period_of_average(market, old.date, cascade)
    record = Evidence(outcome=Outcome(rung=old.method), given={old.period: correction.value})
    entry = Entry(market, old.date, correction.value, old.method, old.period, old.position)
    entry.low, entry.high, entry.explanation = (
        correction.low,
        correction.high,
        {"text": correction.account},
    )
    entry.trace = trace_of(market, market.version(old.date), old.date, record)
    return Change(old, entry)


def _period_of_average(market: Market, day: date, cascade: Cascade) -> str:
    version = market.version(day)
    if version.method == "settlement":
        ref = market.recipe(version).inputs["of"]
        trading = cascade.as_it_stands().fact(f"trading-month:{ref.code}", day)
        return str(trading["contracts"].get(ref.position or "month-1", ""))
    return "" if version.frequency == "weekly" else span_of(day, version.frequency).label


def _from_worksheet(market: Market, old: Price, cascade: Cascade) -> Evidence:
    """Only what was known at the close counts, as on any day."""
    book = cascade.as_it_stands()
    by_contract = cases.load(old.date, [market], book)[market]
    case = next(each for contract, each in by_contract.items() if contract.period == old.period)
    key = {"series_id": market.id, "date": old.date, "period": old.period}
    record = drafts.compute(
        market, case, Assessment.objects.filter(**key).first() or Assessment(), book
    )
    if flagged := record.outcome.open_flags:
        named = ", ".join(f"{flag.reference} ({flag.flag})" for flag in flagged)
        raise Refusal(f"Its worksheet has open flags: {named}. Give the value.")
    return record
