"""A series whose method is a formula that an editor wrote."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any

from assessments.core.book import FARTHEST
from assessments.core.calendars import DAY
from assessments.core.derived.method import ANY_ROLE, Given, Settings, method
from assessments.core.errors import Refusal
from assessments.core.formula import NoValue, Term, parse
from assessments.core.formula.syntax import LONGEST_PERIOD
from assessments.core.means import mean_of
from assessments.core.money import mean
from assessments.core.outcome import Figure
from assessments.core.periods import Period, period_of, spoken
from assessments.core.reading import Held, Missing, Point, Void, Waiting, cite
from assessments.core.rules import Recipe, Ref

MOST_INPUTS = 50
# An outside series that has a value this soon after a period has no more to come for it.
SOON_AFTER = DAY * 31


def _check(recipe: Recipe, units: Mapping[str, str], unit: str) -> None:
    written = parse(recipe.rules.formula)
    written.check(recipe.inputs, dict(recipe.rules.constants))
    if not set(written.names) & set(recipe.inputs):
        raise Refusal("A formula reads at least one input series.")
    if len(recipe.inputs) > MOST_INPUTS:
        raise Refusal(f"A formula has at most {MOST_INPUTS} input series.")


@method("formula", {ANY_ROLE: ""}, check=_check)
def formula(given: Given[Settings]) -> list[Figure]:
    """A formula of other prices, worked exactly and rounded once."""
    code, rules = given.recipe.code, given.recipe.rules
    written = parse(rules.formula)
    roles = [name for name in written.bare_names if name in given.recipe.inputs]
    prices = _Recorded(given, dict(zip(roles, given.legs(*roles), strict=True)))
    try:
        worked = written.work(given.day, dict(rules.constants), prices)
    except NoValue as cause:
        raise Missing(code, f"{code} has no price on {given.day}. {cause}") from None
    figure = given.figure(worked.value, worked.figures)
    if figure.value < 0 and not given.reader.fact(f"may-be-negative:{code}"):
        raise Missing(code, f"{code} comes to {figure.value}, and cannot be negative")
    return [figure]


@contextmanager
def _asking_for(span: Period) -> Iterator[None]:
    """What holds the price back says which days it needs, so that their coming releases it."""
    try:
        yield
    except Held as held:
        held.span = span
        raise


class _Recorded:
    """A formula's prices, each read through the recording reader and cited."""

    def __init__(self, given: Given[Settings], today: dict[str, Point]) -> None:
        self.reader, self.inputs, self.today = given.reader, given.recipe.inputs, today
        # A run of days stays unrounded even when it happens to be a whole week.
        self._runs: set[Period] = set()

    def price(self, name: str) -> Term:
        return Term(self.today[name].value, cite(self.today[name]))

    def previous(self, name: str) -> Term:
        eve = self.reader.day - DAY
        with _asking_for(Period(eve - DAY * FARTHEST, eve)):
            return self._last_by(self.inputs[name], eve)

    def _last_by(self, ref: Ref, eve: date) -> Term:
        position = ref.position or self.reader.fact(f"first-position:{ref.code}")
        strip = self.reader.as_of(ref.code, eve)
        found = [point for point in strip if position in (point.position, point.period)]
        if strip and strip[0].date < eve:
            # This waits for any day since that is due, whose price would be the last instead.
            self.reader.between(ref, Period(strip[0].date + DAY, eve))
        if not found:
            raise Missing(ref.code, f"{ref.code} has no price before {self.reader.day}")
        return Term(found[0].value, cite(found[0]))

    def mean(self, name: str, span: Period) -> Term:
        ref = self.inputs[name]
        is_run = span in self._runs
        self._runs.discard(span)
        own = None if is_run else self._fact("own-average", ref.code, span.label, ref.position)
        if own is None:
            points = self._between(ref, span)
            return Term(mean(point.value for point in points), _listed(points))
        span = period_of(own["period"])
        if own["out"]:
            average = self._between(Ref(own["code"]), span)[-1]
            return Term(average.value, cite(average))
        points, places = self._between(Ref(own["of"]), span), own["places"]
        return Term(mean_of(points, places), f"round({_listed(points)}, {places})")

    def week(self, name: str, day: date) -> Period:
        return period_of(self._fact("week", self.inputs[name].code, day))

    def days(self, name: str, day: date, first: int, last: int) -> Period:
        reach = DAY * LONGEST_PERIOD
        with _asking_for(Period(day - reach, day + reach * (last > 0))):
            span = period_of(self._fact("publication-days", self.inputs[name].code, first, last))
        self._runs.add(span)
        return span

    def _fact(self, family: str, *terms: object) -> Any:
        return self.reader.fact(f"{family}:{' '.join(map(str, terms))}".strip())

    def _between(self, ref: Ref, span: Period) -> list[Point]:
        with _asking_for(span):
            try:
                return self._whole(ref, span)
            except Waiting:
                if span.last <= self.reader.day or self._has_reached_end(ref, span):
                    raise
            # The first day that it lacks would be out of date tomorrow.
            cause = f"The mean of {ref.code} for {spoken(span.label)} waits for its last price"
            raise Waiting(ref.code, cause)

    def _has_reached_end(self, ref: Ref, span: Period) -> bool:
        last = self.reader.as_of(ref.code, span.last)
        try:
            self.reader.between(ref, Period(last[0].date if last else span.first, span.last))
        except Waiting:
            return False
        return True

    def _whole(self, ref: Ref, span: Period) -> list[Point]:
        """Our own series are waited for by the reader. An outside one must have reached the end."""
        points = self.reader.between(ref, span)
        owed = self._fact("owed", ref.code, span.label)
        for part in map(period_of, owed["parts"]):
            if any(part.first <= point.date <= part.last for point in points):
                continue
            later = owed["or_later"] and self.reader.as_of(ref.code, span.last + SOON_AFTER)
            if not (points and later and later[0].date > span.last):
                when = part.first if part.first == part.last else spoken(part.label)
                cause = f"{ref.code} has no value for {when}, so no mean for {spoken(span.label)}"
                raise Missing(ref.code, cause)
        if not points:
            fate = Void if owed["assessed"] else Missing
            raise fate(ref.code, f"{ref.code} has no price in {spoken(span.label)}")
        return points


def _listed(points: list[Point]) -> str:
    return f"mean({', '.join(map(cite, points))})"
