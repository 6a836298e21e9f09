"""Dated freight data in a rulebook. As in the admin, a change to priced days takes a second editor."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.urls import reverse

from assessments.access.actors import Actor
from assessments.approvals import edits
from assessments.approvals.edits import Edit
from assessments.approvals.models import Approval
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Series
from assessments.core.errors import Refusal
from freight import editing, models, standard
from portal.rulebooks.document import Entry, merged
from portal.rulebooks.fields import Change, changes, fill, shown, value_of
from portal.rulebooks.plans import ADD, CHANGE, KEEP, PROPOSE, Plan
from portal.rulebooks.reading import Rulebook


class Table(NamedTuple):
    """An owner's dated rows. The `identity` keys tell one from another."""

    model: Any
    owner: str
    figures: tuple[str, ...]
    identity: tuple[str, ...] = ("valid_from",)

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.identity, *self.figures)

    def key_of(self, row: Any) -> tuple[Any, ...]:
        return tuple(value_of(row, key) for key in self.identity)

    def stored(self, owner: Any) -> list[Any]:
        return sorted(self.model.objects.filter(**{self.owner: owner}), key=self.key_of)

    def written(self, owner: Any) -> list[dict[str, Any]]:
        return [{key: value_of(row, key) for key in self.keys} for row in self.stored(owner)]


class Part(NamedTuple):
    model: Any
    noun: str
    keys: tuple[str, ...]
    tables: dict[str, Table]


_TERMS = ("threshold", "step", "base", "round_up")
PARTS = {
    "carriers": Part(
        models.Carrier,
        "carrier",
        ("name", "aliases", "listed"),
        {"car_sizes": Table(models.CarSize, "carrier", ("tons",))},
    ),
    "programmes": Part(
        models.Programme,
        "programme",
        ("name",),
        {
            "terms": Table(models.ProgrammeTerms, "programme", _TERMS),
            "announcements": Table(models.Announcement, "programme", ("cents",), ("month",)),
        },
    ),
    "routes": Part(
        models.Route, "route", (), {"mileages": Table(models.Mileage, "route", ("miles",))}
    ),
    "regions": Part(
        models.Region,
        "region",
        ("name", "example"),
        {
            "mix": Table(models.MixShare, "region", ("share",), ("valid_from", "coal")),
            "nox_rates": Table(models.NoxRate, "region", ("pounds",)),
        },
    ),
}
CONSTANTS = Table(models.Constant, "name", ("value",))


def exported() -> dict[str, Any]:
    """An empty table is written too, so that loading it elsewhere empties that one."""
    whole: dict[str, dict[str, Any]] = {}
    whole |= {name: dict(_exported(part)) for name, part in PARTS.items()}
    constants = {name: CONSTANTS.written(name) for name in models.Constant.Name.values}
    whole["constants"] = {name: rows for name, rows in constants.items() if rows}
    return {name: each for name, each in whole.items() if each}


def _exported(part: Part) -> Iterator[tuple[str, dict[str, Any]]]:
    for row in part.model.objects.all():
        entry = {key: value_of(row, key) for key in part.keys}
        if is_route := isinstance(row, models.Route):
            entry["carriers"] = _carriers_of(row)
        entry |= {name: table.written(row) for name, table in part.tables.items()}
        yield row.rate.code if is_route else row.code, entry


def _carriers_of(route: models.Route) -> list[str]:
    return sorted(route.carriers.values_list("code", flat=True))


@dataclass
class Revision:
    """All that changes in one owner's tables. If any of it needs a second editor, all waits."""

    subject: str
    edits: list[Edit] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    codes: set[str] = field(default_factory=set)


