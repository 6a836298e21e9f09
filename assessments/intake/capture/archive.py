"""Record the proposals that a reporter confirmed, and keep the text that they came from."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db import transaction

from assessments.access.actors import Actor
from assessments.access.roles import REPORTERS
from assessments.access.storage import lock
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.core.inputs import DEAL, QUOTE
from assessments.intake import entries
from assessments.intake.capture.proposals import Proposal
from assessments.intake.capture.shorthand import Record, written_out
from assessments.intake.imports import revisions
from assessments.intake.imports.inputs import INPUT_RESOURCES
from assessments.intake.imports.plans import BadRows, Context
from assessments.intake.models import Extract, Input, Message


@dataclass
class Confirmed:
    key: str
    words: str
    # As typed, with `kind` (deal, bid or offer), `time` and `deal_kind` beside a file's columns.
    fields: Record


class Faults(Refusal):
    """By each proposal's key, what is wrong with each of its fields."""

    def __init__(self, found: dict[str, dict[str, str]]) -> None:
        super().__init__("Nothing was recorded. Mend what is marked, or untick it.")
        self.found = found


def digest_of(*parts: object) -> str:
    return hashlib.sha256(
        " ".join(" ".join(map(str, parts)).casefold().split()).encode()
    ).hexdigest()


def keys_of(proposals: Sequence[Proposal], day: date) -> list[str]:
    """A line has the same key when it is pasted again as part of a longer conversation."""
    seen: Counter[str] = Counter()
    keys = []
    for made in proposals:
        said = digest_of(day, made.speaker, made.time, made.words, made.kind, made.price)
        seen[said] += 1
        keys.append(digest_of(said, seen[said]))
    return keys


def as_record(fields: Record, day: date, now: datetime) -> tuple[str, Record]:
    """The kind of input, and its columns."""
    kind = DEAL if fields["kind"] == DEAL else QUOTE
    resource = INPUT_RESOURCES[kind]
    renamed = {resource.when: fields["time"], "side": fields["kind"], "kind": fields["deal_kind"]}
    record = fields | renamed | {"channel": "message"}
    record = {k: v for k, v in record.items() if k in resource.fields and k != "time"}
    return kind, written_out(record, resource.when, day.isoformat(), now, catalogue())


@transaction.atomic
def record(
    *, actor: Actor, text: str, day: date, confirmed: Sequence[Confirmed], now: datetime
) -> tuple[Message, list[Input]]:
    """All or none. Returns the inputs that are new: words already recorded from a source add nothing."""
    reporter = actor.person(REPORTERS, "record inputs")
    lock("intake")
    done = set(
        Extract.objects.filter(key__in=[x.key for x in confirmed]).values_list("key", "source")
    )
    fresh: dict[str, list[tuple[Confirmed, Record]]] = {DEAL: [], QUOTE: []}
    faults: dict[str, dict[str, str]] = {}
    for each in confirmed:
        kind, columns = as_record(each.fields, day, now)
        try:
            item = revisions.unsaved(entries.check(kind, [columns], Context(actor, now)), 0)
        except BadRows as bad:
            names = {INPUT_RESOURCES[kind].when: "time", "side": "kind"}
            faults[each.key] = {names.get(x.column, x.column): x.explanation for x in bad.problems}
        else:
            fresh[kind] += [(each, columns)] * ((each.key, item.source_id) not in done)
    if faults:
        raise Faults(faults)
    message, _ = Message.objects.get_or_create(
        digest=digest_of(text),
        day=day,
        defaults={"text": text, "recorded_by": reporter, "recorded_at": now},
    )
    added = []
    for kind, rows in fresh.items():
        records = [columns for _, columns in rows]
        stored = (
            entries.record(kind=kind, records=records, context=Context(actor, now)) if rows else []
        )
        Extract.objects.bulk_create(
            Extract(
                message=message,
                input_id=item.sequence,
                source_id=item.source_id,
                words=each.words,
                key=each.key,
            )
            for (each, _), item in zip(rows, stored, strict=True)
        )
        added += [item for item in stored if item.recorded_at == now]
    return message, added
