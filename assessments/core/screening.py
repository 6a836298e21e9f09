"""Which inputs count: the tests that compare one input with the others."""

from collections.abc import Hashable, Iterable
from operator import attrgetter
from statistics import median

from assessments.core import first_edition
from assessments.core.answers import answers_of
from assessments.core.arithmetic import FIRST_EDITION
from assessments.core.eligibility import Levels, Line, examine
from assessments.core.inputs import DEAL, QUOTE, SURVEY, Case
from assessments.core.money import grouped, percent, working
from assessments.core.rules import Rules
from assessments.core.trades import screen_trades


def screen(case: Case, rules: Rules, levels: Levels | None = None) -> list[Line]:
    """Every input in time order, each with the first reason, if any, for leaving it out."""
    ordered = sorted(case.inputs, key=attrgetter("occurred_at", "sequence", "id"))
    lines = [examine(item, case, rules, levels) for item in ordered]
    if rules.edition == FIRST_EDITION:
        first_edition.screen_deals(of_kind(lines, DEAL), case, rules)
    elif deals := of_kind(lines, DEAL):
        screen_trades(deals, case, rules, levels)
    _keep_latest(of_kind(lines, QUOTE))
    answers = of_kind(lines, SURVEY)
    _keep_latest(answers)
    for line in answers:
        if line.input.opt_out:
            line.leave_out("opt-out", "The company gave no figure")
    if rules.method not in ("broker", "trimmed"):
        _drop_off_consensus(answers, rules)
    for line in lines:
        if line.excluded:
            line.leave_out("excluded", "An editor's decision")
    return lines


def of_kind(lines: Iterable[Line], kind: str) -> list[Line]:
    return [line for line in lines if line.input.kind == kind]


def counted(lines: Iterable[Line], kind: str) -> list[Line]:
    return [line for line in lines if line.input.kind == kind and not line.reason]


def _keep_latest(lines: list[Line]) -> None:
    latest: dict[Hashable, str] = {}
    for line in reversed(lines):
        item = line.input
        key = (item.source.id, item.side, item.delivery) if item.kind == QUOTE else item.source.id
        if key in latest:
            line.leave_out("superseded", f"By {latest[key]}")
        elif not (line.reason or item.excluded):
            latest[key] = item.reference


def _drop_off_consensus(lines: list[Line], rules: Rules) -> None:
    standing = answers_of([line for line in lines if line.counts and not line.excluded], rules)
    if not standing or len(standing) < rules.consensus_quorum:
        return
    middle = median(answer.price for answer in standing)
    for answer in standing:
        if abs(answer.price - middle) > abs(middle) * percent(rules.consensus_band):
            answer.leave_out(
                "off-consensus",
                f"Over {grouped(rules.consensus_band)}% from the median of {working(middle)}",
            )
