"""Days declared not assessed, in the shapes of an explanation and of a notice."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from django.db.models import Q, QuerySet

from assessments.catalogue.markets import Market
from assessments.ledger.models import NotAssessed
from assessments.ledger.prices import Row, timestamp
from portal.completeness.status import NOT_ASSESSED, unpriced


def standing(markets: Iterable[Market], as_of: datetime | None = None) -> QuerySet[NotAssessed]:
    """Those in force now, or at that moment; the latest day first."""
    found = NotAssessed.with_lifted.filter(series__in=[market.id for market in markets])
    if as_of is None:
        return found.filter(lifted_at=None).order_by("-date", "id")
    found = found.filter(Q(lifted_at=None) | Q(lifted_at__gt=as_of), declared_at__lte=as_of)
    return found.order_by("-date", "id")


def explanations(market: Market, declared: NotAssessed, out: Iterable[str]) -> list[dict[str, Any]]:
    """One for each period that has no row among `out`."""
    day, version = declared.date, market.version_on(declared.date)
    return [
        Row(
            *(0, market.id, day, period, market.position_of(period, day), None, None, None),
            *(0, NOT_ASSESSED, NOT_ASSESSED, declared.declared_at, 0),
        ).public(market)
        | {
            "explanation": f"Not assessed: {declared.reason}",
            "weights": {},
            "deals": None,
            "judgement_basis": "",
            "carried": [],
            "lacked": [],
            "formula": [],
            "methodology_from": version.valid_from.isoformat() if version else None,
            "revisions": [],
        }
        for period in unpriced(market, day, out)
    ]


def announced(markets: Iterable[Market], first: date, last: date) -> QuerySet[NotAssessed]:
    """Those made on these days, oldest first. One that was lifted was announced all the same."""
    return NotAssessed.with_lifted.filter(
        series__in=[market.id for market in markets], declared_at__date__range=(first, last)
    ).order_by("declared_at", "id")


def notice(market: Market, declared: NotAssessed) -> dict[str, Any]:
    """Its id is negative, so that it never meets a written notice's."""
    since = ""
    if declared.lifted_at:
        since = f"\n\nThis was taken back at {declared.lifted_at:%Y-%m-%d %H:%M %Z}."
    return {
        "id": -declared.pk,
        "kind": NOT_ASSESSED,
        "title": f"Not assessed: {market.name}, {declared.date:%-d %B %Y}",
        "body": declared.reason + since,
        "published_at": timestamp(declared.declared_at),
        "prices": [],
        "code": market.code,
        "date": declared.date,
    }