class FreightLoad:
    """An owner or a table that the file leaves out is left alone. One that it gives is whole."""

    def __init__(self, book: Rulebook, plan: Plan, actor: Actor) -> None:
        self.book, self.faults, self.plan, self.actor = book, book.faults, plan, actor
        self.made: list[Revision] = []
        self.waiting: list[Revision] = []

    @property
    def touched(self) -> set[str]:
        """The codes of the series that it could move."""
        return {code for each in (*self.made, *self.waiting) for code in each.codes}

    def store(self) -> None:
        given, line = self.book.top.get("freight"), self.book.top.line_of("freight")
        if given == "standard":
            if not self.faults.found and standard.add_network():
                note = "Carriers, routes, regions and constants"
                self.plan.add(ADD, "the standard freight data", note=note)
        elif isinstance(given, dict):
            self._store_all(merged(given))
        elif given is not None:
            self.faults.add(line, "freight", "Give `standard`, or the data as an export has it.")

    def tell_editors(self, now: datetime) -> None:
        for each in self.made:
            path = reverse("admin:app_list", args=["freight"])
            editing.tell_editors(self.actor, f"the {each.subject}", each.edits, now, path)
        for each in self.waiting:
            title = f"Change to the {each.subject}"
            self.plan.asked.append(
                edits.ask(
                    actor=self.actor, title=title, edits=each.edits, codes=each.codes, now=now
                )
            )

    def _store_all(self, top: Entry) -> None:
        self.faults.allow(top, (*PARTS, "constants"), "freight")
        for name, part in PARTS.items():
            owners = self.faults.mapping(top.get(name), top.line_of(name), name)
            for code, given in owners.items():
                entry = self.faults.mapping(given, owners.line_of(code), code)
                entry.line = owners.line_of(code)
                self._store_owner(part, code, entry)
        constants = self.faults.mapping(top.get("constants"), top.line_of("constants"), "constants")
        self.faults.allow(constants, models.Constant.Name.values, "constants")
        for name in (name for name in constants if name in models.Constant.Name.values):
            revision = Revision(f"constant {name}")
            self._compare(revision, CONSTANTS, name, constants, name)
            self._apply(revision)

    def _store_owner(self, part: Part, code: str, entry: Entry) -> None:
        subject, is_route = f"{part.noun} {code}", part.model is models.Route
        self.faults.allow(entry, (*part.keys, *part.tables, *["carriers"] * is_route), subject)
        old = part.model.objects.filter(**{"rate__code" if is_route else "code": code}).first()
        try:
            row = copy(old) if old else _new_owner(part, code)
        except (Refusal, ValidationError) as error:
            return self.faults.add(entry.line, subject, _said(error))
        fill(row, entry, part.keys, subject, self.faults)
        made = changes(old, row, part.keys) if old else []
        if made or not old:
            row.save()
        if is_route and "carriers" in entry:
            made += self._set_carriers(row, entry, subject)
        if not old:
            self.plan.add(ADD, subject, note=getattr(row, "name", ""))
        elif made:
            self.plan.add(CHANGE, subject, made)
        revision = Revision(subject)
        for name, table in part.tables.items():
            if name in entry:
                self._compare(revision, table, row, entry, name)
        return self._apply(revision) if old else _save(revision)

    def _set_carriers(self, route: models.Route, entry: Entry, subject: str) -> list[Change]:
        given, known = entry["carriers"] or [], models.Carrier.objects.in_bulk(field_name="code")
        codes = sorted(set(map(str, given if isinstance(given, list) else [given])))
        if unknown := [code for code in codes if code not in known]:
            self.faults.add(
                entry.line_of("carriers"), subject, f"There is no carrier {unknown[0]!r}."
            )
        if unknown or codes == (was := _carriers_of(route)):
            return []
        route.carriers.set(known[code] for code in codes)
        return [("carriers", shown(was), shown(codes))]

    def _compare(
        self, revision: Revision, table: Table, owner: Any, entry: Entry, name: str
    ) -> None:
        if (wanted := self._rows(table, owner, entry, name, revision.subject)) is None:
            return
        stored = {table.key_of(row): row for row in table.stored(owner)}
        for key in sorted(stored.keys() | wanted.keys()):
            old, new = stored.get(key), wanted.get(key)
            if old and new:
                new.pk, new._state.adding = old.pk, False
            if not (edit := Edit(old, new)).changed:
                continue
            revision.edits.append(edit)
            when = " of ".join(map(str, key))
            sides = ([shown(row and value_of(row, x)) for row in (old, new)] for x in table.figures)
            revision.changes += [
                (f"{figure} from {when}", was, now)
                for figure, (was, now) in zip(table.figures, sides, strict=True)
                if was != now
            ]

    def _rows(
        self, table: Table, owner: Any, entry: Entry, name: str, subject: str
    ) -> dict[tuple[Any, ...], Any] | None:
        """None if any is wrong."""
        count, found = len(self.faults.found), dict[tuple[Any, ...], Any]()
        for each in self.faults.mappings(entry, name):
            row = table.model(**{table.owner: owner})
            self.faults.allow(each, table.keys, subject)
            needed = (key for key in table.keys if not row._meta.get_field(key).has_default())
            each = merged(dict.fromkeys(needed), each)
            if fill(row, each, (key for key in table.keys if key != "coal"), subject, self.faults):
                continue
            try:
                _finish(row, each)
                if found.setdefault(table.key_of(row), row) is not row:
                    raise Refusal(f"{name} has another row for that day.")
            except (Refusal, ValidationError) as error:
                self.faults.add(each.line, subject, _said(error))
        try:
            if table.model is models.MixShare and len(self.faults.found) == count:
                editing.check_mixes((row.valid_from, row.share) for row in found.values())
        except ValidationError as error:
            self.faults.add(entry.line_of(name), subject, _said(error))
        return found if len(self.faults.found) == count else None

    def _apply(self, revision: Revision) -> None:
        if not revision.edits:
            return
        subject, made = revision.subject, revision.changes
        revision.codes = set().union(*map(editing.bears_on, revision.edits))
        payload = {"edits": [edit.stored() for edit in revision.edits]}
        if not any(map(editing.needs_second, revision.edits)):
            _save(revision)
            self.made.append(revision)
            self.plan.add(CHANGE, subject, made)
        elif Approval.objects.filter(state=Approval.State.PROPOSED, payload=payload).exists():
            self.plan.add(KEEP, subject, made, "It waits under Approvals already")
        elif self.actor.user is None:
            note = "These days are priced. Load it with --as, to ask another editor"
            self.plan.add(KEEP, subject, made, note)
        else:
            self.waiting.append(revision)
            self.plan.add(
                PROPOSE, subject, made, "These days are priced, so another editor decides"
            )


