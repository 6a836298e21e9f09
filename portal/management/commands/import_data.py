from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.intake.imports import service
from assessments.intake.imports.plans import Context, Options
from assessments.intake.imports.previews import with_saved_mapping
from assessments.intake.models import Company
from assessments.intake.reading.sheets import MAX_BYTES, check_bytes
from portal.management import base


class Command(base.Command):
    help = "Import a file: all of its rows, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=list(service.resources()))
        parser.add_argument("file", type=Path)
        add = parser.add_argument
        add(
            "--dry-run",
            action="store_true",
            help="Check it and show the first rows as read. Store nothing.",
        )
        add("--date-order", choices=("dmy", "mdy"), default="")
        add("--decimal", choices=("point", "comma"), default="")
        add("--encoding", default="", help="Such as cp1252, if the file is not UTF-8.")
        add("--sheet", default="", help="Its name or number, or * for every sheet.")
        add(
            "--code",
            action="append",
            default=[],
            help="The series of a file that does not name it. Repeat it with --column.",
        )
        add(
            "--column",
            action="append",
            default=[],
            help="The header, part of it, or the letter of that series' column.",
        )
        add(
            "--map",
            action="append",
            default=[],
            metavar="HEADER=FIELD",
            help="Repeatable. With no FIELD, ignore the column.",
        )
        add(
            "--sender",
            default="",
            help="Use the layout saved for this company, and it as the source if there is no column.",
        )
        add("--prefix", default="", help="Put this before each reference.")
        add(
            "--add-companies",
            choices=Company.Type.values,
            metavar="TYPE",
            help="Add unknown companies, as this type.",
        )
        add("--amend", action="store_true", help="Apply changes to rows that are already stored.")

    def handle(self, *, kind: str, file: Path, dry_run: bool, amend: bool, **given: Any) -> None:
        try:
            check_bytes(file.stat().st_size)
            with file.open("rb") as content:
                data = content.read(MAX_BYTES + 1)
        except OSError as error:
            raise Refusal(f"Cannot read {file}: {error.strerror}.") from None
        context = Context(
            COMMAND_LINE, self.now, with_saved_mapping(kind, self._options(kind, given))
        )
        try:
            plan = service.import_file(
                context=context, kind=kind, name=file.name, data=data, amend=amend, dry_run=dry_run
            )
        finally:
            for note in context.plan.notes:
                self.say(note)
        for amendment in plan.amendments[:50]:
            self.say(f"Row {amendment.row}, {amendment.reference}: {amendment.changes}")
        if dry_run:
            for row in plan.sample:
                self.stdout.write(
                    "; ".join(f"{name}={value}" for name, value in row.items() if value)
                )
        self.stdout.write(f"{'Would import' if dry_run else 'Imported'} {kind}: {plan.tally()}.")
        if kind == "prices" and not dry_run:
            self.follow_through()

    def _options(self, kind: str, given: dict[str, Any]) -> Options:
        codes, columns = [catalogue()[code].code for code in given["code"]], given["column"]
        if (columns and (kind != "prices" or len(codes) != len(columns))) or (
            len(codes) > 1 and not columns
        ):
            raise Refusal("--column is for prices, and each needs its own --code.")
        if wrong := [each for each in given["map"] if "=" not in each]:
            raise Refusal(f"Write --map as HEADER=FIELD, not {wrong[0]!r}.")
        if len(given["prefix"]) > 15:
            raise Refusal("Keep --prefix to 15 characters.")
        return Options(
            **{
                name: given[name]
                for name in ("sheet", "encoding", "date_order", "decimal", "sender", "prefix")
            },
            mapping=dict(each.rsplit("=", 1) for each in given["map"])
            | dict(zip(columns, codes, strict=False)),
            code=codes[0] if codes and not columns else "",
            new_companies={"*": given["add_companies"]} if given["add_companies"] else {},
        )
