"""Compare checked rows with the stored inputs, and write the new ones and the amendments."""

import hashlib
from base64 import b32encode
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import groupby, repeat
from typing import Any, ClassVar

from django.db import connection
from django.db.models import Model

from assessments.catalogue.markets import Market
from assessments.catalogue.rights import Remit
from assessments.core.money import plain
from assessments.intake.imports.batches import Batches
from assessments.intake.imports.plans import Amendment
from assessments.intake.imports.references import shortened
from assessments.intake.imports.resource import SheetResource, Values
from assessments.intake.models import Input, Upload
from assessments.intake.reading import spill

_BATCH = 20_000
# What makes a row with no reference the same row next time. Never change this list or its order.
_IDENTITY = (
    *("market", "source", "occurred_at", "delivery", "side", "price", "buy", "sell", "volume"),
    *("buyer", "seller"),
)


class RevisedResource(SheetResource):
    """A kind of file whose rows are stored as revisions of inputs."""

    input_kind: ClassVar[str]
    # Set by a form that amends one input.
    amendment = ""
    # Those checked so far, if the file is long enough to be taken in batches.
    batches: Batches | None = None


@dataclass
class Batch:
    columns: Values
    new: list[int] = field(default_factory=list)
    # Each amended row's index, with the revision that it replaces.
    amended: list[tuple[int, Input]] = field(default_factory=list)
    # Each row's number in the file.
    numbers: list[int] = field(default_factory=list)


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S %Z}"
    return " ".join(value) if isinstance(value, list) else "" if value is None else str(value)


def scope_of(company_id: int) -> str:
    """The start of a contributor's references, so that no two companies' can clash."""
    return f"c{company_id}:"


