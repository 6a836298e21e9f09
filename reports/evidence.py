"""An evidence pack: a PDF and the data behind some prices, for an auditor. It names sources."""

import re
import tempfile
import zipfile
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from assessments.access.actors import Actor
from assessments.access.models import Event, StoredFile
from assessments.access.roles import DESK
from assessments.catalogue.markets import Market, catalogue
from assessments.core import evidence as frozen
from assessments.core import proofs
from assessments.core.errors import Refusal
from assessments.core.evidence import Evidence
from assessments.core.reading import CITATION
from assessments.desk.models import Adjustment, Ruling, Signature
from assessments.governance import methodology
from assessments.governance.models import Correction
from assessments.governance.replay import Verifier
from assessments.intake.imports.inputs import INPUT_RESOURCES
from assessments.intake.models import Attachment, Input, Upload
from assessments.intake.writing import csv_bytes
from assessments.jobs.queue import enqueue
from assessments.ledger import prices
from assessments.ledger.models import Price
from assessments.proofs import proving
from reports import pdf
from reports.models import EvidencePack

MOST_PRICES = 2500
_CORRECTION = (
    *("id", "cause", "way", "value", "note", "public_note", "state", "decision"),
    *("proposed_at", "decided_at", "release_id"),
)


@dataclass
class Exhibit:
    """One trace, with the prices that it made."""

    prices: list[Price]
    record: Evidence | None

    def inputs(self) -> list[tuple[Any, Any]]:
        if self.record is None or self.record.case is None:
            return []
        items = {item.id: item for item in self.record.case.inputs}
        return [(items[verdict.id], verdict) for verdict in self.record.outcome.verdicts]

    def steps(self) -> list[tuple[str, str, str]]:
        # A correction that gave the value keeps the old record, whose arithmetic no longer holds.
        if self.record is None or self.record.given:
            return []
        periods = {price.period for price in self.prices}
        steps = [(each.label, each.working, each.result) for each in self.record.outcome.steps]
        steps += [
            (each.period or "Formula", each.working, str(each.value))
            for each in self.record.outcome.figures
            if each.period in periods
        ]
        return [
            (label, CITATION.sub(r"\4 [\1 \2]", working), result)
            for label, working, result in steps
        ]


@transaction.atomic
def ask(*, actor: Actor, market: Market, first: date, last: date, now: datetime) -> EvidencePack:
    asker = actor.person(DESK, "ask for an evidence pack")
    count = Price.objects.filter(series_id=market.id, date__range=(first, last)).count()
    if not 0 < count <= MOST_PRICES:
        raise Refusal(
            f"{market} has {count:,} prices from {first} to {last}. A pack holds from 1 to {MOST_PRICES:,}."
        )
    pack = EvidencePack.objects.create(
        series_id=market.id, first=first, last=last, asked_by=asker, asked_at=now
    )
    actor.record("asked for evidence", f"pack:{pack.pk}", now, str(pack))
    enqueue("evidence", str(pack.pk), now, pack_id=pack.pk)
    return pack


def build(pack: EvidencePack) -> None:
    market, span = catalogue().by_id[pack.series_id], (pack.first, pack.last)
    chosen = Price.objects.filter(series_id=market.id, date__range=span).order_by("date", "id")
    exhibits: dict[object, Exhibit] = {}
    for price in chosen.select_related("trace__version__calendar", "release"):
        key = price.trace_id or f"imported {price.release_id}"
        if key not in exhibits:
            exhibits[key] = Exhibit(
                [], frozen.decode(price.trace.evidence) if price.trace else None
            )
        exhibits[key].prices.append(price)
    firsts = [exhibit.prices[0] for exhibit in exhibits.values()]
    sequences = {item.sequence for exhibit in exhibits.values() for item, _ in exhibit.inputs()}
    inputs = Input.objects.filter(Q(pk__in=sequences) | Q(original__in=sequences)).order_by("id")
    worksheets = (f"worksheet:{market}:{pack.first}", f"worksheet:{market}:{pack.last}:z")
    events = (
        Event.objects.filter(subject__startswith=f"worksheet:{market}:")
        .select_related("user")
        .order_by("id")
    )
    verifier = Verifier()
    context = {
        "pack": pack,
        "market": market,
        "agency": catalogue().agency,
        "exhibits": list(exhibits.values()),
        "versions": {
            p.trace.version: methodology.describe(p.trace.version) for p in firsts if p.trace
        },
        "faults": list(dict.fromkeys(fault for price in firsts for fault in verifier.price(price))),
        "by_first_price": any(each.record and len(each.prices) > 1 for each in exhibits.values()),
        "rulings": Ruling.objects.filter(sequence__in=sequences).select_related("input", "editor"),
        "adjustments": Adjustment.objects.filter(input__in=inputs).select_related(
            "input", "reporter"
        ),
        "signatures": Signature.objects.filter(
            assessment__series_id=market.id, assessment__date__range=span
        ).select_related("assessment", "editor", "reporter"),
        "corrections": Correction.objects.filter(
            Q(price__in=chosen)
            | Q(release__prices__in=chosen)
            | Q(series=market.id, date__range=span)
        )
        .select_related("price__series", "proposed_by", "decided_by")
        .distinct(),
        "events": [event for event in events if worksheets[0] <= event.subject <= worksheets[1]],
    }
    with tempfile.TemporaryFile() as content:
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("evidence.pdf", pdf.render("reports/evidence_pdf.html", context))
            _write_data(archive, context, prices.rows(chosen), inputs)
            _write_proofs(archive, list(chosen.values_list("id", flat=True)), timezone.now())
            uploads = {
                *inputs.values_list("upload", flat=True),
                *(price.release.upload_id for price in firsts),
            }
            for folder, kept in (
                ("files", Upload.objects.filter(pk__in=uploads)),
                ("attachments", Attachment.objects.filter(input__in=sequences)),
            ):
                for each in kept:
                    archive.writestr(f"{folder}/{each.pk}-{_safe(each.name)}", each.file.read())
        pack.file = StoredFile.keep(content)
    pack.save()


