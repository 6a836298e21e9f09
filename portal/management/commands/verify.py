from argparse import ArgumentParser
from itertools import chain
from pathlib import Path
from typing import Any

from assessments.core import proofs
from assessments.core.errors import Refusal
from assessments.governance import coherence
from assessments.governance.replay import Verifier
from assessments.proofs import audit
from portal.management import base
from portal.transparency.taking_in import why_not_signing


class Command(base.Command):
    help = (
        "Replay every computed price, and check the digests, the signed log and the stored files."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--coherence",
            action="store_true",
            help="Also recompute each derived price from the ledger as it now stands.",
        )
        parser.add_argument(
            "--checkpoint",
            type=Path,
            metavar="FILE",
            help="Also check that the log follows from this checkpoint, kept by you or a subscriber.",
        )

    def handle(self, **options: Any) -> None:
        verifier, count = Verifier(), 0
        kept = (
            proofs.kept_checkpoint(path.read_bytes()) if (path := options.get("checkpoint")) else ""
        )
        for difference in chain(verifier.everything(), audit.faults(kept)):
            self.stdout.write(difference)
            count += 1
        for found in coherence.differences() if options["coherence"] else ():
            declined = found.was_declined()
            self.stdout.write(f"{found}{' Its correction was declined.' * declined}")
            count += not declined
        if unsigned := audit.unsigned():
            self.say(
                f"{unsigned:,} price(s) or file(s) are not yet under a signed checkpoint. "
                f"{why_not_signing(self.now) or 'A worker, or setup, will sign them.'}"
            )
        if count:
            raise Refusal(f"{count:,} difference(s) in {verifier}.")
        self.stdout.write(f"No difference in {verifier}.")
