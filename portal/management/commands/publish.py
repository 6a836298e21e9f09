from argparse import ArgumentParser
from datetime import date
from typing import Any

from assessments.access.actors import COMMAND_LINE
from assessments.desk import derived, publishing
from portal.management import base

_CAUSES_NAMED = 4


class Command(base.Command):
    help = "Release what is signed, and every derived price whose inputs are ready. Safe to repeat."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", required=True, type=base.day)
        parser.add_argument(
            "--early",
            default="",
            metavar="REASON",
            help="Publish signed prices before their close.",
        )

    def handle(self, *, date: date, early: str, verbosity: int, **options: Any) -> None:
        signed = publishing.publish(actor=COMMAND_LINE, day=date, now=self.now, early_because=early)
        run = derived.publish_derived(actor=COMMAND_LINE, day=date, now=self.now)
        self.follow_through()
        for release in filter(None, (*signed.releases, run.release)):
            self.stdout.write(
                f"{release}: {release.size} {release.kind} prices, digest {release.digest}"
            )
        if not (signed.release or run.release):
            self.say("Nothing new to publish.")
        for reason in signed.held:
            self.say(reason)
        causes = run.causes()
        shown = causes if verbosity > 1 else causes[:_CAUSES_NAMED]
        for cause in shown:
            self.say(
                f"{cause['cause']}. It holds back {len(cause['holds'])}, such as {cause['holds'][0]}."
            )
        if len(causes) > len(shown):
            self.say(
                f"{len(causes) - len(shown)} more causes hold back derived prices. -v 2 lists them."
            )
