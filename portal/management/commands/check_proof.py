from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assessments.core import proofs
from assessments.core.checkpoints import VerifierKey, as_text
from assessments.core.errors import Refusal
from portal.management import base


class Command(base.Command):
    help = "Check a proof, or a file of them, with no database or network."
    needs_setup = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--key", required=True, help="The agency's key, or a file that holds it."
        )

    def handle(self, *, file: Path, key: str, **options: Any) -> None:
        is_file = key.count("+") < 2
        if is_file and not Path(key).is_file():
            raise Refusal(
                f"{key} is neither a file nor a key. Save the agency's from its /log/key page."
            )
        text = as_text(Path(key).read_bytes()) if is_file else key
        keys = [VerifierKey.of(each) for each in text.split() or [""]]
        proved = [proofs.check(each, keys) for each in proofs.read(file.read_bytes())]
        for each in proved:
            self.stdout.write(f"{each.head.origin} published {each}.")
        self.say("That is proved. It does not show that a figure is right, or the latest.")
