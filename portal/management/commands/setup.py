from argparse import ArgumentParser
from typing import Any

from portal.management import base
from portal.operations import installation


class Command(base.Command):
    help = "Migrate, and load what is missing of the standard catalogue. An agency's edits stay."
    needs_setup = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--grant", metavar="ROLE", help="Give this database role what it needs to run Coalface."
        )

    def handle(self, *, grant: str | None, **options: Any) -> None:
        added = installation.set_up()
        if grant:
            installation.prepare_broker()
            installation.grant(grant)
        self.say(f"Coalface is set up. {added:,} series were added.")
