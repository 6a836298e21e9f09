from argparse import ArgumentParser
from datetime import date
from typing import Any

from assessments.access.actors import named
from assessments.catalogue.markets import catalogue
from assessments.desk.publishing import declare_not_assessed
from portal.management import base


class Command(base.Command):
    help = "Declare that a series will have no price for a day, which frees the averages behind it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--market", required=True)
        parser.add_argument("--date", required=True, type=base.day)
        parser.add_argument("--reason", required=True, help="It is published.")
        parser.add_argument("--as", required=True, dest="editor", metavar="USER")
        base.add_confirm_names(parser)

    def handle(self, *, market: str, date: date, reason: str, editor: str, **options: Any) -> None:
        actor = named(editor, *options["confirm_names"])
        declare_not_assessed(
            actor=actor, market=catalogue()[market], day=date, reason=reason, now=self.now
        )
        self.follow_through()
        self.say(f"{market} is not assessed on {date}.")
