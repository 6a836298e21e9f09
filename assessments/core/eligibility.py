"""The tests that an input passes or fails on its own, and the price at which it enters."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from assessments.core import quality
from assessments.core.clocks import CLOCKS
from assessments.core.inputs import DEAL, QUOTE, SURVEY, Case, Input
from assessments.core.money import grouped, mean, percent, working
from assessments.core.rules import Rules


@dataclass
class Line:
    """An input on its way through the tests. The first reason given is the one that stays."""

    input: Input
    price: Fraction = Fraction(0)
    volume: Fraction = Fraction(0)
    reason: str = ""
    notes: list[str] = field(default_factory=list)
    flags: dict[str, str] = field(default_factory=dict)

    @property
    def counts(self) -> bool:
        return not self.reason

    def leave_out(self, reason: str, detail: str) -> None:
        if self.counts:
            self.reason, self.notes = reason, [detail]

    def hold(self, flag: str, detail: str) -> None:
        """Flag a deal and leave it out until an editor accepts it."""
        if self.counts:
            self.flags[flag] = detail
            if flag not in self.input.accepted:
                self.leave_out(flag, detail)


def examine(item: Input, case: Case, rules: Rules) -> Line:
    line = Line(item, volume=Fraction(item.volume or 0))
    if item.price is not None:
        line.price = Fraction(item.price)
    elif item.buy is not None and item.sell is not None:
        line.price = mean((item.buy, item.sell))
    if item.tariff_miles:
        _scale_tariff(line, case.background.route_miles)
    if item.kind == DEAL:
        _test_terms(line, rules)
    _test_hours(line, case, rules)
    if item.kind == DEAL or (item.kind == QUOTE and rules.size_applies_to_quotes):
        _test_size(line, rules)
    _test_delivery(line, case)
    if rules.method == "curve" and item.delivery and not item.delivery.length:
        line.leave_out("delivery", "A curve takes whole months, quarters and years")
    if item.kind == DEAL and line.counts:
        try:
            _apply_quality(line, rules)
        except quality.Unconvertible as error:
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
    taken = {"index-linked": False, "swap": rules.method == "curve", "fps": rules.accepts_fps}
    return taken.get(deal.deal_kind, True)


def _test_terms(line: Line, rules: Rules) -> None:
    deal = line.input
    if not is_physical(deal, rules):
        line.leave_out(
            "not-physical",
            "This market takes no flexible-tolerance deals"
            if deal.deal_kind == "fps"
            else f"Recorded as {deal.deal_kind}",
        )
    if deal.basis and rules.bases and deal.basis not in rules.bases:
        line.leave_out("basis", f"Traded {deal.basis}; the market is {' or '.join(rules.bases)}")


def _test_hours(line: Line, case: Case, rules: Rules) -> None:
    item, hours, zone = line.input, case.hours, CLOCKS[rules.clock].zone
    if item.received_at > hours.close:
        line.leave_out(
            "late",
            f"Received {item.received_at.astimezone(zone):%-d %b %H:%M}; "
            f"the close was {hours.close.astimezone(zone):%-d %b %H:%M %Z}",
        )
    opens, ends = hours.trading_from, hours.trading_to
    if item.kind == SURVEY:
        opens, ends = hours.survey_from, hours.close
    if not opens <= item.occurred_at <= ends:
        line.leave_out(
            "outside-hours",
            f"The hours are {opens.astimezone(zone):%H:%M} to "
            f"{ends.astimezone(zone):%H:%M %Z on %-d %b}",
        )


def _test_size(line: Line, rules: Rules) -> None:
    volume = line.input.volume
    if volume is None:
        return
    if rules.min_size is not None and volume < rules.min_size:
        line.leave_out(
            "size", f"{grouped(volume)} is under the minimum of {grouped(rules.min_size)}"
        )
    if rules.max_size is not None and volume > rules.max_size:
        line.leave_out(
            "size", f"{grouped(volume)} is over the maximum of {grouped(rules.max_size)}"
        )


def _test_delivery(line: Line, case: Case) -> None:
    delivery = line.input.delivery
    if case.contract is not None:
        if delivery != case.contract:
            named = delivery.label if delivery else "A blank delivery"
            line.leave_out("delivery", f"{named} is not a contract in this day's strip")
    elif case.window and delivery and not case.window.admits(delivery):
        window = ", ".join(case.window.labels())
        line.leave_out("delivery", f"{delivery.label} is outside the window ({window})")


def _apply_quality(line: Line, rules: Rules) -> None:
    deal = line.input
    breach = quality.breach(deal, rules)
    if breach and deal.adjustment is None:
        line.leave_out("quality", breach)
        return
    if "cv" in deal.qualities and any(limit.quality == "cv" for limit in rules.limits):
        _, note = quality.convert_heat(deal.qualities["cv"], deal.cv_basis, deal.qualities, rules)
        line.notes += [note] if note else []
    if deal.price_cv is not None and rules.heat_value is not None:
        heat, note = quality.convert_heat(deal.price_cv, deal.cv_basis, deal.qualities, rules)
        if heat <= 0:
            raise quality.Unconvertible(f"The price's heat value is too low to use ({note})")
        line.notes += [note] if note and note not in line.notes else []
        if heat != rules.heat_value:
            line.notes.append(
                f"Scaled: {working(line.price)} × {grouped(rules.heat_value)} / {grouped(heat)}"
            )
            line.price *= Fraction(rules.heat_value) / heat
    if deal.adjustment is not None:
        line.price += Fraction(deal.adjustment.amount)
        line.volume *= percent(deal.adjustment.weight)
        line.notes.append(
            f"Brought in by judgement: adjusted by {working(deal.adjustment.amount)}, "
            f"at {grouped(deal.adjustment.weight)}% weight"
        )
