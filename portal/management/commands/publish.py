from argparse import ArgumentParser
from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.markets import catalogue
from assessments.desk import derived, publishing
from assessments.desk.models import Assessment, Holdup
from assessments.jobs import queue
from portal.management import base, ranges

_CAUSES_NAMED = 4


class Command(base.Command):
    help = "Release what is signed, and every derived price whose inputs are ready. Safe to repeat."

    def add_arguments(self, parser: ArgumentParser) -> None:
        ranges.add_days(parser)
        parser.add_argument(
            "--early",
            default="",
            metavar="REASON",
            help="Publish signed prices before their close.",
        )

    def handle(self, *, date: date, early: str, verbosity: int, **options: Any) -> None:
        if span := ranges.days_of(options):
            with queue.unannounced():
                self.over(span, early, every=verbosity > 1)
            return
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

    def over(self, span: list[date], early: str, every: bool) -> None:
        """A day with signed prices goes out alone. A run of days with none shares a release."""
        waiting = Assessment.objects.filter(state="signed", date__range=(span[0], span[-1]))
        signed = set(waiting.values_list("date", flat=True).distinct())
        made = [m for m in catalogue().markets if m.kind in ("derived", "curve") and m.covered]
        due = set(ranges.due_days(self, span, made))
        steps: list[Sequence[date]] = []
        for is_signed, run in groupby(sorted(signed | due), signed.__contains__):
            days = list(run)
            steps += [[day] for day in days] if is_signed else derived.batches(days, len(made))
        counts, reasons = Counter[str](), list[str]()
        for step in ranges.progress(self, steps, "Publishing", "release"):
            releases = []
            if (day := step[0]) in signed:
                out = publishing.publish(
                    actor=COMMAND_LINE, day=day, now=self.now, early_because=early
                )
                releases.append(out.release)
                reasons += [f"{day}: {reason}" for reason in out.held]
            if day in due:
                runs = derived.publish_days(actor=COMMAND_LINE, days=step, now=self.now)
                releases.append(runs[day].release)
            for release in filter(None, releases):
                counts[release.kind] += release.size
                ranges.result(
                    self,
                    f"{release}: {release.size} {release.kind} prices, digest {release.digest}",
                )
        self.follow_through()
        # Read last, since a later day can release what an earlier one held.
        reasons += [
            f"{each.date}: {cause['cause']}. It holds back {base.some(cause['holds'])}."
            for each in Holdup.objects.filter(date__in=due).order_by("date")
            for cause in each.causes[: None if every else _CAUSES_NAMED]
        ]
        ranges.say_some(self, reasons, every)
        said = " and ".join(f"{count:,} {kind}" for kind, count in counts.items())
        self.say(f"Published {said} prices." if counts else "Nothing new to publish.")
