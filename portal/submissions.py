"""A company's own deals, quotes and marks, by form, file or API."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from assessments.access.actors import Actor
from assessments.access.roles import Role
from assessments.core.errors import Forbidden, Refusal
from assessments.core.inputs import DEAL, QUOTE, SURVEY
from assessments.intake import entries
from assessments.intake.imports import service
from assessments.intake.imports.inputs import INPUT_RESOURCES
from assessments.intake.imports.plans import Context, Plan
from assessments.intake.imports.revisions import scope_of
from assessments.intake.models import Contact, Input
from assessments.ledger.prices import timestamp

KINDS = {"deals": DEAL, "quotes": QUOTE, "marks": SURVEY}
# The desk's to set, whatever a contributor sends.
NOT_THEIRS = ("source", "received_at", "contact", "channel", "verified", "confirmed_by", "marks")
MOST_ROWS, MOST_BYTES = 5000, 5 * 2**20


def submitter(actor: Actor) -> Contact:
    user = actor.person(frozenset({Role.CONTRIBUTOR}), "submit data")
    contact = Contact.objects.filter(login=user).select_related("company").first()
    if contact is None or not contact.authorised:
        raise Forbidden("You are not authorised to submit for any company. Ask the desk.")
    return contact


@transaction.atomic
def submit(
    *, actor: Actor, batches: dict[str, list[entries.Record]], now: datetime
) -> list[dict[str, Any]]:
    """All or none. Returns a receipt for each record; sending one again returns the same."""
    contact = submitter(actor)
    receipts: list[dict[str, Any]] = []
    if not 0 < sum(map(len, batches.values())) <= MOST_ROWS:
        raise Refusal(f"Send from 1 to {MOST_ROWS:,} deals, quotes and marks.")
    for name, records in batches.items():
        if unknown := {field for record in records for field in record} - set(
            INPUT_RESOURCES[KINDS[name]].fields
        ):
            raise Refusal(f"{name} have no field {min(unknown)!r}.")
        if records:
            own = [{"source": contact.company.name} | record for record in records]
            stored = entries.record(
                kind=KINDS[name], records=own, context=Context(actor, now, submitter=contact)
            )
            references = [each.reference for each in stored]
            firsts = as_sent(contact).filter(kind=KINDS[name], reference__in=references)
            by_reference = {each.reference: receipt(each) for each in firsts}
            receipts += [by_reference[reference] for reference in references]
    return receipts


def submit_file(*, actor: Actor, kind: str, name: str, data: bytes, now: datetime) -> Plan:
    if len(data) > MOST_BYTES:
        raise Refusal(f"The file is over the limit of {MOST_BYTES // 2**20} MB. Split it.")
    context = Context(actor, now, submitter=submitter(actor))
    return service.import_file(
        context=context, kind=INPUT_RESOURCES[KINDS[kind]].file_kind, name=name, data=data
    )


def as_sent(contact: Contact) -> QuerySet[Input]:
    """First revisions only: what the desk has since noted or changed is the desk's."""
    own = Input.objects.filter(source=contact.company, revision=0, channel__in=("portal", "api"))
    return own.filter(reference__startswith=scope_of(contact.company_id)).select_related("market")


def receipt(item: Input) -> dict[str, Any]:
    return {
        "receipt": item.pk,
        "kind": next(name for name, kind in KINDS.items() if kind == item.kind),
        "reference": item.reference.removeprefix(scope_of(item.source_id)),
        "market": item.market.code,
        "delivery": item.delivery,
        "price": None if item.price is None else f"{item.price:f}",
        "received_at": timestamp(item.received_at),
    }
