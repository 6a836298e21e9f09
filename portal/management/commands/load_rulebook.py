import sys
from argparse import ArgumentParser
from contextlib import suppress
from copy import deepcopy
from typing import Any

from assessments.access.actors import COMMAND_LINE, Actor, named
from assessments.core.errors import Refusal
from portal.management import base
from portal.operations.health import is_migrated
from portal.rulebooks import loading, sources
from portal.rulebooks.plans import Plan


class Command(base.Command):
    help = "Load a rulebook, all or nothing. A change to a priced series becomes a proposal."
    needs_setup = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="A YAML file, a shipped example's name, or `standard`.")
        parser.add_argument("--dry-run", action="store_true", help="Only show the differences.")
        parser.add_argument("--as", dest="user", help="The manager who loads it.")
        parser.add_argument("--yes", action="store_true", help="At a terminal, do not ask first.")
        base.add_confirm_names(parser)

    def handle(self, *, file: str, dry_run: bool, user: str | None, **options: Any) -> None:
        book, confirmed = sources.named(file), options["confirm_names"]
        if not is_migrated():
            raise Refusal("This installation is not set up, or not up to date. Run setup first.")
        unnamed = Actor(None, COMMAND_LINE.channel, frozenset(confirmed))
        actor = named(user, *confirmed) if user else unnamed
        asks = not (dry_run or options.get("yes")) and self.stdout.isatty() and sys.stdin.isatty()
        # A load uses up its rows, and a pipe cannot be read again.
        trial = book if dry_run else deepcopy(book)
        plan = loading.load(actor=actor, book=trial, now=self.now, dry_run=True)
        self.show(plan)
        if asks:
            self.confirm(plan)
        if not dry_run:
            plan = loading.load(actor=actor, book=book, now=self.now, token=plan.token)
        self.say(f"{'Dry run, so nothing is stored' if dry_run else 'Loaded'}. {plan.summary}")
        if plan.opened:
            self.say("A priced series keeps its rules until its proposal is adopted.")
        if plan.asked:
            self.say("Freight data for priced days stays until another editor approves its change.")

    def show(self, plan: Plan) -> None:
        # A script that reads only the first lines still means it to be loaded.
        with suppress(BrokenPipeError):
            for difference in plan.differences:
                self.stdout.write(str(difference))
            self.stdout.flush()

    def confirm(self, plan: Plan) -> None:
        if plan.does_anything:
            self.say("Load it with these differences? [y/N]")
            if sys.stdin.readline().strip().lower() not in ("y", "yes"):
                raise Refusal("Nothing was loaded.")
