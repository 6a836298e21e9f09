from argparse import ArgumentParser
from collections import Counter
from datetime import date
from itertools import groupby
from typing import Any

from django.contrib.postgres.aggregates import ArrayAgg

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.markets import Market, catalogue
from assessments.desk import derived, publishing, stretches
from assessments.desk.models import Assessment, Holdup
from assessments.desk.sheets import Due
from assessments.jobs import queue
from assessments.ledger.models import Release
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
            self.stdout.write(_line(release))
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
        """A day with signed prices has its own release. A run of days with none shares one."""
        known, counts, reasons = catalogue(), Counter[str](), list[str]()
        waiting = Assessment.objects.filter(state="signed", date__range=(span[0], span[-1]))
        signed = dict(waiting.values_list("date").annotate(ids=ArrayAgg("series", distinct=True)))
        made = [m for m in known.markets if m.kind in ("derived", "curve") and m.covered]
        due = set(ranges.due_days(self, span, made))

        def markets(day: date) -> list[Market]:
            """All that the day will release, which sets how many days can go together."""
            own = [m for pk in signed[day] if (m := known.by_id.get(pk)) and m.version_on(day)]
            return own + (known.due_among(made, day) if day in due else [])

        def publish(stretch: Due) -> dict[date, publishing.Publication]:
            """A day by itself keeps its signed prices even if its derived ones are refused."""
            step: dict[str, Any] = {"actor": COMMAND_LINE, "now": self.now}
            along, after = (due, set()) if len(stretch) > 1 else (set(), due)
            out = publishing.publish_days(
                **step, days=[*stretch], early_because=early, derive=along
            )
            for day in after.intersection(stretch):
                out[day].derived = derived.publish_derived(**step, day=day).release
            return out

        def tell(*releases: Release | None) -> None:
            for release in filter(None, releases):
                counts[release.kind] += release.size
                ranges.result(self, _line(release))

        with ranges.progress(self, len(due | signed.keys()), "Publishing") as shown:
            for is_signed, run in groupby(sorted(due | signed.keys()), signed.__contains__):
                if is_signed:
                    for stretch in stretches.cut((day, markets(day)) for day in run):
                        for day, out in ranges.together(publish, stretch):
                            tell(*out.releases, out.derived)
                            reasons += [f"{day}: {reason}" for reason in out.held]
                        shown.update(len(stretch))
                    continue
                for days in derived.batches(list(run), len(made)):
                    runs = derived.publish_days(actor=COMMAND_LINE, days=days, now=self.now)
                    tell(runs[days[0]].release)
                    shown.update(len(days))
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


def _line(release: Release) -> str:
    return f"{release}: {release.size} {release.kind} prices, digest {release.digest}"
