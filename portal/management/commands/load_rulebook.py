from argparse import ArgumentParser
from typing import Any

from assessments.access.actors import COMMAND_LINE, Actor, named
from assessments.core.errors import Refusal
from portal.management import base
from portal.operations.health import is_migrated
from portal.rulebooks import loading, sources


class Command(base.Command):
    help = "Load a rulebook, all or nothing. A change to a priced series becomes a proposal."
    needs_setup = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="A YAML file, a shipped example's name, or `standard`.")
        parser.add_argument("--dry-run", action="store_true", help="Only show the differences.")
        parser.add_argument("--as", dest="user", help="The manager who loads it.")
        base.add_confirm_names(parser)

    def handle(self, *, file: str, dry_run: bool, user: str | None, **options: Any) -> None:
        book, confirmed = sources.named(file), options["confirm_names"]
        if not is_migrated():
            raise Refusal("This installation is not set up, or not up to date. Run setup first.")
        unnamed = Actor(None, COMMAND_LINE.channel, frozenset(confirmed))
        actor = named(user, *confirmed) if user else unnamed
        plan = loading.load(actor=actor, book=book, now=self.now, dry_run=dry_run)
        for difference in plan.differences:
            self.stdout.write(str(difference))
        self.say(f"{'Dry run, so nothing is stored' if dry_run else 'Loaded'}. {plan.summary}")
        if plan.opened:
            self.say("A priced series keeps its rules until its proposal is adopted.")
