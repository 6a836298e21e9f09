"""When a new series starts, and what is settled once it holds anything."""

from copy import copy
from datetime import date, datetime

from assessments.catalogue.graph import namesake
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.models import Series, Version
from assessments.catalogue.models.versions import FIRST_DAY
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal


def earliest_start(version: Version) -> date:
    return max(FIRST_DAY, date(version.calendar.first_year, 1, 1))


def default_start(version: Version, series: Series, now: datetime) -> date:
    """Its next due day. From any earlier one, its first average would wait for prices never made."""
    if version.method == "outside":
        return FIRST_DAY
    trial = copy(version)
    trial.valid_from, trial.valid_to = earliest_start(version), None
    market = Market(series, [trial], catalogue())
    today = now.astimezone(market.zone).date()
    day = market.next_due(today)
    if day and market.close(day) < now:
        day = market.next_due(day + DAY)
    return day or today


def gives_figures(series: Series) -> bool:
    """A market's own average gives its means by its rule, before it has a price itself."""
    codes = {series.code, namesake(series.code)}
    return Series.objects.filter(code__in=codes, prices__isnull=False).exists()


def require_same_origin(version: Version, series: Series) -> None:
    """An imported value needs no signature, so a market in use changes sides only by consultation."""
    if not (series.pk and version.adopted and series.kind == Series.Kind.ASSESSED):
        return
    held = {each.method == "outside" for each in series.versions.filter(adopted=True)}
    stored = series.versions.filter(pk=version.pk).first() if version.pk else None
    is_outside = version.method == "outside"
    if stored:
        days_move = (stored.valid_from, stored.valid_to) != (version.valid_from, version.valid_to)
        changes = (stored.method == "outside") != is_outside or (len(held) > 1 and days_move)
    else:
        changes = is_outside or True in held
    if changes and (series.prices.exists() or series.inputs.exists()):
        raise Refusal(
            f"{series} already has prices or inputs, so whether it is imported or assessed "
            "changes only by consultation."
        )
