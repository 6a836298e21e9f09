"""What an import is told, and what it finds before anything is stored."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from msgspec import Struct

from assessments.access.actors import COMMAND_LINE, Actor
from assessments.access.roles import REPORTERS
from assessments.catalogue.announced import announced
from assessments.catalogue.markets import Catalogue, catalogue
from assessments.core.errors import Refusal
from assessments.core.names import did_you_mean, folded
from assessments.intake.models import Company, Contact
from assessments.intake.reading.measures import Measure
from assessments.intake.reading.sheets import CONTRIBUTORS, STAFF, Budget, Cell
from assessments.intake.reading.spill import Spilled

_HINTS = 200
# The id of a company that a contributor names and the desk does not know.
STRANGER = -1
MOST_PROBLEMS = 2000


class Options(Struct, kw_only=True, omit_defaults=True):
    """A user's answers to what a file leaves open."""

    sheet: str = ""
    encoding: str = ""
    date_order: str = ""
    decimal: str = ""
    # Header to field, or to a series code in a wide price file. An empty target ignores the column.
    mapping: dict[str, str] = {}
    # The market or series of a file that has no column for it.
    code: str = ""
    sender: str = ""
    prefix: str = ""
    # Name to company type; "*" stands for every unknown name.
    new_companies: dict[str, str] = {}
    # Header to the value that a row must have there.
    where: dict[str, str] = {}
    # Row numbers, as in "2-4, 9".
    skip_rows: str = ""
    # "read" or "skip".
    hidden_rows: str = ""
    # These two stand in for whatever the headers, titles and formats say.
    unit: str = ""
    zone: str = ""
    # The day of a file that has no column for it, such as one day's curve.
    date: str = ""
    # The file's name for a market, to its code.
    names: dict[str, str] = {}


class Problem(NamedTuple):
    sheet: str
    row: int
    column: str
    value: str
    cause: str

    def __str__(self) -> str:
        place = f"Sheet {self.sheet}, row {self.row}" if self.sheet else f"Row {self.row}"
        place += f", column {self.column.removeprefix('column ')}" if self.column else ""
        return f"{place}: {self.explanation}"

    @property
    def explanation(self) -> str:
        cause = self.cause if self.cause.endswith((".", "?")) else f"{self.cause}."
        return f"{self.value[:80]!r}: {cause}" if self.value else cause[0].upper() + cause[1:]


def without_flags(message: str) -> str:
    """Messages name the command's options in brackets. A page has a form in their place."""
    return re.sub(r" \(--[^()]*\)", "", message)


class TooManyProblems(Exception):
    """Checking stops, since nobody reads so long a list and others may be waiting."""


def going_by(remark: str) -> str:
    return f", going by {remark[:80]!r} (a unit in its header would count first)" if remark else ""


class BadRows(Refusal):
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        rows = len({(problem.sheet, problem.row) for problem in problems})
        verdict = f"Nothing was imported: {rows:,} bad row{'s' * (rows != 1)}."
        if len(problems) >= MOST_PROBLEMS:
            verdict += " Checking stopped there, so there may be more."
        super().__init__("\n".join([*map(str, problems), verdict]))


class Amendment(NamedTuple):
    row: int
    reference: str
    changes: str


@dataclass
class Table:
    """Cells by field. `titles` are the file's own names for those columns."""

    cells: dict[str, list[Cell]]
    numbers: list[int]
    sheets: list[str] = field(default_factory=list)
    titles: dict[str, str] = field(default_factory=dict)
    measures: dict[str, Measure] = field(default_factory=dict)
    # The title or footnote that gave a column its measure.
    remarks: dict[str, str] = field(default_factory=dict)
    delimiter: str = ""
    # For a column of times, the zone that its header or a title gives, and those words.
    zones: dict[str, tuple[str, str]] = field(default_factory=dict)
    # Its low and high are a day's trading range, which a settlement may lie outside.
    traded_range: bool = False

    @property
    def is_spilled(self) -> bool:
        return any(isinstance(column, Spilled) for column in self.cells.values())

    @classmethod
    def of_records(cls, records: list[dict[str, str]]) -> "Table":
        """Rows from a form or the API, where the decimal mark is a point unless proved otherwise."""
        names = dict.fromkeys(name for record in records for name in record)
        cells: dict[str, list[Cell]] = {
            name: [record.get(name, "").strip() for record in records] for name in names
        }
        return cls(cells, list(range(1, len(records) + 1)), delimiter=",")


