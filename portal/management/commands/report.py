from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from assessments.access.actors import named
from assessments.core.errors import Refusal
from portal.management import base
from reports import amendments, editions
from reports.models import Report


class Command(base.Command):
    help = "Issue a day's report if it is not yet issued, and write its PDF."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code")
        parser.add_argument("--date", required=True, type=base.day)
        parser.add_argument("--as", required=True, dest="editor", metavar="USER")
        parser.add_argument(
            "--out",
            required=True,
            type=Path,
            metavar="FILE",
            help="A name that ends .csv or .xlsx gets the data.",
        )
        parser.add_argument(
            "--reissue",
            metavar="REASON",
            help="Add a version with the prices as they now stand. The reason is published.",
        )
        base.add_confirm_names(parser)

    def handle(self, *, code: str, date: date, editor: str, out: Path, **options: Any) -> None:
        report = Report.objects.filter(code=code).first()
        if report is None:
            raise Refusal(
                f"There is no report {code!r}. They are: {', '.join(Report.objects.values_list('code', flat=True))}."
            )
        if out.is_dir() or not out.parent.is_dir():
            raise Refusal(f"Cannot write {out}. Name a file in a folder that exists.")
        self.follow_through()
        actor, reason = named(editor, *options["confirm_names"]), options["reissue"]
        if reason is not None and report.editions.filter(date=date).exists():
            edition = amendments.reissue(
                actor=actor, report=report, day=date, reason=reason, now=self.now
            )
        else:
            edition = editions.issue(actor=actor, report=report, day=date, now=self.now)
        editions.render_files(edition, self.now)
        extension = out.suffix[1:] if out.suffix in (".csv", ".xlsx") else "pdf"
        out.write_bytes(edition.files.get(extension=extension).file.read())
        self.say(f"{edition} is in {out}.")
