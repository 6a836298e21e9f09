from argparse import ArgumentParser
from typing import Any

from assessments.access.actors import named
from assessments.core.errors import Refusal
from assessments.desk import rulings
from assessments.intake.models import Input
from assessments.intake.models.inputs import live_inputs
from portal.management import base


class Command(base.Command):
    help = "Record an editor's decision on one input, or on which reports are of one trade."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--reference", required=True)
        decision = parser.add_mutually_exclusive_group(required=True)
        decision.add_argument("--accept", action="store_true")
        decision.add_argument("--exclude", action="store_true", help="A deal's whole trade.")
        decision.add_argument(
            "--same-as", metavar="R2", help="It is another report of R2's trade, whose terms stand."
        )
        decision.add_argument("--apart-from", metavar="R2", help="It and R2 are two trades.")
        decision.add_argument(
            "--set-aside", action="store_true", help="Ignore this report, but not its trade."
        )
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
        other = options["same_as"] or options["apart_from"]
        item = _find(reference, "deal" if other or options["set_aside"] else options["kind"])
        ruling: dict[str, Any] = {
            "actor": named(editor),
            "item": item,
            "note": note,
            "now": self.now,
        }
        if other:
            step = rulings.join if options["same_as"] else rulings.part
            made = step(**ruling, other=_find(other, "deal"))
        elif options["set_aside"]:
            made = rulings.set_aside(**ruling)
        elif accept or options["exclude"]:
            made = rulings.rule(**ruling, accept=accept, weighed=options["weighed"])
        else:
            raise Refusal("Give the other report's reference.")
        self.say(f"{made}.")


def _find(reference: str, kind: str | None) -> Input:
    found = live_inputs().filter(reference=reference).order_by("kind")
    if item := (found.filter(kind=kind) if kind else found).first():
        return item
    raise Refusal(f"There is no {kind or 'input'} with the reference {reference!r}.")
