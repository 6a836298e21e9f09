"""What a message holds. Each function checks entitlements, and raises `Refusal` if none is left."""

import json
from typing import Any

from django.conf import settings
from django.urls import reverse

from assessments.core.errors import Refusal
from assessments.intake.writing import csv_bytes
from assessments.ledger import prices
from assessments.ledger.models import Price
from portal import feeds
from portal.accounts.entitlements import Access
from portal.push.models import Message
from reports.models import Edition

Kind = Message.Kind


def _rows(access: Access, message: Message) -> list[prices.Row]:
    """A message's span may start in an earlier release, with rows that were then not theirs."""
    span = Price.objects.filter(id__gt=message.after or 0, id__lte=message.through or 0)
    theirs = span.filter(
        release=Price.objects.values_list("release", flat=True).get(pk=message.through or 0),
        series__in=[market.id for market in access.markets],
    )
    if rows := prices.rows(theirs.order_by("id")):
        return rows
    raise Refusal("You are no longer entitled to these prices.")


def _public(access: Access, rows: list[prices.Row]) -> list[dict[str, Any]]:
    """As `changes/` gives them."""
    return [row.public(access.known.by_id[row.series_id]) | {"cursor": str(row.id)} for row in rows]


def require_sendable(access: Access, edition: Edition) -> None:
    access.require_report(edition.report)
    if edition.withdrawals.exists():
        raise Refusal("The edition has been withdrawn.")


def _reason_withdrawn(access: Access, edition: Edition) -> str:
    access.require_report(edition.report)
    return edition.withdrawals.latest("id").reason


def edition_files(edition: Edition, extensions: list[str] | None = None) -> dict[str, bytes]:
    return {
        edition.file_name(each.extension): each.file.read()
        for each in edition.files.select_related("file").order_by("id")
        if extensions is None or each.extension in extensions
    }


def event(access: Access, message: Message) -> bytes:
    """A webhook's body."""
    data: dict[str, Any] = {}
    happened_at = message.created_at
    if message.through:
        rows = _rows(access, message)
        happened_at = rows[0].published_at
        data = {
            "release": rows[0].release_id,
            "after": str(message.after),
            "cursor": str(message.through),
            "prices": _public(access, rows),
        }
    elif edition := message.edition:
        key = edition.report.code, edition.date, edition.version
        data = {"report": key[0], "date": edition.date.isoformat(), "version": edition.version}
        if message.kind == Kind.WITHDRAWAL:
            data["reason"] = _reason_withdrawn(access, edition)
        else:
            require_sendable(access, edition)
            happened_at = edition.issued_at
            data["files"] = {
                each: settings.SITE_URL + reverse("api:report-file", args=[*key, each])
                for each in edition.files.order_by("id").values_list("extension", flat=True)
            }
    data["simulated"] = access.known.agency.simulated
    body = {"type": message.kind, "timestamp": prices.timestamp(happened_at), "data": data}
    return json.dumps(body, separators=(",", ":")).encode()


def files(access: Access, message: Message) -> dict[str, bytes]:
    """What goes to an SFTP server, by name."""
    simulated = "simulated-" * access.known.agency.simulated
    if message.through:
        rows = [list(row.values()) for row in _public(access, _rows(access, message))]
        data = csv_bytes((*prices.COLUMNS, "cursor"), rows, mark=False)
        return {f"{simulated}changes-{message.through:012}.csv": data}
    if message.day:
        access.require_prices()
        if not access.markets:
            raise Refusal("You have no entitlement to any price.")
        prefix = "incomplete-" * (message.kind == Kind.INCOMPLETE) + simulated
        return {f"{prefix}prices-{message.day:%Y%m%d}.csv": feeds.daily_file(access, message.day)}
    if edition := message.edition:
        if message.kind == Kind.WITHDRAWAL:
            text = f"{edition} is withdrawn: {_reason_withdrawn(access, edition)}.\n"
            return {edition.file_name("withdrawn.txt"): text.encode()}
        require_sendable(access, edition)
        return edition_files(edition)
    return {"test.txt": f"A test from {access.known.agency.name}.\n".encode()}
