"""What an owner does to a destination. The event log names its server, and never a secret."""

from datetime import date, datetime, timedelta

from django.db import transaction

from assessments.access.actors import Actor
from assessments.access.models import User
from assessments.access.roles import STAFF, Role
from assessments.core.errors import Forbidden, Refusal
from portal.push import outbox, sftp, vault, webhooks
from portal.push.models import Destination, Message
from portal.push.vault import Secrets
from reports.models import Edition

Kind, State = Message.Kind, Message.State
MOST = 10
CHANGEOVER = timedelta(hours=24)
FURTHEST_DAY = timedelta(days=92)


def owner(actor: Actor) -> User:
    return actor.person(frozenset({*STAFF, Role.SUBSCRIBER}), "have prices delivered")


def _begin(actor: Actor, destination: Destination, action: str, now: datetime) -> Destination:
    """Record the step, and return the row as it now stands, locked against its sender."""
    found = owner(actor).destinations.select_for_update().filter(pk=destination.pk).first()
    if found is None:
        raise Forbidden("That destination is not yours.")
    about = f"{found.get_kind_display()} {found.pk}, {found.server}"
    actor.record(f"{action} a destination", f"user:{found.user_id}", now, about)
    return found


def _restart(destination: Destination, now: datetime) -> None:
    destination.failures, destination.failing_since, destination.retry_at = 0, None, now
    destination.save()
    outbox.wake(destination.pk, now)


def _drop(destination: Destination, why: str, now: datetime, **which: object) -> None:
    for message in destination.messages.filter(state=State.WAITING, **which):
        message.state = State.DROPPED
        message.save(update_fields=["state"])
        message.attempts.create(made_at=now, delivered=False, outcome=why)


@transaction.atomic
def save(*, actor: Actor, destination: Destination, secrets: Secrets, now: datetime) -> str:
    """Returns the signing secret if one was made, which is never to be had again."""
    user, made = owner(actor), ""
    if destination.is_webhook and not secrets.signing:
        made = secrets.signing = webhooks.new_secret()
    if not destination.is_webhook and not secrets.private_key:
        secrets.private_key = sftp.new_private_key()
    destination.sealed = vault.seal(secrets)
    if destination.pk is None:
        if user.destinations.count() >= MOST:
            raise Refusal(f"You have {MOST} destinations, which is the most. Remove one first.")
        destination.user, destination.cursor = user, outbox.newest_cursor()
        destination.retry_at = destination.busy_until = now
        destination.save()
        _begin(actor, destination, "added", now)
        return made
    before = user.destinations.select_for_update().get(pk=destination.pk)
    destination.cursor = before.cursor if before.prices else outbox.newest_cursor()
    destination.busy_until, destination.paused = before.busy_until, before.paused
    _restart(destination, now)
    _begin(actor, destination, "changed", now)
    for wanted, field in (
        (destination.prices, "through"),
        (destination.editions, "edition"),
        (destination.daily_from, "day"),
    ):
        if not wanted:
            _drop(destination, "No longer wanted.", now, **{f"{field}__isnull": False})
    return made


@transaction.atomic
def renew_secret(*, actor: Actor, destination: Destination, now: datetime) -> str:
    destination = _begin(actor, destination, "renewed the secret of", now)
    secrets = vault.secrets_of(destination)
    if secrets is None or not destination.is_webhook:
        raise Refusal("It has no signing secret to renew. Save its settings again.")
    secrets.former, secrets.former_until = secrets.signing, now + CHANGEOVER
    secrets.signing = webhooks.new_secret()
    destination.sealed = vault.seal(secrets)
    destination.save()
    return secrets.signing


@transaction.atomic
def send_test(*, actor: Actor, destination: Destination, now: datetime) -> None:
    destination = _begin(actor, destination, "tested", now)
    destination.messages.get_or_create(
        kind=Kind.TEST, state=State.WAITING, defaults={"created_at": now}
    )
    outbox.wake(destination.pk, now)


@transaction.atomic
def pause(*, actor: Actor, destination: Destination, now: datetime) -> None:
    destination = _begin(actor, destination, "paused", now)
    destination.paused = "You paused it."
    destination.save()


@transaction.atomic
def resume(*, actor: Actor, destination: Destination, now: datetime) -> None:
    destination = _begin(actor, destination, "resumed", now)
    destination.paused = ""
    _restart(destination, now)


@transaction.atomic
def skip(*, actor: Actor, destination: Destination, message_id: int, now: datetime) -> None:
    """For a message that the receiver will never take, and which holds up the rest."""
    destination = _begin(actor, destination, "skipped a message to", now)
    _drop(destination, "You skipped it.", now, pk=message_id)
    _restart(destination, now)


@transaction.atomic
def replay(*, actor: Actor, destination: Destination, cursor: int, now: datetime) -> None:
    """Every price after the cursor goes again, in new messages that no receiver takes for repeats."""
    destination = _begin(actor, destination, "replayed prices to", now)
    if not destination.prices:
        raise Refusal("It takes no releases. Change its settings first.")
    if not 0 <= cursor <= (newest := outbox.newest_cursor()):
        raise Refusal(f"Give a cursor from 0 to {newest}.")
    # A cursor that is ahead of what has been delivered must not leave a gap.
    unsent = destination.messages.filter(state=State.WAITING).exclude(after=None)
    destination.cursor = min(cursor, destination.cursor, *(each.after or 0 for each in unsent))
    _drop(destination, "Replaced by a replay.", now, through__isnull=False)
    _restart(destination, now)


@transaction.atomic
def resend_files(*, actor: Actor, destination: Destination, first: date, now: datetime) -> int:
    """The editions and daily files of that day and later. Returns how many."""
    destination = _begin(actor, destination, "sent files again to", now)
    if first < now.date() - FURTHEST_DAY:
        raise Refusal(f"Give a day in the last {FURTHEST_DAY.days}. Older files are in the portal.")
    access, again = outbox.access_of(destination, now), list[Message]()
    if destination.daily_from:
        again += [
            Message(kind=kind, day=day) for kind, day in outbox.daily_files(access, first, now)
        ]
    if destination.editions:
        issued = Edition.objects.filter(
            report__in=access.reports, date__gte=first, files__extension="pdf", withdrawals=None
        )
        ids = issued.order_by("id").values_list("pk", flat=True)
        again += [Message(kind=Kind.EDITION, edition_id=pk) for pk in ids]
    waiting = destination.messages.filter(state=State.WAITING)
    queued = set(waiting.values_list("kind", "day", "edition"))
    for message in again:
        message.destination, message.created_at = destination, now
    Message.objects.bulk_create(x for x in again if (x.kind, x.day, x.edition_id) not in queued)
    _restart(destination, now)
    return len(again)


@transaction.atomic
def remove(*, actor: Actor, destination: Destination, now: datetime) -> None:
    _begin(actor, destination, "removed", now).delete()
