"""An editor's word on an outside value that holds derived prices back."""

from datetime import date, datetime

from django.db import transaction

from assessments.access.actors import Actor
from assessments.access.models import User
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import Market
from assessments.catalogue.rights import Remit
from assessments.core.book import MAX_AGE, Book
from assessments.core.calendars import DAY
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.core.reading import Point
from assessments.core.rules import Ref
from assessments.desk import derived
from assessments.ledger.models import Confirmation, Price
from assessments.ledger.releases import hold_ledger
from assessments.ledger.shelf import LedgerShelf


@transaction.atomic
def confirm(
    *, actor: Actor, market: Market, day: date, now: datetime, seen: str | None = None
) -> list[Point]:
    """Vouch for the day's doubtful values, and publish what waited. Returns the values."""
    editor, book = _begin(actor, market, day, "confirm an outside value")
    points = book.on(Ref(market.code), day, every=True)
    if not points:
        raise Refusal(f"{market} has no value for {day}. Import it, or carry the last one.")
    doubtful = [point for point in points if book.doubt(point, book.watch.is_confirmed)]
    if not doubtful:
        if not any(map(book.watch.is_confirmed, points)):
            raise Refusal(f"{market} is not doubtful on {day}, so there is nothing to confirm.")
        return points
    _require_seen(doubtful, seen)
    for point in doubtful:
        price = Price.objects.select_related("release").get(
            series_id=market.id, date=day, period=point.period, revision=point.revision
        )
        if price.release.released_by_id == editor.pk:
            raise Forbidden(f"{editor} loaded this value, so another editor must confirm it.")
        Confirmation.objects.create(
            series_id=market.id, date=day, price=price, editor=editor, made_at=now
        )
    _finish(actor, market, day, "confirmed", doubtful, now)
    return doubtful


@transaction.atomic
def carry(
    *, actor: Actor, market: Market, day: date, now: datetime, seen: str | None = None
) -> list[Point]:
    """Let the last sound value stand in for the day's, and publish what waited. Returns it."""
    editor, book = _begin(actor, market, day, "carry an outside value")
    ref, trusted = Ref(market.code), book.watch.is_confirmed
    if day > now.astimezone(market.zone).date():
        raise Refusal(f"{day} has not come, so its value is not late.")
    points = book.on(ref, day, every=True)
    if points and not any(book.doubt(point, trusted) for point in points):
        raise Refusal(f"{market} has its value for {day}, so there is nothing to carry.")
    if not (last := stand_in(book, market, day)):
        oldest = MAX_AGE[market.frequency(day)]
        raise Refusal(
            f"{market} has no sound value in the {oldest} days before {day} to carry. "
            "Import the day's, or declare the prices that wait for it not assessed."
        )
    _require_seen(last, seen)
    if not Confirmation.objects.filter(series_id=market.id, date=day, price=None).exists():
        Confirmation.objects.create(series_id=market.id, date=day, editor=editor, made_at=now)
        _finish(actor, market, day, "carried", last, now)
    return last


def stand_in(book: Book, market: Market, day: date) -> list[Point]:
    return book.last_sound(Ref(market.code), day, day - DAY, True, book.watch.is_confirmed)


def _begin(actor: Actor, market: Market, day: date, to: str) -> tuple[User, Book]:
    editor = actor.person(EDITORS, to)
    Remit(actor).require(market)
    if not market.imported_on(day):
        raise Refusal(f"{market} is priced here. Only an outside value is confirmed or carried.")
    hold_ledger()
    return editor, LedgerShelf(market.catalogue).book()


def _require_seen(points: list[Point], seen: str | None) -> None:
    """`seen` is the value on the button that was pressed."""
    if seen is not None and seen not in {str(point.value) for point in points}:
        raise Stale(f"{points[0].code} is now {points[0].value}, so nothing was done. Look again.")


def _finish(
    actor: Actor, market: Market, day: date, verb: str, points: list[Point], now: datetime
) -> None:
    said = ", ".join(f"{point.period} {point.value} of {point.date}".strip() for point in points)
    actor.record(verb, f"outside:{market}:{day}", now, said)
    derived.catch_up([market.code], day - DAY * 31, day, now)