@dataclass
class Plan:
    """The rows to store, or the reasons not to."""

    rows: int = 0
    new: int = 0
    known: int = 0
    missing: int = 0
    amendments: list[Amendment] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sample: list[dict[str, str]] = field(default_factory=list)
    # Each heading of the file, and the field that it was taken for.
    headings: dict[str, str] = field(default_factory=dict)
    # Each heading's first cell.
    examples: dict[str, str] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    unknown_companies: list[str] = field(default_factory=list)
    # Whatever the resource that made the plan needs in order to store it.
    payload: Any = None
    # Each name that is no one market's, with the codes that it may stand for.
    unknown_markets: dict[str, list[str]] = field(default_factory=dict)
    # New values beside their series' history, for the preview to draw.
    charts: list[dict[str, Any]] = field(default_factory=list)

    @property
    def amendments_digest(self) -> str:
        return hashlib.sha256(repr(self.amendments).encode()).hexdigest()

    def tally(self) -> str:
        counts = (
            (len(self.amendments), "amended"),
            (self.known, "already known"),
            (self.missing, "missing"),
        )
        return ", ".join([f"{self.new:,} new", *(f"{n:,} {what}" for n, what in counts if n)])


@dataclass
class Context:
    """One reading of one file."""

    actor: Actor
    now: datetime
    options: Options = field(default_factory=Options)
    # Set when a company submits for itself.
    submitter: Contact | None = None
    # This very file has been imported before, so differences from it are later edits.
    repeat: bool = False
    report_progress: Callable[[int], object] = lambda percent: None
    plan: Plan = field(default_factory=Plan)
    new_companies: dict[str, Company] = field(default_factory=dict)
    # Workbooks are parsed in a process of their own. For a page or the API they always are.
    isolated: bool = False

    @property
    def budget(self) -> Budget:
        is_outsider = self.actor.user is not None and not self.actor.may(REPORTERS)
        return CONTRIBUTORS if self.submitter or is_outsider else STAFF

    def worded(self, message: str) -> str:
        return message if self.actor.channel == COMMAND_LINE.channel else without_flags(message)

    def object_to(self, problem: Problem) -> None:
        self.plan.problems.append(problem._replace(cause=self.worded(problem.cause)))
        if len(self.plan.problems) >= MOST_PROBLEMS:
            raise TooManyProblems

    @cached_property
    def catalogue(self) -> Catalogue:
        return announced(catalogue()) if self.submitter else catalogue()

    @cached_property
    def companies(self) -> dict[str, Company]:
        known = list(Company.objects.all())
        aliases = {folded(alias): company for company in known for alias in company.aliases}
        return aliases | {company.key: company for company in known}

    def company(self, name: str) -> Company:
        key = folded(name)
        if found := self.companies.get(key) or self.new_companies.get(key):
            return found
        if self.submitter:
            # Never stored. A refusal would tell a contributor which companies the desk knows.
            return Company(pk=STRANGER, name=" ".join(name.split()), key=key)
        wanted = {folded(each): kind for each, kind in self.options.new_companies.items()}
        if name not in self.plan.unknown_companies[:_HINTS]:
            self.plan.unknown_companies.append(name)
        if key and len(name) <= 200 and (kind := wanted.get(key) or wanted.get("*")):
            self.new_companies[key] = Company(name=" ".join(name.split()), key=key, type=kind)
            return self.new_companies[key]
        hint = ""
        if len(self.plan.unknown_companies) <= _HINTS:
            hint = did_you_mean(name, {key: each.name for key, each in self.companies.items()})
        raise ValueError(
            f"there is no such company.{hint or ' Add it if it is new (--add-companies TYPE).'}"
        )
