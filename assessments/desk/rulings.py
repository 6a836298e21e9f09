"""An editor's decision on one input."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from msgspec.structs import replace

from assessments.access.actors import Actor, required
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import catalogue
from assessments.catalogue.rights import Remit
from assessments.core.errors import Refusal, Stale
from assessments.core.inputs import Case
from assessments.core.methods import assess
from assessments.core.reading import Reader
from assessments.desk import drafts
from assessments.desk.drafts import Draft
from assessments.desk.models import Ruling
from assessments.desk.scorecards import scorecards
from assessments.desk.signoff import require_second_person
from assessments.intake.models import Input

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
    editor = actor.person(EDITORS, "rule on an input")
    draft, case = draft_holding(item, now)
    Remit(actor).require(draft.market)
    shown = next(each for each in case.inputs if each.id == item.pk)
    mine = [flag for flag in draft.outcome.flags if flag.id == item.pk]
    last = Ruling.objects.filter(sequence=item.sequence).last()
    settled = not any(flag.open for flag in mine)
    if token is None and last and last.accepted == accept and settled:
        return last
    draft.require(token)
    require_second_person(draft, editor, "rule on")
    if accept and settled and not shown.excluded:
        raise Refusal(f"{item} has no open flag to accept.")
    ruling = Ruling.objects.create(
        input=item,
        sequence=item.sequence,
        accepted=accept,
        flags=_flags_once_accepted(draft, case, item.pk) if accept else [f.flag for f in mine],
        note=required(note, "the reason for the ruling"),
        weighed=[test for test in SECONDARY_TESTS if test in weighed],
        record={
            "source": str(scorecards([item.source_id], now)[item.source_id]),
            "minutes_before_close": round(
                (case.hours.close - item.received_at).total_seconds() / 60
            ),
        },
        editor=editor,
        ruled_at=now,
    )
    actor.record("accepted" if accept else "excluded", draft.subject, now, f"{item}: {ruling.note}")
    drafts.refresh(case.day, [draft.market], now)
    return ruling


def _flags_once_accepted(draft: Draft, case: Case, input_id: int) -> list[str]:
    """Its flags now, and those that it meets only by being let in. Later evidence flags it anew."""
    covered: set[str] = set()
    while True:
        inputs = tuple(
            replace(each, excluded=False, accepted=tuple(covered)) if each.id == input_id else each
            for each in case.inputs
        )
        reader = Reader(case.day, None, draft.evidence.reads)
        outcome = assess(replace(case, inputs=inputs), draft.recipe, reader)
        raised = {flag.flag for flag in outcome.flags if flag.id == input_id}
        if raised <= covered:
            return sorted(covered)
        covered |= raised
