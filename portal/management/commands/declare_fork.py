from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assessments.core import proofs
from assessments.proofs import log, signing
from portal.management import base


class Command(base.Command):
    help = "After a restore to an earlier moment: tell subscribers that the log has forked, and sign again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--reason", required=True, help="It is published.")
        parser.add_argument(
            "--checkpoint",
            type=Path,
            metavar="FILE",
            help="The last one that was signed, if this machine has no record of it.",
        )

    def handle(self, *, reason: str, checkpoint: Path | None, **options: Any) -> None:
        kept = proofs.kept_checkpoint(checkpoint.read_bytes()) if checkpoint else ""
        fork = signing.declare_fork(reason, self.now, kept)
        log.extend(self.now, files=True)
        self.say(f"The log goes on from {fork.size:,} leaves, and subscribers are being told.")
