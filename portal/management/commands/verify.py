from argparse import ArgumentParser
from typing import Any

from assessments.core.errors import Refusal
from assessments.governance import coherence
from assessments.governance.replay import Verifier
from portal.management import base


class Command(base.Command):
    help = "Replay every computed price, and check the digests and the stored files."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--coherence",
            action="store_true",
            help="Also recompute each derived price from the ledger as it now stands.",
        )

    def handle(self, **options: Any) -> None:
        verifier, count = Verifier(), 0
        for difference in verifier.everything():
            self.stdout.write(difference)
            count += 1
        for found in coherence.differences() if options["coherence"] else ():
            declined = found.was_declined()
            self.stdout.write(f"{found}{' Its correction was declined.' * declined}")
            count += not declined
        if count:
            raise Refusal(f"{count:,} difference(s) in {verifier}.")
        self.stdout.write(f"No difference in {verifier}.")
