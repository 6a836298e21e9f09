"""A survey has one answer from each group, however many of its companies reply."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction

from assessments.core.arithmetic import FIRST_EDITION
from assessments.core.eligibility import Line
from assessments.core.money import mean
from assessments.core.rules import Rules


@dataclass(slots=True)
class Answer:
    """A group's companies at their own mean, under the type of the latest."""

    lines: list[Line]

    @property
    def price(self) -> Fraction:
        return self.lines[0].price if len(self.lines) == 1 else mean(x.price for x in self.lines)

    @property
    def buy(self) -> Fraction:
        return mean(x.price if x.input.buy is None else x.input.buy for x in self.lines)

    @property
    def sell(self) -> Fraction:
        return mean(x.price if x.input.sell is None else x.input.sell for x in self.lines)

    @property
    def type(self) -> str:
        # By name within one moment, so that the order of recording decides nothing.
        latest = max(self.lines, key=lambda x: (x.input.occurred_at, x.input.source.name))
        return latest.input.source.type

    def parts(self, weight: Fraction) -> list[tuple[Line, Fraction]]:
        if len(self.lines) == 1:
            return [(self.lines[0], weight)]
        return [(line, weight / len(self.lines)) for line in self.lines]

    def leave_out(self, reason: str, detail: str) -> None:
        for line in self.lines:
            line.leave_out(reason, detail)


def answers_of(lines: list[Line], rules: Rules) -> list[Answer]:
    groups: dict[Hashable, list[Line]] = {}
    by_company = rules.edition == FIRST_EDITION
    for line in lines:
        source = line.input.source
        groups.setdefault(source.id if by_company else source.group_key, []).append(line)
    return list(map(Answer, groups.values()))
