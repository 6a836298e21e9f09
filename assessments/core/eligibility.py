"""The tests that an input passes or fails on its own, and the price at which it enters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from assessments.core import normalising, quality
from assessments.core.arithmetic import FIRST_EDITION
from assessments.core.inputs import DEAL, QUOTE, SURVEY, Case, Input, Party
from assessments.core.money import exactly, grouped, mean, percent, working
from assessments.core.periods import Period
from assessments.core.rules import Rules

# The prices that differentials are to, by each deal's `relative_to`.
Levels = Mapping[str, Decimal]
# A spot cargo's delivery is no longer than a quarter.
LONGEST_SPOT_DAYS = 92


@dataclass
class Line:
    """An input on its way through the tests. The first reason given is the one that stays."""

    input: Input
    price: Fraction = Fraction(0)
    volume: Fraction = Fraction(0)
    reason: str = ""
    notes: list[str] = field(default_factory=list)
    flags: dict[str, str] = field(default_factory=dict)
    # Each test that it fails on its own, with the detail; and those that a reporter overrode.
    failed: dict[str, str] = field(default_factory=dict)
    waived: list[str] = field(default_factory=list)
    # One report stands for a trade. It lists the others, and each of them names it.
    others: list[Input] = field(default_factory=list)
    under: Input | None = None
    # Accepted flags that a report recorded since has raised anew.
    lapsed: set[str] = field(default_factory=set)

    @property
    def counts(self) -> bool:
        return not self.reason

    @property
    def reports(self) -> list[Input]:
        return [self.input, *self.others]

    @property
    def excluded(self) -> bool:
        if not self.others:
            return self.input.excluded
        return any(report.excluded for report in self.reports)

    @property
    def accepted(self) -> set[str]:
        """An acceptance is of the trade on the terms that the editor saw."""
        own = self.input.terms
        alike = (report for report in self.reports if report.terms == own)
        return {flag for report in alike for flag in report.accepted} - self.lapsed

    @property
    def groups(self) -> dict[str, Party]:
        """Those that reported it, by key."""
        if not self.others:
            return {self.input.source.group_key: self.input.source}
        return {report.source.group_key: report.source for report in self.reports}

    def leave_out(self, reason: str, detail: str) -> None:
        if not self.reason:
            self.reason, self.notes = reason, [detail]

    def fail(self, reason: str, detail: str) -> None:
        """Leave it out, unless a reporter has brought it in despite this."""
        if self.input.adjustment and reason in self.input.adjustment.covers:
            self.waived.append(reason)
        else:
            self.failed.setdefault(reason, detail)
            self.leave_out(reason, detail)

    def hold(self, flag: str, detail: str, since: int = 0) -> None:
        """Flag a deal and leave it out until an editor accepts it.

        `since` is the id of the report that raises it, which an earlier acceptance did not weigh.
        """
        if self.counts:
            seen = [each.ruled_through for each in self.reports if flag in each.accepted]
            if all(through is not None and through < since for through in seen):
                self.lapsed.add(flag)
            self.flags[flag] = detail
            if flag not in self.accepted:
                self.leave_out(flag, detail)


def examine(item: Input, case: Case, rules: Rules, levels: Levels | None = None) -> Line:
    line = Line(item)
    if item.volume:
        line.volume = exactly(item.volume)
    if item.price is not None:
        line.price = exactly(item.price)
    elif item.buy is not None and item.sell is not None:
        line.price = mean((item.buy, item.sell))
    if item.tariff_miles:
        _scale_tariff(line, case.background.route_miles)
    if item.kind == DEAL:
        _test_terms(line, rules)
    _test_hours(line, case, rules)
    if item.kind == DEAL or (item.kind == QUOTE and rules.size_applies_to_quotes):
        _test_size(line, rules)
    _test_delivery(line, case, rules)
    if item.kind == DEAL:
        try:
            _test_quality(line, rules)
            if line.counts:
                _set_price(line, rules, levels or {})
        except quality.Unconvertible as error:
            line.failed.setdefault("quality", str(error))
            line.leave_out("quality", str(error))
    return line


def _scale_tariff(line: Line, route_miles: Decimal | None) -> None:
    miles = line.input.tariff_miles or 1
    if route_miles is None:
        line.leave_out("not-used", "A tariff counts only for a rail route with standard miles")
        return
    line.notes.append(
        f"Tariff: {working(line.price)} × {grouped(route_miles)} / {grouped(miles)} miles"
    )
    line.price *= Fraction(route_miles) / Fraction(miles)


def is_physical(deal: Input, rules: Rules) -> bool:
    # A curve values later delivery, which trades mostly as swaps.
    taken = {"swap": rules.method == "curve", "fps": rules.accepts_fps}
    return not (_needs_judgement(deal) or deal.deal_kind == "index-linked") and taken.get(
        deal.deal_kind, True
    )


def _needs_judgement(deal: Input) -> bool:
    return bool(deal.relative_to) or deal.deal_kind == "tender"


def may_bring_in(deal: Input, reason: str) -> bool:
    """Whether a reporter's judgement can override this reason."""
    if reason == "not-physical":
        return _needs_judgement(deal) and deal.deal_kind != "swap"
    return reason in ("size", "delivery", "quality")


