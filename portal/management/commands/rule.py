from argparse import ArgumentParser
from typing import Any

from assessments.access.actors import named
from assessments.core.errors import Refusal
from assessments.desk import rulings
from assessments.intake.models.inputs import live_inputs
from portal.management import base


class Command(base.Command):
    help = "Record an editor's decision on one flagged deal, or exclude any input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--reference", required=True)
        decision = parser.add_mutually_exclusive_group(required=True)
        decision.add_argument("--accept", action="store_true")
        decision.add_argument("--exclude", action="store_true")
        parser.add_argument("--note", required=True)
        parser.add_argument("--as", required=True, dest="editor", metavar="USER")
        parser.add_argument(
            "--kind",
            choices=("deal", "quote", "survey"),
            help="If inputs of two kinds share the reference.",
        )
        parser.add_argument(
            "--weighed", action="append", default=[], choices=list(rulings.SECONDARY_TESTS)
        )

    def handle(
        self, *, reference: str, accept: bool, note: str, editor: str, **options: Any
    ) -> None:
        found = live_inputs().filter(reference=reference).order_by("kind")
        item = (found.filter(kind=options["kind"]) if options["kind"] else found).first()
        if item is None:
            raise Refusal(f"There is no input with the reference {reference!r}.")
        made = rulings.rule(
            actor=named(editor),
            item=item,
            accept=accept,
            note=note,
            weighed=options["weighed"],
            now=self.now,
        )
        self.say(f"{made}.")
