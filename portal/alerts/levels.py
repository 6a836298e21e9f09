"""An alert is judged on the contract, and in the unit, that it was set in."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q

from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.core.periods import spoken
from assessments.ledger import prices
from assessments.ledger.models import Release
from portal.accounts.entitlements import Access
from portal.conversions import Conversion, rate_series
from portal.histories.lines import Line
from portal.models import Alert


def reached(release: Release, now: datetime) -> Iterator[tuple[Alert, Access, str]]:
    """Each waiting alert that this release takes to its level, and the news for its owner."""
    known, released = catalogue(), release.prices.values("series")
    touched = Q(series__in=released)
    # The day's exchange rate can come after the day's price.
    if released.filter(series__in=[each.id for each in rate_series(known)]).exists():
        touched |= ~Q(unit="")
    waiting = Alert.objects.filter(touched, fired_at=None, created_at__lte=release.released_at)
    for alert in waiting.exclude(user__preferences__alerts=False).select_related("user", "series"):
        access = Access(alert.user, known.today(now), known)
        if news := _news(alert, access, release):
            yield alert, access, news


def _news(alert: Alert, access: Access, release: Release) -> str:
    market, horizon = access.known.by_id[alert.series_id], prices.Horizon(release.number)
    line = Line(market, alert.contract)
    # Only a series' newest price counts: history that is loaded or corrected is not news.
    newest = prices.latest([market], horizon=horizon).get(market.id, [])
    row = next((each.row for each in newest if line.holds(each.row)), None)
    if row is None or not access.sees(market):
        return ""
    try:
        conversion = Conversion(market, alert.unit, horizon, access, row.date, row.date)
    except Refusal:
        return ""
    is_new = row.release_id == release.number or (
        conversion.needs_a_rate and row.published_at >= alert.created_at
    )
    value = conversion.value(row.date, row.value)
    if not is_new or value is None or (value < alert.level if alert.above else value > alert.level):
        return ""
    news = f"{market.name} {spoken(row.period)}".strip()
    news += f" is {value} {conversion.unit} for {row.date}."
    return news + f" It was published as {row.value} {market.unit}." * conversion.changes
