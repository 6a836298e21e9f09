from argparse import ArgumentParser
from typing import Any

from assessments.access.actors import COMMAND_LINE, named
from assessments.core.errors import Refusal
from portal.management import base
from portal.operations import installation
from portal.rulebooks import loading, sources, standard
from portal.transparency.taking_in import take_in


def _codes(text: str) -> list[str]:
    return text.replace(",", " ").split()


class Command(base.Command):
    help = "Migrate, and give a new installation its rulebook. An agency's edits stay."
    needs_setup = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--grant", metavar="ROLE", help="Give this database role what it needs to run Coalface."
        )
        parser.add_argument(
            "--rulebook",
            metavar="FILE",
            help="In place of the standard catalogue: a file, a shipped example's name, or `none`.",
        )
        parser.add_argument(
            "--groups", type=_codes, default=[], help="Only these groups of the standard catalogue."
        )
        parser.add_argument(
            "--propose",
            nargs="*",
            metavar="CODE",
            help="Open the differences from the standard catalogue as proposals: all, or these.",
        )
        parser.add_argument("--as", dest="user", help="The manager who proposes them.")

    def handle(self, *, grant: str | None, **options: Any) -> None:
        rulebook, groups = options.get("rulebook"), options.get("groups", [])
        if options.get("user") and options.get("propose") is None:
            raise Refusal("--as goes with --propose.")
        installation.prepare()
        was_new = installation.is_new()
        added = installation.load_catalogue(rulebook, groups)
        if grant:
            installation.prepare_broker()
            installation.grant(grant)
        self.say(f"Coalface is set up. {added:,} series were added.")
        for advice in take_in(self.now):
            self.say(advice)
        if was_new:
            return
        if options.get("propose") is not None:
            self.propose(options["propose"], options["user"])
        elif rulebook or groups:
            self.compare(rulebook or sources.STANDARD, groups)
        else:
            self.list_differences()

    def compare(self, name: str, groups: list[str]) -> None:
        book = sources.named(name, groups)
        plan = loading.load(actor=COMMAND_LINE, book=book, now=self.now, dry_run=True)
        if plan.does_anything or name == sources.NONE:
            self.say("This installation has its catalogue already, so the rulebook is not loaded.")
        if plan.does_anything:
            self.say(f"`load_rulebook` would load it. {plan.summary}")

    def list_differences(self) -> None:
        plan = standard.differences()
        if plan.differences:
            self.say(
                "It differs from the standard catalogue (yours → shipped). Nothing is changed."
            )
        for difference in plan.differences:
            self.stdout.write(str(difference))
        if plan.does_anything:
            self.say(
                "Open them as proposals with `setup --propose`, or under Rulebook in the admin."
            )

    def propose(self, codes: list[str], user: str | None) -> None:
        actor = named(user) if user else COMMAND_LINE
        plan = standard.propose(actor=actor, now=self.now, codes=codes)
        for proposal in plan.opened:
            self.stdout.write(f"{proposal.series}: {proposal.proposal}")
        self.say(f"Proposals opened: {len(plan.opened)}. Series added for them: {plan.added}.")
