"""Inputs typed into a form or sent to the API. They pass the same checks as a file's rows."""

from datetime import datetime
from typing import IO

from django.db import transaction

from assessments.access.actors import Actor, required
from assessments.access.models import StoredFile
from assessments.access.roles import REPORTERS
from assessments.access.storage import lock
from assessments.catalogue.markets import catalogue
from assessments.catalogue.rights import Remit
from assessments.core.errors import Refusal, Stale
from assessments.intake.imports import revisions, service
from assessments.intake.imports.inputs import INPUT_RESOURCES, InputResource
from assessments.intake.imports.plans import BadRows, Context, Table
from assessments.intake.models import Attachment, Input

Record = dict[str, str]
MAX_ATTACHMENT_BYTES = 25 * 2**20


def check(kind: str, records: list[Record], context: Context) -> InputResource:
    """Raises BadRows, or returns the resource with its plan."""
    if context.submitter is None:
        context.actor.require(REPORTERS, "record inputs")
    resource = INPUT_RESOURCES[kind]()
    needed = {name: "" for name, column in resource.fields.items() if column.required}
    resource.check(Table.of_records([needed | record for record in records]), context)
    if context.plan.problems:
        raise BadRows(context.plan.problems)
    return resource


@transaction.atomic
def record(*, kind: str, records: list[Record], context: Context) -> list[Input]:
    """Add inputs, and return each record's stored row. Sending one again adds nothing."""
    lock("intake")
    resource = check(kind, records, context)
    if amendments := context.plan.amendments:
        raise Refusal(f"{amendments[0].reference} is already recorded. Open it to amend it.")
    service.store(resource, None)
    references = context.plan.payload.columns["reference"]
    stored = Input.objects.filter(kind=kind, reference__in=references, current=True)
    by_reference = {row.reference: row for row in stored}
    return [by_reference[reference] for reference in references]


@transaction.atomic
def amend(*, actor: Actor, old: Input, changes: Record, reason: str, now: datetime) -> Input:
    lock("intake")
    _require_current(old)
    context = Context(actor, now)
    resource = check(old.kind, [as_record(old) | changes | {"reference": old.reference}], context)
    if context.plan.amendments:
        resource.amendment = required(reason, "the reason for the amendment")
        service.store(resource, None)
        detail = f"{context.plan.amendments[0].changes}. {reason}"
        actor.record("amended", f"input:{old.sequence}", now, detail)
    return old.revisions().get(current=True)


@transaction.atomic
def withdraw(
    *, actor: Actor, old: Input, reason: str, now: datetime, restore: bool = False
) -> Input:
    """For an input recorded by mistake. Its revisions stay on record."""
    lock("intake")
    Remit(actor).require(catalogue().by_id[old.market_id])
    _require_current(old)
    new = revisions.successor(
        old,
        withdrawn=not restore,
        amendment=required(reason, "the reason"),
        recorded_at=now,
        recorded_by=actor.user,
    )
    revisions.supersede([new])
    actor.record("restored" if restore else "withdrawn", f"input:{old.sequence}", now, reason)
    return new


def attach(
    *, actor: Actor, item: Input, name: str, content: IO[bytes], now: datetime
) -> Attachment:
    Remit(actor).require(catalogue().by_id[item.market_id])
    if content.seek(0, 2) > MAX_ATTACHMENT_BYTES:
        raise Refusal(f"{name} is over the limit of {MAX_ATTACHMENT_BYTES // 2**20} MB.")
    return Attachment.objects.create(
        input_id=item.sequence,
        name=name[-255:],
        file=StoredFile.keep(content),
        added_by=actor.user,
        added_at=now,
    )


def as_record(item: Input) -> Record:
    """A stored input as a form shows it, with its times in the market's zone."""
    zone = catalogue().by_id[item.market_id].zone
    resource = INPUT_RESOURCES[item.kind]()
    values = {}
    for name, column in resource.fields.items():
        if column.exported:
            value = getattr(item, str(column.attribute))
            if isinstance(value, datetime):
                local = value.astimezone(zone)
                repeated = local.utcoffset() != local.replace(fold=1 - local.fold).utcoffset()
                exact = "auto" if local.second or local.microsecond else "minutes"
                value = (local if repeated else local.replace(tzinfo=None)).isoformat(" ", exact)
            values[name] = revisions.shown(value)
    if item.received_at == item.occurred_at:
        values["received_at"] = ""
    return values


def _require_current(old: Input) -> None:
    latest = old.revisions().get(current=True)
    if latest.pk != old.pk:
        raise Stale(
            f"{latest.recorded_by or 'An import'} changed {old.reference} after you opened it. "
            "Nothing was saved: open it again to see their change."
        )
