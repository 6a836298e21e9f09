"""The only way into the ledger."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from typing import Any

import msgspec
from django.db import connection

from assessments.access.actors import Actor
from assessments.access.storage import lock
from assessments.catalogue.markets import Market
from assessments.intake.models import Upload
from assessments.jobs.queue import enqueue
from assessments.ledger.digests import FIRST, ReleaseDigest, trace_digest
from assessments.ledger.models import Price, Release

_COLUMNS = (
    "release_id, series_id, date, period, revision, value, low, high, position, status, "
    "method, published_at, trace_id, explanation, seal"
)


@dataclass(eq=False)
class NewTrace:
    version_id: int
    date: date
    uses: list[str]
    evidence: str


# Each stored trace's id and digest.
_Written = dict[NewTrace | None, tuple[int | None, str]]


@dataclass(slots=True)
class Entry:
    """A price about to be released. Its figures are already rounded."""

    market: Market
    date: date
    value: Decimal | None
    method: str
    period: str = ""
    position: str = ""
    low: Decimal | None = None
    high: Decimal | None = None
    revision: int = 0
    explanation: dict[str, Any] | None = None
    trace: NewTrace | None = None

    @property
    def status(self) -> str:
        if self.value is None:
            return Price.Status.WITHDRAWN
        return Price.Status.CORRECTED if self.revision else Price.Status.NEW


def use_key(code: str, day: date) -> str:
    return f"{code} {day}"


def hold_ledger() -> None:
    """Take before reading what is published, if what you release depends on it.

    It is held to commit, so ids become visible in order and a feed reader can miss nothing.
    """
    lock("ledger")


def release(
    *, actor: Actor, kind: str, entries: list[Entry], now: datetime, upload: Upload | None = None
) -> Release | None:
    """Callers check the right to publish. With no entries there is no release."""
    made = release_each(actor=actor, kind=kind, batches=[entries], now=now, upload=upload)
    return made[0] if made else None


def release_each(
    *,
    actor: Actor,
    kind: str,
    batches: Iterable[list[Entry]],
    now: datetime,
    upload: Upload | None = None,
) -> list[Release]:
    """A release of each batch that has entries, in turn. Their prices are written together."""
    if not (batches := list(filter(None, batches))):
        return []
    hold_ledger()
    last = Release.objects.first()
    first, previous = (last.number + 1, last.digest) if last else (1, FIRST)
    # As-of reads need times that never run backwards, even if a machine's clock does.
    now = max(now, last.released_at) if last else now
    traces = _write_traces(list(dict.fromkeys(x.trace for x in chain(*batches) if x.trace)))
    shared = {"released_by": actor.user, "channel": actor.channel, "upload": upload}
    made = []
    with (
        connection.cursor() as cursor,
        cursor.copy(f"COPY ledger_price ({_COLUMNS}) FROM STDIN") as copy,
    ):
        for number, entries in enumerate(batches, first):
            each = Release(number, kind, now, size=len(entries), previous_digest=previous, **shared)
            each.digest = previous = _write_prices(copy, each, entries, traces)
            made.append(each)
    for each in made:
        each.save(force_insert=True)
    # Following one release follows all before it.
    enqueue("follow", str(made[-1].number), now)
    return made


def _write_prices(copy: Any, made: Release, entries: list[Entry], traces: _Written) -> str:
    """Returns the release's digest."""
    number, moment = made.number, made.released_at.isoformat()
    digest = ReleaseDigest(number, made.kind, made.released_at, made.previous_digest)
    for entry in entries:
        trace_id, trace_hash = traces.get(entry.trace, (None, ""))
        key = (entry.date, entry.period, entry.revision)
        figures = (entry.value, entry.low, entry.high)
        labels = (entry.position, str(entry.status), entry.method)
        seal = digest.add((entry.market.code, *key), figures, labels, entry.explanation, trace_hash)
        text = (
            None if entry.explanation is None else msgspec.json.encode(entry.explanation).decode()
        )
        copy.write_row(
            (number, entry.market.id, *key, *figures, *labels, moment, trace_id, text, seal)
        )
    return digest.hexdigest()


def _write_traces(traces: list[NewTrace]) -> _Written:
    written: _Written = {}
    if not traces:
        return written
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval('ledger_trace_id_seq') FROM generate_series(1, %s)", [len(traces)]
        )
        ids = [row[0] for row in cursor.fetchall()]
        with cursor.copy(
            "COPY ledger_trace (id, version_id, date, uses, evidence) FROM STDIN"
        ) as copy:
            for pk, trace in zip(ids, traces, strict=True):
                fields = (trace.version_id, trace.date, trace.uses, trace.evidence)
                copy.write_row((pk, *fields))
                written[trace] = (pk, trace_digest(*fields))
    return written
