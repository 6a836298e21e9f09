"""What every command shares: results to standard output, messages to standard error."""

from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from assessments.catalogue.markets import Catalogue, Market, catalogue
from assessments.core.calendars import UncoveredYear
from assessments.core.errors import Forbidden, Refusal
from assessments.desk.cases import stamps
from assessments.desk.signoff import Report
from assessments.intake.naming import NAMES
from assessments.jobs import queue
from portal.operations.health import is_migrated

_NAMED = 12


def day(text: str) -> date:
    try:
        if 1900 <= (found := date.fromisoformat(text)).year < 2100:
            return found
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a date such as 2024-03-15")


def figure(text: str) -> Decimal:
    try:
        if (value := Decimal(text)).is_finite() and abs(value) < 10**12:
            return value
    except InvalidOperation:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number such as 112.55")


def add_confirm_names(parser: ArgumentParser) -> None:
    """Its value goes to `named`, after the user's name."""
    parser.add_argument(
        "--confirm-names",
        action="store_const",
        const=[NAMES],
        default=[],
        help="Publish words that seem to name a source, but give none away.",
    )


def some(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + (
        f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    )


class Command(BaseCommand):
    requires_system_checks: list[str] = []
    needs_setup = True
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback"),
        *("--no-color", "--force-color"),
    }

    def execute(self, *args: Any, **options: Any) -> Any:
        self.now = timezone.now()
        try:
            if self.needs_setup:
                self.require_setup()
            return super().execute(*args, **options)
        except Refusal as refusal:
            *details, verdict = str(refusal).split("\n")
            for line in details:
                self.say(line)
            raise CommandError(verdict) from None

    def require_setup(self) -> None:
        if not is_migrated():
            raise Refusal("This installation is not set up, or not up to date. Run setup first.")
        known = catalogue()
        if not (known.markets or known.agency.rulebook):
            # Imported here, since few commands ever need the rulebook loader.
            from portal.operations import installation

            installation.load_catalogue()
            self.say("No catalogue had been chosen, so it now has the standard one.")

    def say(self, message: str) -> None:
        self.stderr.write(message, style_func=str)

    def follow_through(self) -> None:
        """With no server there is no worker, so what follows from a release is done here."""
        queue.drain(kinds=("follow", "catch-up", "render"))


class DayCommand(Command):
    """A command for one market, or with none named for every market that it can."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", required=True, type=day)
        parser.add_argument("--market", help="Its code. Without it, every market that is due.")

    def markets(self, when: date, code: str | None, known: Catalogue | None = None) -> list[Market]:
        known = known or catalogue()
        if code:
            market = known[code]
            if not market.takes_inputs:
                raise Refusal(f"{code} is {market.kind}, so it is not assessed or signed.")
            market.require_due(when)
            return [market]
        due, unknown = [], {}
        for market in known.markets:
            try:
                if market.takes_inputs and market.covered and market.is_due(when):
                    due.append(market)
            except UncoveredYear as error:
                unknown[str(error)] = error
        if unknown and not due:
            raise next(iter(unknown.values()))
        for cause in unknown or ([] if due else [f"No market is due on {when:%A} {when}."]):
            self.say(cause)
        # A curve is on the desk only on a day when it has quotes or trades of its own.
        quoted = stamps({market: market.hours(when) for market in due if market.kind == "curve"})
        return [market for market in due if market.kind != "curve" or market.id in quoted]

    def tell(self, report: Report, verb: str, must: bool) -> None:
        """With `must`, any refusal fails the command, except that a draft has no value."""
        valueless = [
            draft
            for draft, refusal in report.refused
            if not draft.figures and not isinstance(refusal, Forbidden)
        ]
        reasons = [
            str(refusal)
            for draft, refusal in report.refused
            if draft.figures or (must and isinstance(refusal, Forbidden))
        ]
        reasons = list(dict.fromkeys(reasons))
        if valueless:
            self.say(
                f"No value, so not {verb.lower()}: {some([str(draft) for draft in valueless])}."
            )
        if report.done or not (must and reasons):
            self.say(
                f"{verb} {len(report.done)}"
                + (f"; {len(report.already)} already were." if report.already else ".")
            )
        if must and reasons:
            raise Refusal("\n".join(reasons))
        for reason in reasons:
            self.say(reason)