def _new_owner(part: Part, code: str) -> Any:
    if part.model is models.Route:
        rate = catalogue()[code].series
        if (rate.unit, rate.kind) != ("$/st", Series.Kind.ASSESSED):
            raise Refusal("A route has the code of its base rate, a market assessed in $/st.")
        return models.Route(rate_id=rate.pk)
    for model in (Series, part.model):
        model._meta.get_field("code").clean(code, None)
    return part.model(code=code, name=code)


def _finish(row: Any, entry: Entry) -> None:
    if isinstance(row, models.MixShare):
        coal = catalogue()[str(entry["coal"] or "")]
        if coal.unit != "$/mmBtu" or not coal.code.startswith("delivered-"):
            raise Refusal(f"{coal} is not a delivered coal in $/mmBtu.")
        row.coal_id = coal.id
    elif isinstance(row, models.Announcement) and row.month.day != 1:
        raise Refusal("month: Give the first day of the month.")
    elif isinstance(row, models.Constant):
        editing.check_constant(row.name, row.value)


def _save(revision: Revision) -> None:
    for edit in revision.edits:
        if edit.new is None:
            # The row keeps its id, for the mail that describes it.
            copy(edit.old).delete()
        else:
            edit.new.save()


def _said(error: Exception) -> str:
    return " ".join(error.messages) if isinstance(error, ValidationError) else str(error)
