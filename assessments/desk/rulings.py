"""An editor's decisions on inputs, and on which reports are of one trade."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Max
from msgspec.structs import replace

from assessments.access.actors import Actor, required
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import catalogue
from assessments.catalogue.rights import Remit
from assessments.core import inputs as core
from assessments.core.errors import Refusal, Stale
from assessments.core.inputs import DEAL, Case
from assessments.core.methods import assess
from assessments.core.reading import Reader
from assessments.desk import drafts
from assessments.desk.drafts import Draft
from assessments.desk.freezing import as_inputs
from assessments.desk.models import Ruling
from assessments.desk.scorecards import scorecards
from assessments.desk.signoff import require_second_person
from assessments.intake.models import Input

Decision = Ruling.Decision
SECONDARY_TESTS = {
    "links": "Links to other trades",
    "disagreement": "The nature of the disagreement",
    "wash": "A possible wash trade",
    "non-market": "Distress, credit, scheduling or demurrage",
    "explanation": "The explanation given",
    "timing": "How near the close it arrived",
    "record": "The source's record",
}


def draft_holding(item: Input, now: datetime) -> tuple[Draft, Case]:
    market = catalogue().by_id[item.market_id]
    day = market.worksheet_day(item.occurred_at)
    if day is None:
        raise Refusal(f"{item} is on no worksheet: {market} has no methodology for that day.")
    for draft in drafts.refresh(day, [market], now):
        case = draft.evidence.case
        if case and any(each.id == item.pk for each in case.inputs):
            return draft, case
    raise Stale(f"{item} has been amended or withdrawn, or came after its day was published.")


@transaction.atomic
def rule(
    *,
    actor: Actor,
    item: Input,
    accept: bool,
    note: str,
    now: datetime,
    weighed: Sequence[str] = (),
    token: str | None = None,
) -> Ruling:
    """On a deal, it is a ruling on the trade, whichever of its reports is named."""
    bench = Bench(actor, item, note, now, weighed)
    trade = bench.trade_of(item.pk)
    flags = [flag for flag in bench.draft.outcome.flags if flag.id == trade[0].id]
    settled = not any(flag.open for flag in flags)
    is_out = bench.report.set_aside or any(report.excluded for report in trade)
    last = Ruling.objects.filter(sequence=item.sequence, decision="").last()
    if token is None and last and last.accepted == accept != is_out and settled:
        return last
    bench.require(token)
    if not accept:
        if bench.report.set_aside:
            raise Refusal(f"{item} is set aside. To exclude its trade, name a report that stands.")
        return bench.record("excluded", trade, accepted=False, flags=[each.flag for each in flags])
    if settled and not is_out:
        hint = ""
        if others := [each.reference for each in trade if each.id != item.pk]:
            hint = f" It is one trade with {others[0]}. If they are two, part them."
        raise Refusal(f"{item} has no open flag to accept.{hint}")
    reinstated = [report for report in trade if report.excluded or report is trade[0]]
    covered = _flags_once_accepted(bench.draft, bench.case, item.pk, reinstated)
    return bench.record("accepted", reinstated, accepted=True, flags=covered)


@transaction.atomic
def join(
    *, actor: Actor, item: Input, other: Input, note: str, now: datetime, token: str | None = None
) -> Ruling:
    """Rule `item` to be another report of `other`'s trade, whose price, size and delivery stand.

    What it adds, such as a sulphur figure, is still tested. If the two are one trade already,
    it is set aside, and then none of it is.
    """
    bench = Bench(actor, item, note, now)
    target = bench.other_deal(other)
    last = Ruling.objects.filter(sequence=item.sequence).exclude(decision="").last()
    if last and bench.report.same_as == other.sequence:
        return last
    bench.require(token)
    if target.set_aside or target.received_at > bench.case.hours.close:
        raise Refusal(f"{other} is set aside or came after the close. Name a report that stands.")
    if bench.report.set_aside or target in bench.trade_of(item.pk):
        return bench.put_aside(other)
    if target.same_as == item.sequence:
        raise Refusal(f"{other} is ruled to be a report of {item}. Part them first.")
    verb = f"joined to {other}"
    return bench.record(verb, [], accepted=True, decision=Decision.JOIN, other=other.sequence)


@transaction.atomic
def part(
    *, actor: Actor, item: Input, other: Input, note: str, now: datetime, token: str | None = None
) -> Ruling:
    """Rule two reports to be of two trades."""
    bench = Bench(actor, item, note, now)
    target = bench.other_deal(other)
    bench.require(token)
    trade = bench.trade_of(item.pk)
    decided: dict[str, Any] = {"accepted": True, "decision": Decision.PART}
    for report in (*trade, target):
        if report.same_as and report.id != item.pk and (target in trade or report is target):
            bench.write(report, **decided, other=item.sequence)
    return bench.record(f"parted from {other}", [], **decided, other=other.sequence)


@transaction.atomic
def set_aside(
    *, actor: Actor, item: Input, note: str, now: datetime, token: str | None = None
) -> Ruling:
    """Ignore one wrong report, and leave its trade to the others."""
    bench = Bench(actor, item, note, now)
    bench.require(token)
    if item.kind != DEAL:
        raise Refusal(f"{item} is not a report of a deal. Exclude it instead.")
    return bench.put_aside(None)


class Bench:
    """What every ruling shares: the worksheet, the second person, and the record."""

    def __init__(
        self, actor: Actor, item: Input, note: str, now: datetime, weighed: Sequence[str] = ()
    ) -> None:
        self.actor, self.item, self.note, self.now, self.weighed = actor, item, note, now, weighed
        self.editor = actor.person(EDITORS, "rule on an input")
        self.draft, self.case = draft_holding(item, now)
        Remit(actor).require(self.draft.market)
        self.report = next(each for each in self.case.inputs if each.id == item.pk)

    def require(self, token: str | None) -> None:
        self.draft.require(token)
        require_second_person(self.draft, self.editor, "rule on")
        self.note = required(self.note, "the reason for the ruling")

    def trade_of(self, input_id: int) -> list[core.Input]:
        return reports_of(self.draft, input_id)

    def other_deal(self, other: Input) -> core.Input:
        if self.item.kind != DEAL or other.kind != DEAL or other.sequence == self.item.sequence:
            raise Refusal("Name two reports of deals.")
        market, behind = self.draft.market, self.case.background.earlier_deals
        is_here = other.market_id == market.id and (
            market.worksheet_day(other.occurred_at) == self.case.day
            or any(each.id == other.pk for each in behind)
        )
        if not is_here:
            raise Refusal(f"{other} is not on the worksheet of {market} for {self.case.day}.")
        return as_inputs([other])[0]

    def put_aside(self, other: Input | None) -> Ruling:
        if self.report.excluded:
            raise Refusal(f"{self.item} is excluded with its trade. Accept it first.")
        sequence = other.sequence if other else None
        return self.record("set aside", [], accepted=True, decision=Decision.ASIDE, other=sequence)

    def record(self, verb: str, also: list[core.Input], **decided: Any) -> Ruling:
        """`also` get the same ruling, so that it stands whichever report is later withdrawn."""
        for report in also:
            if report.id != self.item.pk:
                self.write(report, **decided)
        ruling = self.write(self.report, **decided)
        action = verb.partition(" to ")[0].partition(" from ")[0]
        said = f"{self.item}" if action == verb else f"{self.item} {verb}"
        self.actor.record(action, self.draft.subject, self.now, f"{said}: {ruling.note}")
        drafts.refresh(self.case.day, [self.draft.market], self.now)
        return ruling

    def write(self, report: core.Input, **decided: Any) -> Ruling:
        early = self.case.hours.close - report.received_at
        return Ruling.objects.create(
            input_id=report.id,
            sequence=report.sequence,
            note=self.note,
            weighed=[test for test in SECONDARY_TESTS if test in self.weighed],
            record={
                "source": str(scorecards([report.source.id], self.now)[report.source.id]),
                "minutes_before_close": round(early.total_seconds() / 60),
                "through": Input.objects.aggregate(newest=Max("id"))["newest"],
            },
            editor=self.editor,
            ruled_at=self.now,
            **decided,
        )


def reports_of(draft: Draft, input_id: int) -> list[core.Input]:
    """Those of the input's trade on this worksheet, the one that stands for it first.

    A quote, an answer, or a report that is set aside is alone.
    """
    items = {item.id: item for item in draft.evidence.case.inputs} if draft.evidence.case else {}
    standing = {
        each.id: each.id if items[each.id].set_aside else each.under or each.id
        for each in draft.outcome.verdicts
    }
    first = standing[input_id]
    found = [items[pk] for pk, under in standing.items() if under == first]
    return sorted(found, key=lambda report: report.id != first)


def _flags_once_accepted(
    draft: Draft, case: Case, input_id: int, reinstated: list[core.Input]
) -> list[str]:
    """Its flags now, and those that it meets only by being let in. Later evidence flags it anew."""
    ours = {input_id, *(report.id for report in reinstated)}
    covered: set[str] = set()
    while True:
        let_in = {
            "excluded": False,
            "excluded_as_repeat": False,
            "set_aside": False,
            "ruled_through": None,
        }
        inputs = tuple(
            replace(each, **let_in, accepted=tuple(covered)) if each.id in ours else each
            for each in case.inputs
        )
        reader = Reader(case.day, None, draft.evidence.reads)
        outcome = assess(replace(case, inputs=inputs), draft.recipe, reader)
        first = next(each.under or each.id for each in outcome.verdicts if each.id == input_id)
        raised = {flag.flag for flag in outcome.flags if flag.id == first}
        if raised <= covered:
            return sorted(covered)
        covered |= raised
