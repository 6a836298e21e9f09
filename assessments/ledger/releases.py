"""The only way into the ledger."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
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


@dataclass(eq=False)
class NewTrace:
    version_id: int
    date: date
    uses: list[str]
    evidence: str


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
    if not entries:
        return None
    hold_ledger()
    last = Release.objects.first()
    number, previous = (last.number + 1, last.digest) if last else (1, FIRST)
    # As-of reads need times that never run backwards, even if a machine's clock does.
    now = max(now, last.released_at) if last else now
    traces = _write_traces(list(dict.fromkeys(entry.trace for entry in entries if entry.trace)))
    digest = ReleaseDigest(number, kind, now, previous)
    columns = (
        "release_id, series_id, date, period, revision, value, low, high, position, status, "
        "method, published_at, trace_id, explanation, seal"
    )
    moment = now.isoformat()
    with (
        connection.cursor() as cursor,
        cursor.copy(f"COPY ledger_price ({columns}) FROM STDIN") as copy,
    ):
        for entry in entries:
            trace_id, trace_hash = traces.get(entry.trace, (None, ""))
            key = (entry.date, entry.period, entry.revision)
            figures = (entry.value, entry.low, entry.high)
            labels = (entry.position, str(entry.status), entry.method)
            seal = digest.add(
                (entry.market.code, *key), figures, labels, entry.explanation, trace_hash
            )
            text = (
                None
                if entry.explanation is None
                else msgspec.json.encode(entry.explanation).decode()
            )
            copy.write_row(
                (number, entry.market.id, *key, *figures, *labels, moment, trace_id, text, seal)
            )
    made = Release.objects.create(
        number=number,
        kind=kind,
        released_at=now,
        released_by=actor.user,
        channel=actor.channel,
        upload=upload,
        size=len(entries),
        previous_digest=previous,
        digest=digest.hexdigest(),
    )
    enqueue("follow", str(number), now)
    return made


def _write_traces(traces: list[NewTrace]) -> dict[NewTrace | None, tuple[int | None, str]]:
    written: dict[NewTrace | None, tuple[int | None, str]] = {}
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