def _write_data(
    archive: zipfile.ZipFile, context: dict[str, Any], rows: list[prices.Row], inputs: Any
) -> None:
    tables: dict[str, tuple[Any, Any]] = {
        "prices": (prices.COLUMNS, [row.public(context["market"]).values() for row in rows]),
        "rulings": (
            ("reference", "decision", "flags", "weighed", "note", "editor", "ruled_at"),
            [
                (
                    r.input.reference,
                    "accepted" if r.accepted else "excluded",
                    " ".join(r.flags),
                    " ".join(r.weighed),
                    r.note,
                    str(r.editor),
                    r.ruled_at,
                )
                for r in context["rulings"]
            ],
        ),
        "signatures": (
            (
                "date",
                "period",
                "value",
                "reporter",
                "editor",
                "signed_at",
                "fingerprint",
                "caution",
            ),
            [
                (
                    s.assessment.date,
                    s.assessment.period,
                    s.value,
                    str(s.reporter),
                    str(s.editor),
                    s.signed_at,
                    s.fingerprint,
                    s.caution,
                )
                for s in context["signatures"]
            ],
        ),
        "corrections": (
            (*_CORRECTION, "proposed_by", "decided_by", "price"),
            [
                (
                    *(getattr(c, name) for name in _CORRECTION),
                    *(str(each or "") for each in (c.proposer, c.decided_by, c.target)),
                )
                for c in context["corrections"]
            ],
        ),
        "events": (
            ("occurred_at", "user", "channel", "action", "subject", "detail"),
            [
                (e.occurred_at, str(e.user or ""), e.channel, e.action, e.subject, e.detail)
                for e in context["events"]
            ],
        ),
    }
    for kind, resource_class in INPUT_RESOURCES.items():
        resource = resource_class()
        of_kind = inputs.filter(kind=kind).select_related(
            "market", "source", "buyer", "seller", "sleeve", "contact", "recorded_by"
        )
        tables[resource.file_kind] = (
            (
                *resource.get_export_headers(),
                "revision",
                "recorded_at",
                "recorded_by",
                "amendment",
                "file",
                "row",
            ),
            [
                (
                    *resource.export_resource(i),
                    i.revision,
                    i.recorded_at,
                    str(i.recorded_by or ""),
                    i.amendment,
                    i.upload_id,
                    i.row,
                )
                for i in of_kind
            ],
        )
    for name, (headers, lines) in tables.items():
        archive.writestr(f"{name}.csv", csv_bytes(headers, lines))
    for exhibit in context["exhibits"]:
        if trace := exhibit.prices[0].trace:
            archive.writestr(f"traces/{trace.date}-{trace.pk}.json", trace.evidence)


def _write_proofs(archive: zipfile.ZipFile, ids: list[int], now: datetime) -> None:
    """An auditor needs the rest of the pack most when these cannot be given."""
    try:
        archive.writestr("proofs.json", proofs.as_json(proving.of_prices(ids, now)))
    except Refusal as cause:
        archive.writestr("no-proofs.txt", f"{cause}\n")


def _safe(name: str) -> str:
    return re.sub(r"[^\w.\- ]", "_", name)
