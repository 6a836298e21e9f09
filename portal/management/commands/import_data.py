import sys
from argparse import ArgumentParser
from io import TextIOWrapper
from pathlib import Path
from typing import Any

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.intake.imports import service
from assessments.intake.imports.plans import Context, Options
from assessments.intake.imports.previews import INLINE_BYTES, save_mapping, with_saved_mapping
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
        add("--date-order", choices=("dmy", "mdy", "ymd"), default="")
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
        add(
            "--where",
            action="append",
            default=[],
            metavar="HEADER=VALUE",
            help="Keep only the rows with this value. Repeatable.",
        )
        add("--skip-rows", default="", metavar="ROWS", help="Leave out these rows, as in 2-4,9.")
        add(
            "--hidden-rows",
            choices=("read", "skip"),
            default="",
            help="Rows hidden or filtered out.",
        )
        add("--unit", default="", help="The prices' unit, whatever the headers and titles say.")
        add("--zone", default="", help="The zone of times that give none, such as Asia/Singapore.")
        add("--date", default="", help="The day of a file of prices that has no column for it.")
        add(
            "--name",
            action="append",
            default=[],
            metavar="NAME=CODE",
            help="The market that a name in the file stands for. Repeatable.",
        )
        add(
            "--save-layout",
            action="store_true",
            help="Keep these options for the --sender's next file.",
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
            COMMAND_LINE,
            self.now,
            with_saved_mapping(kind, self._options(kind, given)),
            isolated=True,
        )
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, TextIOWrapper):
                # A terminal that lacks a letter should not stop the rows being shown.
                stream.reconfigure(errors="backslashreplace")
        if len(data) > INLINE_BYTES and sys.stderr.isatty():
            context.report_progress = lambda done: print(f"{done}%", end="\r", file=sys.stderr)
        if given["save_layout"]:
            save_mapping(actor=COMMAND_LINE, kind=kind, options=context.options)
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
        pairs = {}
        for flag, form in (
            ("map", "HEADER=FIELD"),
            ("where", "HEADER=VALUE"),
            ("name", "NAME=CODE"),
        ):
            if wrong := [each for each in given[flag] if "=" not in each]:
                raise Refusal(f"Write --{flag} as {form}, not {wrong[0]!r}.")
            pairs[flag] = dict(each.rsplit("=", 1) for each in given[flag])
        if len(given["prefix"]) > 15:
            raise Refusal("Keep --prefix to 15 characters.")
        return Options(
            **{
                name: given[name]
                for name in (
                    "sheet",
                    "encoding",
                    "date_order",
                    "decimal",
                    "sender",
                    "prefix",
                    "skip_rows",
                    "hidden_rows",
                    "unit",
                    "zone",
                    "date",
                )
            },
            where=pairs["where"],
            names={name: catalogue()[code].code for name, code in pairs["name"].items()},
            mapping=pairs["map"] | dict(zip(columns, codes, strict=False)),
            code=codes[0] if codes and not columns else "",
            new_companies={"*": given["add_companies"]} if given["add_companies"] else {},
        )
