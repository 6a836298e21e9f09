import csv
from argparse import ArgumentParser, ArgumentTypeError
from datetime import datetime
from typing import Any

from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.intake.reading.dates import read_as_of
from assessments.ledger import means, prices
from assessments.ledger.streams import csv_stream
from portal.management import base


def _moment(text: str) -> datetime:
    try:
        return read_as_of(text)
    except ValueError as error:
        raise ArgumentTypeError(f"{text!r}: {error}") from None


class Command(base.Command):
    help = "Print published prices as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--code", action="append", default=[], help="Repeatable. Without it, every series."
        )
        parser.add_argument("--from", dest="first", type=base.day, metavar="DATE")
        parser.add_argument("--to", dest="last", type=base.day, metavar="DATE")
        parser.add_argument(
            "--as-of", type=_moment, metavar="TIME", help="As known then. In UTC unless it says."
        )
        parser.add_argument(
            "--average",
            choices=means.LENGTHS,
            help="The mean of each period that --from and --to touch.",
        )

    def handle(self, *, code: list[str], average: str | None, **options: Any) -> None:
        if options["first"] and options["last"] and options["last"] < options["first"]:
            raise Refusal("--to is before --from.")
        known = catalogue()
        markets = [known[each] for each in code] or known.markets
        span = (options["first"], options["last"], prices.Horizon.at(options["as_of"]))
        if average is None:
            for chunk in csv_stream(prices.in_force(markets, *span)):
                self.stdout.write(chunk.decode(), ending="")
            return
        writer = csv.DictWriter(self.stdout, prices.COLUMNS, lineterminator="\n")
        writer.writeheader()
        for market in markets:
            writer.writerows(
                row.public(market) for row, _ in means.by_period(market, average, *span)
            )
