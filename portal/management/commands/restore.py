from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from portal.management import base
from portal.operations import backups, installation


class Command(base.Command):
    help = "Load a backup into an empty installation, and migrate it forward."
    needs_setup = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        backups.restore(file)
        installation.set_up()
        self.say(f"{file} is restored. Run verify to check it.")
