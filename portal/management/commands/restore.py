from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assessments.proofs import keyring, signing
from assessments.proofs.models import Checkpoint
from portal.management import base
from portal.operations import backups, installation
from portal.transparency.taking_in import take_in


class Command(base.Command):
    help = "Load a backup into an empty installation, and migrate it forward."
    needs_setup = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        backups.restore(file)
        installation.set_up()
        self.say(f"{file} is restored. Run verify to check it.")
        last = Checkpoint.objects.last()
        if last is None and keyring.holds_any():
            self.say(
                "The backup is from before any signed log, so a new log begins, with a new key. This "
                "machine has signed another. If subscribers hold its key, tell them in a notice."
            )
        for advice in take_in(self.now):
            self.say(advice)
        if last and not signing.undeclared_fork():
            self.say(
                f"The backup's last checkpoint has {last.size:,} leaves. If a later one was ever "
                "signed, the log has forked. Before you publish, get the newest that you or a "
                "subscriber holds, and run: coalface verify --checkpoint FILE"
            )
