"""What a subscriber is shown of explanations, averages, deals and notices. Pages and the API share it."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import groupby
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from assessments.catalogue.markets import Market
from assessments.core.periods import Period
from assessments.core.schedule import span_of
from assessments.governance.models import Correction, Notice
from assessments.ledger import means, prices
from assessments.ledger.formulas import Term, formula_of, method_of
from assessments.ledger.models import Price
from assessments.ledger.prices import Horizon, Row
from portal.accounts.entitlements import Access
from portal.conversions import Conversion


def explanations(
    access: Access, market: Market, day: date, horizon: Horizon | None = None
) -> list[dict[str, Any]]:
    """For each period of a day: the price in force, how it was made, and its revisions."""
    stored = Price.objects.filter(series_id=market.id, date=day).order_by("period", "revision")
    rows = list(
        (stored.filter(horizon.condition()) if horizon else stored).prefetch_related(
            "trace__version"
        )
    )
    causes = dict(
        Correction.objects.filter(release__in={row.release_id for row in rows}).values_list(
            "release", "cause"
        )
    )
    found = []
    for _, group in groupby(rows, key=lambda row: row.period):
        revisions = list(group)
        price = revisions[-1]
        account = price.explanation or {}
        method = method_of(price, market) or "Loaded from a file."
        found.append(
            {
                **_public(price, market),
                "explanation": " ".join(
                    filter(
                        None,
                        (
                            method if market.kind != "assessed" or not price.trace else "",
                            account.get("text"),
                        ),
                    )
                ),
                "weights": account.get("weights", {}),
                "deals": account.get("deals"),
                "judgement_basis": account.get("basis", ""),
                "carried": account.get("carried", []),
                "lacked": account.get("lacked", []),
                "formula": _formula(access, price),
                "methodology_from": price.trace.version.valid_from.isoformat()
                if price.trace
                else None,
                "revisions": [
                    {**_public(each, market), "cause": causes.get(each.release_id, "")}
                    for each in revisions
                ],
            }
        )
    return sorted(found, key=lambda each: prices.strip_order(each["position"]))


def _public(price: Price, market: Market) -> dict[str, Any]:
    return Row._make(getattr(price, name) for name in Row._fields).public(market)


def _formula(access: Access, price: Price) -> list[Term]:
    """Withheld whole if it uses any price that this reader may not see."""
    terms = formula_of(price)
    return terms if all(access.sees(access.known[term.code]) for term in terms if term.code) else []


def awaited_days(
    market: Market, first: date, last: date, horizon: Horizon, as_of: datetime | None = None
) -> list[date]:
    """The due days that a mean waits for: not priced, withdrawn, or declared not assessed."""
    return (
        means.Means([market], first, last, horizon, as_of).over(market, Period(first, last)).awaited
    )


def averages(
    market: Market,
    length: str,
    first: date | None,
    last: date | None,
    horizon: Horizon,
    as_of: datetime | None = None,
    conversion: Conversion | None = None,
) -> list[tuple[Row, bool]]:
    """Each period's mean, and whether it is final. Converted, it has no value if a rate is lacking."""
    today = market.catalogue.today(min(as_of, timezone.now()) if as_of else None)
    found = []
    for row, mean in means.by_period(market, length, first, last, horizon, as_of):
        span = span_of(row.date, f"{length}ly", market.week(row.date).first.weekday())
        has_calendar = mean.published or market.due_between(span.first, span.last)
        if conversion:
            row = row._replace(value=conversion.mean(row.value, mean.observed or [row]))
        found.append((row, not mean.awaited if has_calendar else span.last < today))
    return found


def deals_done(
    markets: list[Market], first: date | None, last: date | None, horizon: Horizon | None = None
) -> Iterator[tuple[tuple[date, int, str, int], dict[str, Any]]]:
    """In date order, each with a key that is unique and rises."""
    by_id = {market.id: market for market in markets if market.kind == "assessed"}
    dealt = prices.in_force(by_id.values(), first, last, horizon).filter(
        explanation__deals_done__0__isnull=False
    )
    columns = ("date", "series_id", "period", "explanation__deals_done")
    for day, series_id, period, deals in (
        dealt.order_by(*columns[:3]).values_list(*columns).iterator(500)
    ):
        market = by_id[series_id]
        for number, deal in enumerate(deals):
            blanks = {"basis": "", "heat": "", "buyer": "", "seller": ""}
            row = {
                "code": market.code,
                "date": day.isoformat(),
                "unit": market.unit,
                "volume_unit": market.mass_unit,
            }
            yield (day, series_id, period, number), row | blanks | deal


def notices(access: Access) -> QuerySet[Notice]:
    """A correction is listed only for those who see a price that it changed."""
    visible = [market.id for market in access.markets]
    touched = Price.objects.filter(series__in=visible, release=OuterRef("release"))
    return Notice.objects.filter(Q(release=None) | Q(Exists(touched)))


def corrected_rows(access: Access, notice: Notice) -> list[tuple[Market, Row]]:
    if notice.release_id is None:
        return []
    rows = prices.rows(Price.objects.filter(release=notice.release_id).order_by("id"))
    return [
        (market, row) for row in rows if access.sees(market := access.known.by_id[row.series_id])
    ]
