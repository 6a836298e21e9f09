from argparse import ArgumentParser
from datetime import date
from typing import Any

from assessments.catalogue.markets import catalogue
from portal.management import base


class Command(base.Command):
    help = "Print the delivery months or contracts in force, one a line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--market", required=True)
        parser.add_argument("--date", required=True, type=base.day)

    def handle(self, *, market: str, date: date, **options: Any) -> None:
        found = catalogue()[market]
        if not found.calendar(date).is_open(date):
            self.say(f"{date} is not a business day.")
        periods = found.periods(date)
        if not periods:
            self.say(f"{market} has no delivery window or strip of its own.")
        for period in periods:
            self.stdout.write(period)
