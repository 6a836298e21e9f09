"""Recompute published prices from their frozen inputs, and check the digests and the files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import Any

import msgspec

from assessments.access.models import StoredFile
from assessments.access.storage import digest_of
from assessments.catalogue.markets import catalogue
from assessments.core import evidence as frozen
from assessments.core.evidence import Evidence
from assessments.core.inputs import Input as FrozenInput
from assessments.core.methods import assess, derive
from assessments.core.quality import ANALYSIS
from assessments.core.reading import Held, Reader
from assessments.desk.models import Signature
from assessments.intake.models import Input
from assessments.ledger.digests import FIRST, ReleaseDigest, trace_digest
from assessments.ledger.models import Price, Release, Trace

BATCH = 1000
_PRICE = (
    *("id", "series_id", "date", "period", "revision", "value", "low", "high", "position"),
    *("status", "method", "explanation", "trace_id", "seal", "published_at"),
)
_SAME = (
    *("reference", "kind", "occurred_at", "received_at", "price", "volume", "side", "buy", "sell"),
    *("opt_out", "tariff_miles", "deal_kind", "basis", "verified", "cv_basis", "price_cv"),
)
_PARTIES = ("source", "buyer", "seller", "sleeve")
# Value, low and high; or the value alone, where a correction gave it.
Figures = tuple[Decimal | None, ...]


@dataclass
class Replayed:
    digest: str
    # By period. An assessed price's own figures are under None, since its trace is its alone.
    figures: dict[str | None, Figures] = field(default_factory=dict)
    inputs: tuple[FrozenInput, ...] = ()
    fault: str = ""


class Verifier:
    """Its checks yield one line for each difference, and hold one batch in memory at a time."""

    def __init__(self) -> None:
        self.known = catalogue()
        self.versions = {
            version.pk: (market, version)
            for market in self.known.markets
            for version in market.versions
        }
        self.prices = self.replayed = self.releases = self.files = 0

    def __str__(self) -> str:
        prices = f"{self.prices:,} prices ({self.replayed:,} replayed)"
        return f"{prices}, {self.releases:,} releases and {self.files:,} files"

    def everything(self, since: datetime | None = None) -> Iterator[str]:
        """With `since`, older releases are checked only as links of the chain."""
        previous, expected = FIRST, 1
        while batch := list(
            Release.objects.filter(number__gte=expected).order_by("number")[:BATCH]
        ):
            for release in batch:
                if release.number != expected:
                    yield f"Releases {expected} to {release.number - 1} are missing."
                elif release.previous_digest != previous:
                    yield f"{release} does not follow from the digest of the one before."
                previous, expected = release.digest, release.number + 1
                if since is None or release.released_at >= since:
                    yield from self.release(release)
        yield from self.stored_files(since)

    def release(self, release: Release, only: int | None = None) -> Iterator[str]:
        """With `only`, the whole release's digest is checked and just that price is replayed."""
        self.releases += 1
        digest = ReleaseDigest(
            release.number, release.kind, release.released_at, release.previous_digest
        )
        count, rows = (
            0,
            release.prices.order_by("id").values_list(*_PRICE, named=True).iterator(BATCH),
        )
        while batch := list(islice(rows, BATCH)):
            count += len(batch)
            wanted = {row.trace_id for row in batch if only in (None, row.id)}
            traces = Trace.objects.filter(pk__in={row.trace_id for row in batch})
            records = {trace.pk: self._replay(trace, trace.pk in wanted) for trace in traces}
            for row in batch:
                yield from self._check_row(
                    row, records.get(row.trace_id), release, digest, only in (None, row.id)
                )
            yield from _check_inputs(
                [item for record in records.values() for item in record.inputs]
            )
            if release.kind == Release.Kind.ASSESSED:
                yield from self._check_signed([row for row in batch if only in (None, row.id)])
        if count != release.size:
            yield f"{release} has {count} prices, and was published with {release.size}."
        elif digest.hexdigest() != release.digest:
            yield f"{release} no longer matches its digest."

    def price(self, price: Price) -> list[str]:
        faults = list(self.release(price.release, only=price.pk))
        before = Release.objects.filter(number=price.release_id - 1).first()
        if price.release.previous_digest != (before.digest if before else FIRST):
            faults.append(f"{price.release} does not follow from the digest of the one before.")
        return faults

    def stored_files(self, since: datetime | None = None) -> Iterator[str]:
        files = (
            StoredFile.objects.filter(stored_at__gte=since) if since else StoredFile.objects.all()
        )
        for file in files.iterator(BATCH):
            self.files += 1
            try:
                with file.open() as content:
                    if digest_of(content) != file.sha256:
                        yield f"The stored file {file.path} has been altered."
            except FileNotFoundError:
                yield f"The stored file {file.path} is missing."

    def _name(self, row: Any) -> str:
        key = f"{self.known.by_id[row.series_id]} {row.date} {row.period}".strip()
        return f"{key} (revision {row.revision})"

    def _check_row(
        self,
        row: Any,
        record: Replayed | None,
        release: Release,
        digest: ReleaseDigest,
        replay: bool,
    ) -> Iterator[str]:
        self.prices += 1
        key = (self.known.by_id[row.series_id].code, row.date, row.period, row.revision)
        stored, labels = (row.value, row.low, row.high), (row.position, row.status, row.method)
        seal = digest.add(key, stored, labels, row.explanation, record.digest if record else "")
        if seal != row.seal or row.published_at != release.released_at:
            yield f"{self._name(row)} is not as it was published in {release}."
        if record is None or not replay:
            return
        self.replayed += 1
        figures = record.figures.get(row.period) or record.figures.get(None)
        if figures is None:
            yield f"{self._name(row)} cannot be replayed: {record.fault or 'its method gives no price'}."
        elif figures != stored[: len(figures)]:
            shown = [
                " / ".join(str(each) for each in side if each is not None)
                for side in (stored, figures)
            ]
            yield f"{self._name(row)} is {shown[0]} in the ledger, and replays as {shown[1]}."

    def _replay(self, trace: Trace, wanted: bool) -> Replayed:
        made = Replayed(trace_digest(trace.version_id, trace.date, trace.uses, trace.evidence))
        if not wanted:
            return made
        try:
            market, version = self.versions[trace.version_id]
            record, recipe = frozen.decode(trace.evidence), market.recipe(version)
            if record.given:
                made.figures = {period: (value,) for period, value in record.given.items()}
                return made
            recipe, reader = (
                recipe.of_edition(record.outcome.edition),
                Reader(trace.date, None, record.reads),
            )
            outcome = (
                derive(recipe, reader)
                if record.case is None
                else assess(record.case, recipe, reader)
            )
        except (Held, KeyError, ArithmeticError, msgspec.MsgspecError) as error:
            made.fault = str(error)
            return made
        for figure in Evidence(outcome=outcome, judgement=record.judgement).figures():
            made.figures[figure.period if outcome.figures else None] = (
                figure.value,
                figure.low,
                figure.high,
            )
        made.inputs, made.fault = record.case.inputs if record.case else (), outcome.cause
        return made

    def _check_signed(self, rows: list[Any]) -> Iterator[str]:
        signatures = Signature.objects.filter(assessment__date__in={row.date for row in rows})
        signed = set(signatures.values_list("assessment__series", "assessment__period", "value"))
        for row in rows:
            is_curve = self.known.by_id[row.series_id].kind == "curve"
            key = (row.series_id, "" if is_curve else row.period, row.value)
            if key not in signed and (not is_curve or row.position == "month-1"):
                yield f"{self._name(row)} has no signature for its value."


def _check_inputs(items: Iterable[FrozenInput]) -> Iterator[str]:
    by_id = {item.id: item for item in items}
    columns = (
        "id",
        *_SAME,
        *_PARTIES,
        "relative_to__code",
        "relative_period",
        "delivery",
        "confirmed_by",
        "marks",
        *ANALYSIS,
    )
    stored = (
        {row[0]: row for row in Input.objects.filter(pk__in=by_id).values_list(*columns)}
        if by_id
        else {}
    )
    for pk, item in by_id.items():
        expected = (
            pk,
            *(getattr(item, name) for name in _SAME),
            *(party.id if (party := getattr(item, role)) else None for role in _PARTIES),
            item.relative_to.partition(" ")[0] or None,
            item.relative_to.partition(" ")[2],
            item.delivery.label if item.delivery else "",
            list(item.confirmed_by),
            list(item.marks),
            *(item.qualities.get(name) for name in ANALYSIS),
        )
        if stored.get(pk) != expected:
            yield f"The {item.kind} {item.reference} is no longer as the price that used it recorded."