def _test_terms(line: Line, rules: Rules) -> None:
    deal = line.input
    if not is_physical(deal, rules):
        detail = f"Recorded as {deal.deal_kind}"
        if deal.relative_to:
            detail = f"A differential to {deal.relative_to} counts only by judgement"
        elif deal.deal_kind == "tender":
            detail = "A tender counts only by judgement"
        elif deal.deal_kind == "fps":
            detail = "This market takes no flexible-tolerance deals"
        if may_bring_in(deal, "not-physical"):
            line.fail("not-physical", detail)
        else:
            line.failed["not-physical"] = detail
            line.leave_out("not-physical", detail)
    if deal.basis and rules.bases and deal.basis not in rules.bases:
        line.fail("basis", f"Traded {deal.basis}; the market is {' or '.join(rules.bases)}")


def _test_hours(line: Line, case: Case, rules: Rules) -> None:
    item, hours = line.input, case.hours
    if item.received_at > hours.close:
        zone = rules.local_zone
        line.fail(
            "late",
            f"Received {item.received_at.astimezone(zone):%-d %b %H:%M}; "
            f"the close was {hours.close.astimezone(zone):%-d %b %H:%M %Z}",
        )
    opens, ends = hours.trading_from, hours.trading_to
    if item.kind == SURVEY:
        opens, ends = hours.survey_from, hours.close
    if not opens <= item.occurred_at <= ends:
        zone = rules.local_zone
        line.fail(
            "outside-hours",
            f"The hours are {opens.astimezone(zone):%H:%M} to "
            f"{ends.astimezone(zone):%H:%M %Z on %-d %b}",
        )


def _test_size(line: Line, rules: Rules) -> None:
    volume = line.input.volume
    if volume is None:
        return
    if rules.min_size is not None and volume < rules.min_size:
        line.fail("size", f"{grouped(volume)} is under the minimum of {grouped(rules.min_size)}")
    if rules.max_size is not None and volume > rules.max_size:
        line.fail("size", f"{grouped(volume)} is over the maximum of {grouped(rules.max_size)}")


def _test_delivery(line: Line, case: Case, rules: Rules) -> None:
    delivery = line.input.delivery
    if case.contract is not None:
        if delivery != case.contract:
            named = delivery.label if delivery else "A blank delivery"
            line.fail("delivery", f"{named} is not a contract in this day's strip")
    elif case.window and delivery and not case.window.admits(delivery):
        window = ", ".join(case.window.labels())
        line.fail("delivery", f"{delivery.label} is outside the window ({window})")
    elif delivery and _is_term(delivery, rules):
        line.fail("delivery", f"{delivery.label} is longer than a quarter, so is no spot cargo")
    if rules.method == "curve" and delivery and not delivery.length:
        line.fail("delivery", "A curve takes whole months, quarters and years")


def _is_term(delivery: Period, rules: Rules) -> bool:
    is_long = (delivery.last - delivery.first).days >= LONGEST_SPOT_DAYS
    return is_long and rules.method != "curve" and rules.edition > FIRST_EDITION


def _test_quality(line: Line, rules: Rules) -> None:
    breach = quality.breach(line.input, rules)
    if not breach and rules.edition > FIRST_EDITION:
        breach = quality.priced_for_less(line.input, rules)
    if breach:
        line.fail("quality", breach)


def priced(deal: Input, rules: Rules) -> Line:
    """An outright deal at the price at which it would enter, whatever tests it might fail."""
    line = Line(deal, price=Fraction(deal.price or 0))
    _set_price(line, rules, {})
    return line


def _set_price(line: Line, rules: Rules, levels: Levels) -> None:
    deal = line.input
    if deal.relative_to:
        if deal.relative_to not in levels:
            line.leave_out("not-physical", f"{deal.relative_to} has no price to add it to")
            return
        level = levels[deal.relative_to]
        line.notes.append(f"{deal.relative_to} at {level}, plus {working(line.price)}")
        line.price += Fraction(level)
    if "cv" in deal.qualities and any(limit.quality == "cv" for limit in rules.limits):
        _, note = quality.convert_heat(deal.qualities["cv"], deal.cv_basis, deal.qualities, rules)
        line.notes += [note] if note else []
    is_scaled = not normalising.reads_heat(deal, rules)
    if deal.price_cv is not None and rules.heat_value is not None and is_scaled:
        heat, note = quality.convert_heat(deal.price_cv, deal.cv_basis, deal.qualities, rules)
        if heat <= 0:
            raise quality.Unconvertible(f"The price's heat value is too low to use ({note})")
        line.notes += [note] if note and note not in line.notes else []
        if heat != rules.heat_value:
            line.notes.append(
                f"Scaled: {working(line.price)} × {grouped(rules.heat_value)} / {grouped(heat)}"
            )
            line.price *= Fraction(rules.heat_value) / heat
    if rules.normalise:
        line.price, note = normalising.normalised(line.price, deal, rules)
        line.notes.append(note)
    if deal.adjustment is not None:
        line.price += Fraction(deal.adjustment.amount)
        line.volume *= percent(deal.adjustment.weight)
        line.notes.append(
            f"Brought in by judgement: adjusted by {working(deal.adjustment.amount)}, "
            f"at {grouped(deal.adjustment.weight)}% weight"
        )
