from argparse import ArgumentParser
from datetime import date
from typing import Any

from assessments.access.actors import named
from assessments.catalogue.markets import catalogue
from assessments.desk import outside
from portal.management import base


class Command(base.Command):
    help = "Confirm a doubtful outside value, or let the last one stand in for that day's."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--code", required=True)
        parser.add_argument("--date", required=True, type=base.day)
        parser.add_argument("--as", required=True, dest="editor", metavar="USER")
        parser.add_argument(
            "--carry", action="store_true", help="Use the last sound value instead."
        )

    def handle(self, *, code: str, date: date, editor: str, carry: bool, **options: Any) -> None:
        step = outside.carry if carry else outside.confirm
        points = step(actor=named(editor), market=catalogue()[code], day=date, now=self.now)
        self.follow_through()
        for point in points:
            name = f"{code} {point.period}".strip()
            self.say(
                f"{name} of {point.date}, {point.value}, stands in for {date}."
                if carry
                else f"{name} is confirmed at {point.value} for {date}."
            )
