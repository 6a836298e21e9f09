from typing import Any

from assessments.core.errors import Refusal
from assessments.governance.replay import Verifier
from portal.management import base


class Command(base.Command):
    help = "Replay every computed price, and check the digests and the stored files."

    def handle(self, **options: Any) -> None:
        verifier, count = Verifier(), 0
        for difference in verifier.everything():
            self.stdout.write(difference)
            count += 1
        if count:
            raise Refusal(f"{count:,} difference(s) in {verifier}.")
        self.stdout.write(f"No difference in {verifier}.")