def compare(resource: RevisedResource, columns: Values) -> Batch:
    plan, batch = resource.context.plan, Batch(columns, numbers=resource.table.numbers)
    _fill_blanks(columns)
    rows = _unique_rows(resource, columns)
    references = columns["reference"]
    names = [name for name in columns if name != "reference"]
    for start in range(0, len(rows), _BATCH):
        resource.context.report_progress(75 + 20 * start // len(rows))
        part = rows[start : start + _BATCH]
        stored = _stored(resource, [references[index] for index in part], names)
        for index in part:
            known = stored.get(references[index])
            if known is None:
                batch.new.append(index)
            elif resource.context.repeat or known[1:] == tuple(
                _key(columns[name][index]) for name in names
            ):
                plan.known += 1
            else:
                batch.amended.append((index, Input(pk=known[0])))
    plan.new += len(batch.new)
    _describe_amendments(resource, batch, names)
    for index in batch.new if "contact" in columns else ():
        if (contact := columns["contact"][index]) and not contact.authorised:
            resource.reject(
                index, "contact", f"they are not authorised to submit for {contact.company}"
            )
    return batch


def _fill_blanks(columns: Values) -> None:
    for name, column in columns.items():
        if name == "received_at":
            column[:] = [a or b for a, b in zip(column, columns["occurred_at"], strict=True)]
        elif (default := Input._meta.get_field(name).get_default()) is not None:  # type: ignore[union-attr]
            column[:] = [default if value is None else value for value in column]


def _unique_rows(resource: RevisedResource, columns: Values) -> list[int]:
    """Give each row its full reference, and return the rows that are first with theirs."""
    context, count = resource.context, len(resource.table.numbers)
    prefix = scope_of(context.submitter.company_id) if context.submitter else context.options.prefix
    references = columns.setdefault("reference", [""] * count)
    rows, earlier = resource.good_rows(), resource.batches
    made = {i: _reference_from(columns, i, resource.input_kind) for i in rows if not references[i]}
    repeats = Counter(earlier.digests.among(set(made.values())) if earlier is not None else {})
    whole = {}
    for index, digest in made.items():
        repeats[digest] += 1
        whole[index] = digest if repeats[digest] == 1 else f"{digest}-{repeats[digest]}"
    short = shortened(
        whole,
        resource.input_kind,
        prefix,
        [_column(name) for name in _IDENTITY],
        lambda row: [_key(columns[name][row]) if name in columns else None for name in _IDENTITY],
        earlier.given if earlier is not None else None,
    )
    for index in rows:
        references[index] = prefix + (references[index] or short[index])
    if earlier is not None:
        earlier.digests.update(repeats)
        rows = _unseen(resource, earlier, columns, rows)
    first_with: dict[str, int] = {}
    own = Batch(columns, numbers=resource.table.numbers)
    for index in rows:
        if (first := first_with.setdefault(references[index], index)) != index:
            _check_repeat(resource, columns, index, own, first)
    if earlier is not None:
        start = len(earlier) * spill.PAGE
        earlier.references.update({name: start + index for name, index in first_with.items()})
    return list(first_with.values())


def _unseen(
    resource: RevisedResource, earlier: Batches, columns: Values, rows: list[int]
) -> list[int]:
    """The rows whose references are in no earlier batch. The others are checked against theirs."""
    references = columns["reference"]
    seen = earlier.references.among([references[index] for index in rows])
    again = sorted((seen[references[i]], i) for i in rows if references[i] in seen)
    for number, pairs in groupby(again, lambda pair: pair[0] // spill.PAGE):
        batch = earlier[number]
        for first, index in pairs:
            _check_repeat(resource, columns, index, batch, first % spill.PAGE)
    return [index for index in rows if references[index] not in seen]


def _check_repeat(
    resource: RevisedResource, columns: Values, index: int, batch: Batch, first: int
) -> None:
    if all(batch.columns[name][first] == column[index] for name, column in columns.items()):
        resource.context.plan.known += 1
    else:
        cause = f"row {batch.numbers[first]} has this reference with other values"
        resource.reject(index, "reference", cause)


def _reference_from(columns: Values, index: int, kind: str) -> str:
    facts = []
    for name in _IDENTITY:
        value = columns[name][index] if name in columns else None
        # A company added by this import has no id yet, so companies go by their folded names.
        value = getattr(value, "key", value)
        facts.append(plain(value) if isinstance(value, Decimal) else str(value or ""))
    digest = hashlib.sha256("|".join(facts).encode()).digest()
    return f"{kind[0].upper()}-{b32encode(digest)[:12].decode()}"


def _key(value: Any) -> Any:
    if isinstance(value, Model):
        return value.pk or value
    return value.id if isinstance(value, Market) else value


def _stored(
    resource: RevisedResource, references: list[str], names: list[str]
) -> dict[str, tuple[Any, ...]]:
    # A company that sends a row again is held to what it sent, not to the desk's later revision.
    which = "revision = 0" if resource.context.submitter else "current"
    # One array parameter: Django's IN would bind each of the references separately.
    listed = ", ".join(connection.ops.quote_name(_column(name)) for name in names)
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT reference, id, {listed} FROM intake_input "
            f"WHERE reference = ANY(%s) AND kind = %s AND {which}",
            [references, resource.input_kind],
        )
        return {row[0]: row[1:] for row in cursor.fetchall()}


def _column(name: str) -> str:
    return str(Input._meta.get_field(name).column)  # type: ignore[union-attr]


def _describe_amendments(resource: RevisedResource, batch: Batch, names: list[str]) -> None:
    context = resource.context
    related = Input.objects.select_related(
        "market", "source", "buyer", "seller", "sleeve", "contact"
    )
    olds = related.in_bulk([old.pk for _, old in batch.amended])
    batch.amended = [(index, olds[old.pk]) for index, old in batch.amended]
    remit = Remit(context.actor)
    for index, old in batch.amended:
        changes = [
            f"{name}: {shown(getattr(old, name)) or 'blank'} → {shown(batch.columns[name][index]) or 'blank'}"
            for name in names
            if _key(getattr(old, name)) != _key(batch.columns[name][index])
        ]
        if context.submitter:
            resource.reject(
                index, "reference", "you sent it before with other values; tell the desk"
            )
        elif obstacle := remit.obstacle(context.catalogue.by_id[old.market_id]):
            resource.reject(index, "reference", obstacle)
        context.plan.amendments.append(
            Amendment(resource.table.numbers[index], old.reference, "; ".join(changes))
        )


def store_batches(
    resource: RevisedResource, batches: Batches, upload: Upload | None
) -> Sequence[str]:
    written = spill.Spilled()
    for done, batch in enumerate(batches, 1):
        written.add(store(resource, batch, upload))
        # Left to the commit, the keys' checks would queue in the server and stall the percentage.
        connection.check_constraints()
        resource.context.report_progress(100 * done // len(batches))
    return written


def store(resource: RevisedResource, batch: Batch, upload: Upload | None) -> list[str]:
    """Returns the references that were written."""
    context, columns = resource.context, batch.columns
    numbers = batch.numbers or resource.table.numbers
    stamp: dict[str, Any] = {
        "recorded_at": context.now,
        "recorded_by": context.actor.user,
        "upload": upload,
    }
    fixed = {"kind": resource.input_kind, **stamp}
    if context.submitter:
        channel = "api" if context.actor.channel == "api" else "portal"
        fixed |= {"received_at": context.now, "channel": channel, "contact": context.submitter}
        fixed["verified"] = resource.input_kind != "deal"
    varying = dict(columns)
    if "received_at" not in fixed:
        varying.setdefault("received_at", columns["occurred_at"])
    if upload:
        varying["row"] = numbers

    def report(done: int) -> None:
        if resource.batches is None:
            context.report_progress(100 * done // len(batch.new))

    _copy(
        [*varying, *fixed],
        zip(
            *(_as_text(map(column.__getitem__, batch.new)) for column in varying.values()),
            *(repeat(_text(value)) for value in fixed.values()),
            strict=False,
        ),
        report,
    )
    successors = []
    for index, old in batch.amended:
        changes = _fields(columns, index)
        if "received_at" not in columns and old.received_at == old.occurred_at:
            changes["received_at"] = changes["occurred_at"]
        row = numbers[index] if upload else None
        reason = resource.amendment or f"Amended by the file {upload}"
        successors.append(successor(old, **changes, **stamp, row=row, amendment=reason))
    supersede(successors)
    return [columns["reference"][index] for index in (*batch.new, *(i for i, _ in batch.amended))]


def successor(old: Input, **changes: Any) -> Input:
    kept = {field.attname: getattr(old, field.attname) for field in Input._meta.concrete_fields}
    new = Input(**{**kept, "id": None, "revision": old.revision + 1, "original": old.sequence})
    for name, value in changes.items():
        setattr(new, name, value)
    new.replaces = old.pk  # type: ignore[attr-defined]
    return new


def supersede(successors: list[Input]) -> None:
    Input.objects.filter(pk__in=[new.replaces for new in successors]).update(current=False)  # type: ignore[attr-defined]
    Input.objects.bulk_create(successors, batch_size=1000)


_COPY_ESCAPES = str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"})


def _text(value: Any) -> str:
    if value is None:
        return "\\N"
    if isinstance(value, str):
        return value.translate(_COPY_ESCAPES)
    return f"{{{','.join(value)}}}" if isinstance(value, list) else str(_key(value))


def _as_text(values: Iterable[Any]) -> Iterator[str]:
    """Cleaned cells are shared objects, so each distinct one is formatted once."""
    texts: dict[int, str] = {}
    for value in values:
        text = texts.get(id(value))
        if text is None:
            text = texts[id(value)] = _text(value)
        yield text


def _copy(
    names: list[str], rows: Iterator[tuple[str, ...]], report: Callable[[int], object]
) -> None:
    """A statement for each batch, since the connection can report nothing in the middle of one."""
    listed, done = ", ".join(connection.ops.quote_name(_column(name)) for name in names), 0
    for lines in spill.pages_of(map("\t".join, rows)):
        with (
            connection.cursor() as cursor,
            cursor.copy(f"COPY intake_input ({listed}) FROM STDIN") as copy,
        ):
            copy.write("\n".join(lines) + "\n")
        done += len(lines)
        report(done)


def unsaved(resource: RevisedResource, index: int) -> Input:
    """A checked row as it would be stored, for asking whether it would count."""
    item = Input(kind=resource.input_kind, **_fields(resource.context.plan.payload.columns, index))
    item.received_at = item.received_at or item.occurred_at
    return item


def _fields(columns: Values, index: int) -> dict[str, Any]:
    return {
        name: getattr(column[index], "series", column[index]) for name, column in columns.items()
    }
