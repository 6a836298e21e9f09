"""Fit each curve's spot price against its anchor's on schedule, and keep every fit."""

from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal

import msgspec
from django.urls import reverse

from assessments.access.models import User
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.models import Version
from assessments.core.book import Book
from assessments.core.calendars import DAY
from assessments.core.correlation import NoFit, on_shared_dates, r_squared
from assessments.core.derived.curve_links import Curve
from assessments.core.money import rounded
from assessments.core.periods import Period
from assessments.desk.models import CurveFit
from assessments.desk.queues import Item, queue
from assessments.ledger.models import NotAssessed, Price
from assessments.ledger.shelf import LedgerShelf, facts

DEADLINE, WARNING_FROM = time(20), time(19)
_CROSSING_SHOWN = DAY * 14


def settings_of(version: Version) -> Curve:
    return msgspec.convert(version.settings, Curve, strict=False)


@facts("fit")
def fit_in_force(code: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, str | None]:
    """A fit that failed is tried again whenever it is asked for, as history may have been loaded."""
    market = shelf.catalogue[code]
    version = market.version(day)
    settings = settings_of(version)
    fit = version.fits.filter(date__lte=day).last()
    # The next curve may be a long weekend away, and by then this fit must not be too old.
    following = market.next_due(day + DAY) or day
    if (
        fit is None
        or fit.r_squared is None
        or (fit.date < day and (following - fit.date).days > settings.refit_days)
    ):
        made = _fit(market, version, day, book)
        repeats_failure = (
            fit
            and made.r_squared is None
            and fit.r_squared is None
            and (following - fit.date).days <= settings.refit_days
        )
        if version.adopted and not repeats_failure:
            made.save()
        fit = made
    return {
        "date": str(fit.date),
        "r2": None if fit.r_squared is None else str(fit.r_squared),
        "cause": fit.cause,
    }


def _fit(market: Market, version: Version, day: date, book: Book) -> CurveFit:
    settings, refs = settings_of(version), market.recipe(version).inputs
    span = Period(day - DAY * (settings.fit_days - 1), day)
    pairs = on_shared_dates(
        *(book.between(refs[role], span, "", False) for role in ("spot", "anchor-spot"))
    )
    fit = CurveFit(version=version, date=day, observations=len(pairs))
    try:
        exact = r_squared(
            [a.value for a, _ in pairs], [b.value for _, b in pairs], settings.fit_least
        )
        fit.r_squared = rounded(exact, 12)
    except NoFit as cause:
        fit.cause = str(cause)
    return fit


def passes(r2: Decimal | None, version: Version) -> bool:
    return r2 is not None and r2 > settings_of(version).threshold


def crossings(today: date) -> Iterator[CurveFit]:
    """Recent fits that fell on the other side of the threshold from the fit before."""
    last: dict[int, CurveFit] = {}
    for fit in CurveFit.objects.filter(date__gte=today - _CROSSING_SHOWN * 3).select_related(
        "version__series"
    ):
        before, last[fit.version_id] = last.get(fit.version_id), fit
        crossed = before and passes(before.r_squared, fit.version) != passes(
            fit.r_squared, fit.version
        )
        if crossed and fit.date >= today - _CROSSING_SHOWN:
            yield fit


def late_curves(now: datetime) -> list[Market]:
    """From an hour before the deadline, the day's curves that are not out."""
    local = now.astimezone(catalogue().zone)
    if local.time() < WARNING_FROM:
        return []
    day = local.date()
    done = set(Price.objects.filter(date=day, position="month-1").values_list("series", flat=True))
    done.update(NotAssessed.objects.filter(date=day).values_list("series", flat=True))
    return [market for market in catalogue().due_on(day, ["curve"]) if market.id not in done]


@queue
def curve_warnings(user: User, now: datetime) -> Iterator[Item]:
    if late := late_curves(now):
        yield Item(
            f"{len(late)} curves are due by {DEADLINE:%H:%M} {catalogue().place} and not out",
            reverse("desk:curves"),
            True,
        )
    for fit in crossings(now.date()):
        side = "rose above" if passes(fit.r_squared, fit.version) else "fell below"
        code, threshold = fit.version.series.code, settings_of(fit.version).threshold
        yield Item(
            f"{code}: r² {side} {threshold} on {fit.date:%-d %b}",
            reverse("desk:curve", args=[code, fit.date]),
        )
