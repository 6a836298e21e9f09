"""Send one destination its messages, in order, until it has them all or one fails."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from django.db import connection, transaction
from django.urls import reverse

from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.jobs.mail import send_once
from portal.accounts.entitlements import Access
from portal.push import contents, outbox, sftp, vault, webhooks
from portal.push.links import Undelivered, Unwanted
from portal.push.models import Destination, Message

State = Message.State
LONGEST_WAIT = timedelta(minutes=15)
TELL_AFTER, PAUSE_AFTER = timedelta(hours=1), timedelta(days=5)
# Beyond the time limit of a send: for making the content, finding the host and connecting.
_MARGIN = 60
_CONNECTIONS = threading.BoundedSemaphore(3)
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Turn:
    destination: Destination
    message: Message
    access: Access


def send_apart(destination_id: int, now: datetime) -> None:
    """In a thread, so that a worker is free at once, however many servers hang.

    The rows are the truth: if the process ends first, a sweep starts another sender.
    """

    def work() -> None:
        try:
            send(destination_id, now, _borrowed_connection)
        except Exception:
            logger.exception("A sender failed")

    threading.Thread(target=work, name=f"push-{destination_id}", daemon=True).start()


@contextmanager
def _borrowed_connection() -> Iterator[None]:
    """A thread holds no database connection while it waits on someone else's server."""
    with _CONNECTIONS:
        try:
            yield
        finally:
            connection.close()


def send(
    destination_id: int,
    now: datetime,
    database: Callable[[], AbstractContextManager[None]] = nullcontext,
) -> None:
    started = time.monotonic()

    def clock() -> datetime:
        return now + timedelta(seconds=time.monotonic() - started)

    while True:
        outcome: str | Exception
        try:
            turn = None
            with database():
                if (turn := _take_turn(destination_id, clock())) is None:
                    return
                transmit = _prepare(turn)
            outcome = transmit()
        except Exception as error:
            if turn is None:
                raise
            outcome = error
            if not isinstance(error, Undelivered | Refusal):
                logger.exception("A message could not be sent")
        with database():
            _finish(turn, outcome, clock())


@transaction.atomic
def _take_turn(destination_id: int, now: datetime) -> Turn | None:
    due = outbox.due(now).select_for_update(of=["self"]).select_related("user")
    if (destination := due.filter(pk=destination_id).first()) is None:
        return None
    access = outbox.access_of(destination, now)
    waiting = destination.messages.filter(state=State.WAITING).order_by("id")
    message = waiting.filter(kind=Message.Kind.TEST).first()
    # Prices go before files. A lapsed subscriber's cursor stays, so that a renewal leaves no gap.
    if message is None and destination.prices and not access.prices_lapsed_on:
        message = waiting.exclude(through=None).first()
        message = message or outbox.next_prices(destination, access, now)
    if (message := message or waiting.filter(through=None).first()) is None:
        return None
    seconds = webhooks.SECONDS if destination.is_webhook else sftp.SECONDS
    destination.busy_until = now + timedelta(seconds=seconds + _MARGIN)
    destination.save(update_fields=["busy_until"])
    return Turn(destination, message, access)


def _prepare(turn: Turn) -> Callable[[], str]:
    """The call that sends it, which needs no database."""
    destination, message = turn.destination, turn.message
    if (secrets := vault.secrets_of(destination)) is None:
        raise Unwanted("Its secrets can no longer be read. Save its settings again.")
    if destination.is_webhook:
        body = contents.event(turn.access, message)
        return partial(webhooks.post, destination, secrets, message.webhook_id, body)
    return partial(sftp.put, destination, secrets, contents.files(turn.access, message))


@transaction.atomic
def _finish(turn: Turn, outcome: str | Exception, now: datetime) -> None:
    destination = Destination.objects.select_for_update().filter(pk=turn.destination.pk).first()
    if destination is None:
        return
    message, state, line = turn.message, None, str(outcome)
    if isinstance(outcome, str):
        state = State.DELIVERED
        destination.failures, destination.failing_since, destination.retry_at = 0, None, now
    elif isinstance(outcome, Refusal):
        state, line = State.DROPPED, f"Not sent. {outcome}"
    else:
        if not isinstance(outcome, Undelivered):
            line = "It could not be sent because of a fault at the agency."
        if message.kind == Message.Kind.TEST:
            state = State.DROPPED
        else:
            _back_off(destination, line, isinstance(outcome, Unwanted), now)
    if state:
        message.state = state
        message.save(update_fields=["state"])
    message.attempts.create(made_at=now, delivered=state == State.DELIVERED, outcome=line[:300])
    if destination.busy_until == turn.destination.busy_until:
        destination.busy_until = now
    destination.save()


def _back_off(destination: Destination, why: str, is_final: bool, now: datetime) -> None:
    since = destination.failing_since = destination.failing_since or now
    wait = timedelta(seconds=10 * 3 ** min(destination.failures, 10))
    destination.failures, destination.retry_at = (
        destination.failures + 1,
        now + min(wait, LONGEST_WAIT),
    )
    if is_final or now - since >= PAUSE_AFTER:
        destination.paused = why if is_final else f"It failed for {PAUSE_AFTER.days} days."
        _tell(destination, "is paused", f"{why} Resume it to be sent all that it missed.", now)
    elif now - since >= TELL_AFTER:
        _tell(destination, "is failing", f"{why} We keep trying, and nothing is lost.", now)


def _tell(destination: Destination, news: str, body: str, now: datetime) -> None:
    """Once for each outage."""
    agency = catalogue().agency
    send_once(
        f"push:{destination.pk} {news} {destination.failing_since}",
        [destination.user.email],
        f"{'[Simulated] ' * agency.simulated}{agency.name}: Delivery to {destination} {news}",
        body,
        now,
        reverse("portal:destination", args=[destination.pk]),
    )
