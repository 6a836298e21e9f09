from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from portal.management import base
from portal.operations.backups import back_up


class Command(base.Command):
    help = "Write the database and every stored file to one zip file. Safe while running."
    # A backup is taken just before an upgrade's migrations, too.
    needs_setup = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        self.say(
            f"{file} holds the database and {back_up(file):,} files. It names sources, so keep it private."
        )
