"""What an editor weighs before signing each price, and whether it is clean."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise
from statistics import median

from assessments.catalogue.markets import Market
from assessments.core.explanation import BASES
from assessments.core.outcome import Figure
from assessments.core.safeguards import without_each_group
from assessments.desk import drafts
from assessments.desk.drafts import Draft, State
from assessments.desk.models import Assessment
from assessments.desk.usage import unused
from assessments.intake.models import Input
from assessments.ledger.recent import recent_prices
from assessments.ledger.shelf import LedgerShelf
from assessments.ledger.standing import last_standing

RECENT = 20
# A move stands out at this many times the usual one, but never under the least.
TIMES_USUAL, LEAST_MOVE_PERCENT = 3, Decimal(1)
# The test for a market with too few moves to have a usual one.
FEW_MOVES, LARGE_MOVE_PERCENT = 5, Decimal(3)
FEW_NEIGHBOURS = 3


@dataclass
class Scrutiny:
    """Moves are percentages."""

    draft: Draft
    figure: Figure
    recent: list[Decimal]
    # Each input's price, and whether the rung uses it.
    spread: list[tuple[Decimal, bool]] = field(default_factory=list)
    sources: int = 0
    # The group whose inputs move the price most, and by how much.
    pull: tuple[str, Decimal] | None = None
    neighbours: Decimal | None = None
    blockers: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)

    @property
    def change(self) -> Decimal | None:
        return self.figure.value - self.recent[-1] if self.recent else None

    @property
    def move(self) -> Decimal | None:
        return _move(self.recent[-1], self.figure.value) if self.recent else None

    @property
    def usual(self) -> Decimal | None:
        moves = [abs(move) for pair in pairwise(self.recent) if (move := _move(*pair)) is not None]
        return median(moves) if len(moves) >= FEW_MOVES else None


def _move(before: Decimal, after: Decimal) -> Decimal | None:
    return 100 * (after - before) / abs(before) if before else None


def submitted(
    day: date, markets: Sequence[Market], editor_id: int, now: datetime
) -> list[Scrutiny]:
    """Every price of these markets that waits for a signature."""
    waiting = [
        draft
        for draft in drafts.refresh(day, markets, now)
        if draft.row.state == State.SUBMITTED and draft.figures
    ]
    if not waiting:
        return []
    shown = [(draft, _figure(draft)) for draft in waiting]
    recent = recent_prices({(draft.market.id, each.period) for draft, each in shown}, day, RECENT)
    found = [Scrutiny(draft, each, recent[draft.market.id, each.period]) for draft, each in shown]
    ids = [each.id for draft in waiting for each in draft.outcome.verdicts]
    recorded = dict(Input.objects.filter(pk__in=ids).values_list("pk", "recorded_at"))
    rows = list(Assessment.objects.filter(date=day).defer("judgement", "choices"))
    moves, book = _moves(day, markets[0], rows), LedgerShelf(markets[0].catalogue).book()
    unsettled = {row.series_id for row in rows if row.state == State.DRAFT or row.open_flags}
    for each in found:
        draft = each.draft
        others = [
            move for m, move in moves[_kin(draft.market, day)].items() if m is not draft.market
        ]
        each.neighbours = median(others) if len(others) >= FEW_NEIGHBOURS else None
        _weigh_inputs(each)
        if draft.market.kind != "curve" and (value := draft.outcome.value) is not None:
            without = without_each_group(draft.evidence, draft.recipe, book).items()
            pulls = [(name, value - price) for name, price in without if price is not None]
            each.pull = max(pulls, key=lambda pull: abs(pull[1]), default=None)
        each.blockers = _blockers(draft, editor_id)
        each.concerns = [
            *_of_the_move(each),
            *_of_the_inputs(each, recorded),
            *_of_judgement(draft),
        ]
        if open_ones := [
            m.name for m in draft.rests_on if m.kind == "assessed" and m.id in unsettled
        ]:
            each.concerns.append(f"Rests on {', '.join(open_ones)}, which may yet change")
    return found


def _figure(draft: Draft) -> Figure:
    """A curve is shown by the first of its own points."""
    own = (each for each in draft.figures if each.method in ("quoted", "traded"))
    return next(own, draft.figures[0])


def _kin(market: Market, day: date) -> tuple[str, str]:
    return market.group.code, market.frequency(day)


def _moves(
    day: date, any_market: Market, rows: list[Assessment]
) -> dict[tuple[str, str], dict[Market, Decimal]]:
    """For markets of one group and frequency, each one's move that day: a strip's is its median."""
    priced = [row for row in rows if row.value is not None and row.state != State.NOT_ASSESSED]
    last, own = last_standing({(r.series_id, r.period) for r in priced}, day), defaultdict(list)
    for row in priced:
        before = last[row.series_id].get(row.period)
        if before and (move := _move(before, row.value)) is not None:
            own[any_market.catalogue.by_id[row.series_id]].append(move)
    found: dict[tuple[str, str], dict[Market, Decimal]] = defaultdict(dict)
    for market, moves in own.items():
        found[_kin(market, day)][market] = median(moves)
    return found


def _weigh_inputs(each: Scrutiny) -> None:
    case, outcome = each.draft.evidence.case, each.draft.outcome
    if case is None:
        return
    items, idle = {item.id: item for item in case.inputs}, unused(case, outcome)
    used = {v.id for v in outcome.verdicts if not v.reason and v.id not in idle}
    reports = [items[v.id] for v in outcome.verdicts if v.id in used or v.under in used]
    each.sources = len({item.source.group_key for item in reports if not item.set_aside})
    for verdict in outcome.verdicts:
        delivery = items[verdict.id].delivery
        elsewhere = (
            each.draft.market.kind == "curve" and delivery and delivery.label != each.figure.period
        )
        if verdict.price is not None and not verdict.under and not elsewhere:
            each.spread.append((verdict.price, verdict.id in used))


def _blockers(draft: Draft, editor_id: int) -> list[str]:
    found = [f"{flag.reference} is flagged {flag.flag}" for flag in draft.outcome.open_flags]
    found += [f"Needs a {each.name} review" for each in draft.owed]
    return found + ["Your own work"] * (
        editor_id in (draft.row.submitted_by_id, draft.row.judged_by_id)
    )


def _of_the_move(each: Scrutiny) -> list[str]:
    move, usual = each.move, each.usual
    if move is None:
        return ["Moves from zero"] * bool(each.change) if each.recent else ["First price"]
    limit = LARGE_MOVE_PERCENT if usual is None else max(TIMES_USUAL * usual, LEAST_MOVE_PERCENT)
    if abs(move) > limit:
        return [
            f"Moves {move:+.1f}%" + ("" if usual is None else f", against a usual {usual:.1f}%")
        ]
    if each.neighbours is not None and abs(move - each.neighbours) > max(limit, LARGE_MOVE_PERCENT):
        return [f"Moves {move:+.1f}%, and its neighbours {each.neighbours:+.1f}%"]
    return []


def _of_the_inputs(each: Scrutiny, recorded: dict[int, datetime]) -> list[str]:
    draft, found = each.draft, list(each.draft.outcome.warnings)
    if each.sources == 1:
        found.append("A single source")
    if case := draft.evidence.case:
        late = [item.reference for item in case.inputs if recorded[item.id] > case.hours.close]
        if late:
            what = late[0] if len(late) == 1 else f"{len(late)} inputs"
            found.append(f"{what} recorded after the close")
    return found + [draft.row.setback] * bool(draft.row.setback)


def _of_judgement(draft: Draft) -> list[str]:
    found, case = [], draft.evidence.case
    if made := draft.evidence.judgement:
        found.append(f"Judgement ({BASES[made.basis].lower()}): {made.rationale}")
    if case and (case.choices or any(item.adjustment for item in case.inputs)):
        found.append("Judgement: an adjusted deal or a chosen value")
    return found
