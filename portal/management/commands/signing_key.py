from argparse import ArgumentParser
from typing import Any

from assessments.core.errors import Refusal
from assessments.proofs import keyring, log, signing
from portal.management import base


class Command(base.Command):
    help = "Print the log's verifier key, making one for a new log; or replace the signing key."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--rotate", action="store_true", help="Make a new key, and tell subscribers."
        )
        parser.add_argument(
            "--retire", action="store_true", help="With --rotate: destroy the old keys."
        )

    def handle(self, *, rotate: bool, retire: bool, **options: Any) -> None:
        if retire and not rotate:
            raise Refusal("--retire goes with --rotate.")
        if rotate:
            signing.rotate(self.now, retire=retire)
        log.extend(self.now, files=True)
        self.stdout.write(str(signing.signers(self.now)[0].verifier))
        self.say(keyring.advice())
