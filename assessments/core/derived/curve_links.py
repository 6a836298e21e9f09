"""How a curve follows its anchor: by spread, by change, or by its own spot's rate of change."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from assessments.core.book import MAX_AGE
from assessments.core.calendars import DAY
from assessments.core.correlation import Pair, on_shared_dates
from assessments.core.derived.method import Given, Settings
from assessments.core.money import mean, rounded, working
from assessments.core.periods import Period, period_of
from assessments.core.reading import Missing, Point, cite
from assessments.core.rules import Ref
from assessments.core.shaping import SHAPED, Priced, extend, shape

SPREAD, CHANGE, RATE_OF_CHANGE = "spread", "change", "rate-of-change"
MONTHS = 60
Months = dict[Period, Priced]


class Curve(Settings, frozen=True):
    correlated: Literal["spread", "change"] = "spread"
    threshold: Decimal = Decimal("0.95")
    wide_percent: Decimal = Decimal(5)
    spread_days: int = 28
    fit_days: int = 365
    fit_least: int = 26
    refit_days: int = 14


class Marks(NamedTuple):
    """One day's curve, and the dates of the three inputs that it was made from.

    They are kept because a curve does not wait for US prices: reading "the latest" again later
    would find a newer price than was used, and a move would be lost or counted twice.
    """

    curve: date
    spot: date
    anchor_spot: date
    anchor: date

    def __str__(self) -> str:
        return ",".join(map(str, self))

    @classmethod
    def of(cls, text: str) -> "Marks":
        return cls(*map(date.fromisoformat, text.split(",")))


def months_after(day: date) -> list[Period]:
    return [Period.containing(day, offset=number) for number in range(1, MONTHS + 1)]


def as_months(points: list[Point], day: date) -> tuple[Months, list[str]]:
    """A curve's or a strip's points as the sixty months after a day, and any gaps in shaping."""
    contracts = {
        period_of(p.period): Priced(Fraction(p.value), SHAPED, cite(p)) for p in points if p.period
    }
    made = shape(contracts, day)
    is_curve = len(points) > MONTHS // 2
    return extend(made.months, months_after(day)), [] if is_curve else made.gaps


@dataclass
class Link:
    """A curve's inputs on one day."""

    given: Given[Curve]

    def __post_init__(self) -> None:
        self.reader, self.day, self.code = self.given.reader, self.given.day, self.given.recipe.code
        self.refs = self.given.recipe.inputs
        self._levels: dict[tuple[Marks, str], tuple[Fraction, str]] = {}

    def waits_for(self, role: str) -> bool:
        """Curves are due before the US close, so take the US prices then published."""
        return not self.reader.fact(f"closes-after-curves:{self.refs[role].code}")

    @cached_property
    def anchor_points(self) -> list[Point]:
        return self.reader.strip(self.refs["anchor"].code, wait=self.waits_for("anchor"))

    @cached_property
    def shaped_anchor(self) -> tuple[Months, list[str]]:
        months, gaps = as_months(self.anchor_points, self.day)
        if not months:
            raise Missing(
                self.refs["anchor"].code,
                f"{self.refs['anchor'].code} has no contract still to come",
            )
        return months, gaps

    @cached_property
    def spot(self) -> Point:
        return self.reader.latest(self.refs["spot"], wait=self.waits_for("spot"))

    @cached_property
    def anchor_spot(self) -> Point:
        return self.reader.latest(self.refs["anchor-spot"], wait=self.waits_for("anchor-spot"))

    @cached_property
    def marks(self) -> Marks:
        anchor_spot = self.anchor_spot.date
        return self._marks(self.day, self.spot.date, anchor_spot, self.anchor_points[0].date)

    @cached_property
    def last_curve(self) -> dict[Period, Point]:
        return self._own_months(self.day - DAY)

    def follow(self) -> tuple[Months, str]:
        """Each month, and the reason for the method that made it."""
        settings, marks = self.given.settings, self.marks
        fit = self.reader.fact(f"fit:{self.code}")
        if fit["r2"] is None:
            return self._by_rate_of_change(), f"there is no fit: {fit['cause']}"
        if Decimal(fit["r2"]) <= settings.threshold:
            return (
                self._by_rate_of_change(),
                f"r² is {Decimal(fit['r2']):.4f}, not above {settings.threshold}",
            )
        why = f"r² is {Decimal(fit['r2']):.4f}, above {settings.threshold}"
        if settings.correlated == CHANGE and self.last_curve:
            return self._by_change(), why
        span = Period(self.day - DAY * (settings.spread_days - 1), self.day)
        ours, theirs = (
            self.reader.between(self.refs[role], span, complete=False)
            for role in ("spot", "anchor-spot")
        )
        if not (pairs := self._of_like_contracts(on_shared_dates(ours, theirs), span)):
            return (
                self._by_rate_of_change(),
                f"the spot prices share no date in {settings.spread_days} days",
            )
        gap = mean(own.value - other.value for own, other in pairs)
        terms = f"{working(gap)}, the mean of {len(pairs)} spot spreads"
        return {
            month: Priced(price.value + gap, SPREAD, f"{price.working} + {terms}", str(marks))
            for month, price in self.shaped_anchor[0].items()
        }, why

    def _of_like_contracts(self, pairs: list[Pair], span: Period) -> list[Pair]:
        """Two strips can roll on different days. A date with no contract in common is left out."""

        def moved(role: str, to: Point) -> Point | None:
            found = self.reader.between(self.refs[role], span, to.period, complete=False)
            return next((point for point in found if point.date == to.date), None)

        alike = []
        for own, other in pairs:
            if not self._are_unlike(own, other):
                alike.append((own, other))
            elif theirs := moved("anchor-spot", own):
                alike.append((own, theirs))
            elif ours := moved("spot", other):
                alike.append((ours, other))
        return alike

    def _are_unlike(self, own: Point, other: Point) -> bool:
        rolled = own.position == other.position and own.period != other.period
        return rolled and bool(own.position) and not self.given.is_first_edition

    def _by_change(self) -> Months:
        made, earlier = {}, dict[date, Months]()
        for month, now in self.shaped_anchor[0].items():
            source, last = self._carried(month)
            then = self._marks_of(last)
            if then.curve not in earlier:
                points = self.reader.as_of(self.refs["anchor"].code, then.anchor)
                earlier[then.curve] = as_months(points, then.curve)[0]
            if source not in earlier[then.curve]:
                raise Missing(
                    self.refs["anchor"].code,
                    f"{self.refs['anchor'].code} has no value for {then.anchor}",
                )
            # A shaped month is rounded as a published one is, so that daily changes add up exactly.
            places = self.given.recipe.rules.places
            move = rounded(now.value, places) - rounded(earlier[then.curve][source].value, places)
            terms = f"{cite(last)} + ({now.working}) − ({earlier[then.curve][source].working})"
            made[month] = Priced(Fraction(last.value + move), CHANGE, terms, str(self.marks))
        return made

    def _by_rate_of_change(self) -> Months:
        """Each point is scaled from the last day on which it was set some other way.

        That equals chaining day by day, except that no day's rounding is carried into the next.
        """
        now, now_terms = self._spot_level(self.marks)
        if not self.last_curve:
            anchor_spot = self._price("anchor-spot", self.anchor_spot.date)
            if self._are_unlike(self.spot, anchor_spot):
                own, anchor_spot = self._latest_alike(anchor_spot)
                now, now_terms = self._spot_level(self.marks, own.period)
            ratio, terms = now / Fraction(anchor_spot.value), f"{now_terms} / {cite(anchor_spot)}"
            return {
                month: Priced(
                    price.value * ratio,
                    RATE_OF_CHANGE,
                    f"({price.working}) × {terms}",
                    str(self.marks),
                )
                for month, price in self.shaped_anchor[0].items()
            }
        made, bases = {}, dict[date, dict[Period, Point]]()
        pairing = f"{self.spot.code},{self.spot.period},{self.anchor_spot.code}"
        for month in months_after(self.day):
            source, base = self._carried(month)
            then, (_, *held) = self._marks_of(base), base.since.split(" ")
            # The base's day may not price a new contract or a new pairing, so the base moves up.
            if held and held[2] == pairing:
                older = Marks.of(held[0])
                if older.curve not in bases:
                    bases[older.curve] = self._own_months(older.curve)
                if (
                    found := bases[older.curve].get(period_of(held[1]))
                ) and found.date == older.curve:
                    then, source, base = older, period_of(held[1]), found
            level, terms = self._spot_level(then)
            since = f"{self.marks} {then} {source.label} {pairing}"
            value = Fraction(base.value) * now / level
            made[month] = Priced(
                value, RATE_OF_CHANGE, f"{cite(base)} × {now_terms} / {terms}", since
            )
        return made

    def _latest_alike(self, anchor_spot: Point) -> Pair:
        ours, theirs = (
            {point.period: point for point in self.reader.as_of(each.code, each.date)}
            for each in (self.spot, anchor_spot)
        )
        for contract in (self.spot.period, anchor_spot.period):
            if contract in ours and contract in theirs and theirs[contract].value > 0:
                return ours[contract], theirs[contract]
        raise Missing(
            anchor_spot.code, f"{self.spot.code} and {anchor_spot.code} price no contract alike"
        )

    def _spot_level(self, marks: Marks, contract: str = "") -> tuple[Fraction, str]:
        """The spot on a curve's day. A weekly price is moved as the anchor's spot has since moved."""
        key = (marks, contract or self.spot.period)
        if key not in self._levels:
            spot = self._price("spot", marks.spot, key[1])
            self._levels[key] = (Fraction(spot.value), cite(spot))
            if marks.anchor_spot > marks.spot:
                now = self._price("anchor-spot", marks.anchor_spot)
                then = self._price("anchor-spot", marks.spot, now.period)
                level = Fraction(spot.value * now.value) / Fraction(then.value)
                self._levels[key] = (level, f"({cite(spot)} × {cite(now)} / {cite(then)})")
        return self._levels[key]

    def _price(self, role: str, day: date, contract: str = "") -> Point:
        """On a strip it follows the contract, so that a roll is not taken for a move."""
        ref, point = self.refs[role], None
        if contract:
            point = next((p for p in self._back_from(ref, day) if p.period == contract), None)
        if point is None:
            position = ref.position or self.reader.fact(f"first-position:{ref.code}")
            point = next((p for p in self._back_from(ref, day) if p.position == position), None)
        if point is None or point.value <= 0:
            raise Missing(ref.code, f"{ref.code} has no price above zero for {day}")
        return point

    def _back_from(self, ref: Ref, day: date) -> Iterator[Point]:
        """The last day's prices, then the days' before it, since one contract can go unassessed."""
        oldest = day - DAY * MAX_AGE["weekly"]
        while day >= oldest and (points := self.reader.as_of(ref.code, day)):
            yield from points
            day = points[0].date - DAY

    def _own_months(self, day: date) -> dict[Period, Point]:
        points = (point for point in self.reader.as_of(self.code, day) if point.period)
        return {period_of(p.period): p for p in points if period_of(p.period).length == "month"}

    def _carried(self, month: Period) -> tuple[Period, Point]:
        """A month that is new to the curve starts from the month before it."""
        if month not in self.last_curve:
            month = max(
                (each for each in self.last_curve if each < month), default=min(self.last_curve)
            )
        return month, self.last_curve[month]

    def _marks_of(self, point: Point) -> Marks:
        """A point loaded as history has none, so its inputs are those of its own date."""
        if point.since:
            return Marks.of(point.since.split(" ")[0])
        spot, anchor_spot = (self._price(role, point.date).date for role in ("spot", "anchor-spot"))
        return self._marks(point.date, spot, anchor_spot, point.date)

    def _marks(self, curve: date, spot: date, anchor_spot: date, anchor: date) -> Marks:
        """A daily market's spot is taken as published, so no later anchor's spot moves it."""
        if self.reader.fact(f"frequency:{self.refs['spot'].code}") == "daily":
            anchor_spot = min(anchor_spot, spot)
        return Marks(curve, spot, anchor_spot, anchor)
