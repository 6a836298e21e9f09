"""Release what is signed, or declare that a day will have no price."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from django.db import connection, transaction

from assessments.access.actors import Actor, required
from assessments.access.roles import EDITORS
from assessments.access.sql import fetch, time_array
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.rights import Remit
from assessments.core.errors import Refusal
from assessments.desk import derived, drafts
from assessments.desk.drafts import Draft, State
from assessments.desk.entries import entries_of, nameable_companies
from assessments.desk.models import OPEN_STATES, Assessment
from assessments.desk.stretches import Stretch, lock_days
from assessments.intake.naming import check_public
from assessments.jobs.queue import enqueue
from assessments.ledger.models import NotAssessed, Price, Release
from assessments.ledger.releases import Entry, hold_ledger, release_each

_SIGNED = """
    SELECT date, series_id, period, s.fingerprint FROM desk_assessment AS a
    LEFT JOIN LATERAL (SELECT fingerprint FROM desk_signature WHERE assessment_id = a.id OFFSET 0)
        AS s ON true
    WHERE date = ANY(%s::date[]) AND state = 'signed'
"""


@dataclass
class Publication:
    release: Release | None = None
    published: list[Draft] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    # The first is `release`. A price that rests on others follows them in a release of its own.
    releases: list[Release] = field(default_factory=list)
    # Signed, and held only for the prices that they rest on.
    resting: list[Draft] = field(default_factory=list)
    # The day's derived prices, if they were asked for at once.
    derived: Release | None = None


def publish(
    *,
    actor: Actor,
    day: date,
    now: datetime,
    markets: Sequence[Market] | None = None,
    early_because: str = "",
) -> Publication:
    """Derived prices follow in a job. Before its close a price goes out only with a reason."""
    days = publish_days(
        actor=actor, days=[day], now=now, markets=markets, early_because=early_because
    )
    return days[day]


@transaction.atomic
def publish_days(
    *,
    actor: Actor,
    days: Sequence[date],
    now: datetime,
    markets: Sequence[Market] | None = None,
    early_because: str = "",
    derive: Collection[date] = (),
) -> dict[date, Publication]:
    """Each day has its own release. Those in `derive` have their derived prices before the next."""
    actor.require(EDITORS, "publish")
    lock_days(days)
    hold_ledger()
    signed, results = _Signed(actor, days, markets, now, early_because), {}
    for day in sorted(days):
        results[day] = signed.release(day)
        if results[day].resting:
            signed.store()
            _release_resting(results[day], actor, day, now, early_because)
        if day in derive:
            signed.write()
            results[day].derived = derived.publish_derived(actor=actor, day=day, now=now).release
    signed.store()
    return results


def _release_resting(
    result: Publication, actor: Actor, day: date, now: datetime, early_because: str
) -> None:
    latest = result
    while latest.resting:
        resting = [draft.market for draft in latest.resting]
        between = derived.publish_derived(actor=actor, day=day, now=now).release
        signed = _Signed(actor, [day], resting, now, early_because)
        latest = signed.release(day)
        signed.store()
        result.releases += [*filter(None, [between]), *latest.releases]
        result.published += latest.published
        result.held += latest.held
        if not latest.release:
            break
    result.resting = latest.resting
    result.release = result.release or next(iter(result.releases), None)
    for draft in result.resting:
        awaited = [each for each in draft.rests_on if each.kind == "assessed"] or draft.rests_on
        result.held.append(f"{draft} waits for {', '.join(map(str, awaited))}, which it rests on.")


class _Signed:
    """What is signed on some days, read while they and the ledger are locked."""

    def __init__(
        self,
        actor: Actor,
        days: Sequence[date],
        markets: Sequence[Market] | None,
        now: datetime,
        early_because: str,
    ) -> None:
        self.actor, self.now, self.early_because = actor, now, early_because
        # By day, series id and period: each fingerprint that an editor has signed.
        self.signatures = defaultdict[tuple[date, int, str], set[str]](set)
        for day, series_id, period, fingerprint in fetch(_SIGNED, time_array(days)):
            self.signatures[day, series_id, period].add(fingerprint)
        ids = {(day, series_id) for day, series_id, _ in self.signatures}
        among = catalogue().markets if markets is None else markets
        due = {day: [m for m in among if (day, m.id) in ids and m.is_due(day)] for day in days}
        self._stretch, self.nameable = Stretch(due), nameable_companies()
        self._unwritten: list[tuple[date, Publication, list[Entry]]] = []

    def release(self, day: date) -> Publication:
        """Its release is filled in by `write`, so that a run of days can share their queries."""
        # A day that asks the database anything may be asking for an earlier day's price.
        with connection.execute_wrapper(self._after_writing):
            result = self._sorted_out(day)
        entries = [
            entry
            for each in result.published
            for entry in entries_of(each.market, day, each.evidence, each.contract, self.nameable)
        ]
        if entries:
            self._unwritten.append((day, result, entries))
            self._stretch.reading.last.add(entries)
        for draft in result.published:
            draft.row.state = State.PUBLISHED
        return result

    def write(self) -> None:
        waiting, self._unwritten = self._unwritten, []
        actor, now, batches = self.actor, self.now, (entries for *_, entries in waiting)
        releases = release_each(actor=actor, kind=Release.Kind.ASSESSED, batches=batches, now=now)
        for (day, result, _), made in zip(waiting, releases, strict=True):
            result.release, result.releases = made, [made]
            for draft in result.published:
                detail = str(made)
                if now < draft.market.close(day):
                    detail += f", before the close: {self.early_because}"
                self._stretch.events.append(actor.event("published", draft.subject, now, detail))

    def store(self) -> None:
        self.write()
        self._stretch.store()

    def _after_writing(self, execute: Callable[..., Any], *query: Any) -> Any:
        self.write()
        return execute(*query)

    def _sorted_out(self, day: date) -> Publication:
        result = Publication()
        for draft in drafts.recompute(self._stretch, day, self.now):
            close = draft.market.close(day)
            signed = self.signatures.get((day, draft.market.id, draft.contract.period))
            if signed is None or not draft.is_open:
                continue
            if draft.row.state != State.SIGNED or draft.row.fingerprint not in signed:
                result.held.append(f"{draft} is not published. {draft.row.setback}")
            elif self.now < close and not self.early_because.strip():
                result.held.append(
                    f"{draft} waits for its close, {close.astimezone(draft.market.zone):%H:%M %Z}."
                )
            elif draft.rests_on:
                result.resting.append(draft)
            else:
                result.published.append(draft)
        return result


@transaction.atomic
def declare_not_assessed(
    *, actor: Actor, market: Market, day: date, reason: str, now: datetime
) -> None:
    """Averages go out on the strength of it, so once the day has closed only a correction undoes it."""
    editor = actor.person(EDITORS, "declare a day not assessed")
    Remit(actor).require(market)
    market.require_due(day)
    reason = required(reason, "the reason, which is published")[:300]
    check_public(actor, drafts.subject_of(market, day), now, reason)
    lock_days([day])
    hold_ledger()
    out = set(Price.objects.filter(series_id=market.id, date=day).values_list("period", flat=True))
    if out and {contract.period for contract in market.contracts(day)} <= out | {""}:
        raise Refusal(f"{market} is published for {day}. To withdraw it, propose a correction.")
    _, created = NotAssessed.objects.get_or_create(
        series_id=market.id,
        date=day,
        defaults={"reason": reason, "declared_by": editor, "declared_at": now},
    )
    if created:
        waiting = Assessment.objects.filter(series_id=market.id, date=day, state__in=OPEN_STATES)
        waiting.update(state=State.NOT_ASSESSED)
        actor.record("declared not assessed", drafts.subject_of(market, day), now, reason)
        enqueue("catch-up", f"{market} {day}", now, code=market.code, day=day.isoformat())
