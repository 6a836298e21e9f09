from typing import Any

from portal.management import base
from portal.rulebooks.exporting import export


class Command(base.Command):
    help = "Print the calendars, clocks, series and reports as a rulebook."

    def handle(self, **options: Any) -> None:
        self.stdout.write(export(), ending="")
