"""`--from` and `--to` in place of `--date`: the days to go through, and a bar that shows how far."""

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any, TypeVar

from assessments.catalogue.markets import Market, catalogue
from assessments.core.calendars import UncoveredYear, days
from assessments.core.errors import Forbidden, Refusal
from assessments.desk import stretches
from assessments.desk.sheets import Due
from assessments.desk.signoff import Report
from portal.management import base
from portal.progress import bar

T = TypeVar("T")
Work = Callable[[Due], dict[date, T]]
_REASONS_NAMED = 20


def add_days(parser: ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group(required=True)
    either.add_argument("--date", type=base.day)
    either.add_argument("--from", dest="first", type=base.day, help="With --to: day by day.")
    parser.add_argument("--to", dest="last", type=base.day)


def days_of(options: dict[str, Any]) -> list[date]:
    """Empty if one --date was given."""
    first, last = options.get("first"), options.get("last")
    if first is None and last is None:
        return []
    if first is None or last is None:
        raise Refusal("Give --from with --to, or --date alone.")
    if last < first:
        raise Refusal(f"--to {last} is before --from {first}.")
    return days(first, last)


def progress(command: base.Command, days: int, verb: str) -> Any:
    # Django's wrapper would end each redrawing with a new line.
    stream: Any = command.stderr._out
    return bar(stream, days, verb, "day")


def together(work: Work[T], due: Due) -> Iterator[tuple[date, T]]:
    """If a stretch is refused as a whole, the days before the one at fault are still done."""
    try:
        done = work(due)
    except Refusal:
        if len(due) == 1:
            raise
        for day, markets in due.items():
            yield from work({day: markets}).items()
    else:
        yield from done.items()


def result(command: base.Command, line: str) -> None:
    """Written over the bar, if they share a terminal."""
    command.stdout.write("\r\x1b[K" * command.stdout.isatty() + line)


def due_days(command: base.Command, span: list[date], markets: list[Market]) -> list[date]:
    """Those on which any of these is due. A year that a calendar lacks is said once."""
    unknown: dict[str, UncoveredYear] = {}

    def is_due(market: Market, day: date) -> bool:
        try:
            return market.is_due(day)
        except UncoveredYear as error:
            unknown.setdefault(str(error), error)
            return False

    found = [day for day in span if any(is_due(market, day) for market in markets)]
    if unknown:
        command.say(next(iter(unknown)))
    return found


class RangeCommand(base.DayCommand):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._said: set[str] = set()

    def say(self, message: str) -> None:
        """Once, or each day of a range would repeat that a calendar has ended."""
        if message not in self._said:
            self._said.add(message)
            super().say(message)

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_days(parser)
        parser.add_argument("--market", help="Its code. Without it, every market that is due.")

    def each_day(
        self, span: list[date], code: str | None, verb: str, work: Work[T]
    ) -> Iterator[tuple[date, T]]:
        """What the work gave for each day that is due, once it is stored."""
        known = catalogue()
        if code and not known[code].takes_inputs:
            raise Refusal(f"{code} is {known[code].kind}, so it is not assessed or signed.")
        able = [known[code]] if code else [m for m in known.markets if m.takes_inputs and m.covered]
        if not (due := due_days(self, span, able)):
            self.say(f"Nothing is due from {span[0]} to {span[-1]}.")
        with progress(self, len(due), verb) as shown:
            for stretch in stretches.cut((day, self.markets(day, code, known)) for day in due):
                yield from together(work, stretch)
                shown.update(len(stretch))
                known = catalogue()


class Tally:
    """What a step did over many days. One day's refusal holds up no other."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.valueless: list[str] = []
        self.reasons: list[str] = []

    def add(self, day: date, report: Report, must: bool) -> None:
        self.counts.update(done=len(report.done), already=len(report.already))
        for draft, refusal in report.refused:
            if draft.figures or (must and isinstance(refusal, Forbidden)):
                self.reasons.append(f"{day}: {refusal}")
            else:
                self.valueless.append(f"{draft} on {day}")

    def tell(self, command: base.Command, verb: str, must: bool) -> None:
        """With `must`, any refusal fails the command, except that a draft has no value."""
        done, already = self.counts["done"], self.counts["already"]
        if self.valueless:
            command.say(f"No value, so not {verb.lower()}: {base.some(self.valueless)}.")
        say_some(command, self.reasons)
        command.say(f"{verb} {done:,}" + (f"; {already:,} already were." if already else "."))
        if must and self.reasons:
            raise Refusal(f"{len(self.reasons):,} could not be {verb.lower()}.")


def say_some(command: base.Command, reasons: list[str], every: bool = False) -> None:
    shown = reasons if every else reasons[:_REASONS_NAMED]
    for reason in shown:
        command.say(reason)
    if len(reasons) > len(shown):
        command.say(f"And {len(reasons) - len(shown):,} more.")
