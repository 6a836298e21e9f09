"""What a price file may add to the ledger, so that it is no way round sign-off or correction."""

from datetime import date, timedelta
from functools import cache

from django.db.models import Min

from assessments.access.models import Event
from assessments.access.roles import MANAGERS
from assessments.catalogue.kinship import kinship
from assessments.catalogue.markets import Market
from assessments.catalogue.rights import Remit
from assessments.core.names import folded
from assessments.intake.imports.plans import Context
from assessments.ledger.models import UNADOPTED, Price, Trace
from assessments.ledger.prices import Row
from assessments.ledger.releases import Entry, use_key

_REVISED = "Revised after our own prices had read it. They follow it only by a correction."


def first_day_here(market: Market) -> date | None:
    """The first day on which it was submitted or computed. Sending it back does not undo that."""
    computed = (
        Trace.objects.filter(version=version.pk).aggregate(first=Min("date"))["first"]
        for version in market.versions
    )
    prefix = f"worksheet:{market}:"
    submitted = Event.objects.filter(subject__startswith=prefix, action="submitted")
    subject = submitted.aggregate(first=Min("subject"))["first"] if market.takes_inputs else None
    day = subject and date.fromisoformat(subject.removeprefix(prefix)[:10])
    return min(filter(None, (day, *computed)), default=None)


def _is_next_day(market: Market, day: date, today: date) -> bool:
    """A day-ahead price is known a business day before the day that it is for."""
    if "dayahead" not in folded(market.code + market.name) or (day - today).days > 7:
        return False
    calendar = market.calendar(today) if market.version_on(today) else None
    between = (today + timedelta(days=gap) for gap in range(1, (day - today).days))
    return not any(calendar.is_open(each) if calendar else each.weekday() < 5 for each in between)


class Rights:
    """For one file. Each answer is why a row is refused, or nothing."""

    def __init__(self, context: Context) -> None:
        self.context = context
        remit = Remit(context.actor)
        self._first, self._ends = cache(first_day_here), cache(self._history_ends)
        self._conflict, self._unauthorised = cache(remit.conflict), cache(remit.obstacle_to_loading)
        self._today = cache(lambda market: context.now.astimezone(market.zone).date())

    def to_history(self, entry: Entry, old: Row | None, declared: bool) -> str:
        market = entry.market
        if old and old.value is None:
            return f"{market} was withdrawn for this day; only a correction can change it"
        if old:
            return f"{market} is already published at {old.value} for this day; only a correction can change it"
        if declared:
            return f"{market} was declared not assessed on this day; only a correction can price it"
        if not self.context.actor.may(MANAGERS):
            return f"only a manager may load history for {market}, which is priced here"
        if entry.date >= self._today(market):
            return f"history for {market} must be for a day before today"
        if (end := self._ends(market)) and entry.date >= end:
            return (
                f"history for {market} must end before {end}, since when it has been priced here; "
                "a later day takes sign-off or a correction"
            )
        return self._conflict(market)

    def to_outside(self, entry: Entry, old: Row | None) -> str:
        market = entry.market
        if entry.date > self._today(market) and not _is_next_day(
            market, entry.date, self._today(market)
        ):
            return f"{entry.date} has not come yet; a price cannot be dated in the future"
        if old and old.value is None:
            return f"{market} was withdrawn for this day; only a correction can restore it"
        # Once read, a new figure is held back from our prices, and so undoes no correction.
        if old and _is_corrected(old) and not _read_among([entry]):
            return f"{market} was corrected to {old.value} for this day; only a correction can change it"
        return self._unauthorised(market)

    def _history_ends(self, market: Market) -> date | None:
        """A derived price that waits for one input is ours from the day that any other is."""
        own = self._first(market)
        if market.kind == "assessed" or not market.versions:
            return own
        known = market.catalogue
        inputs = (self._first(known[code]) for code in kinship(known).behind([market.code]))
        if first := min(filter(None, inputs), default=None):
            return max(first, market.versions[0].valid_from)
        return own


def is_superseded(entry: Entry, old: Row) -> bool:
    """A publisher's file goes on holding a value that we have corrected or withdrawn."""
    key = Price.objects.filter(series_id=old.series_id, date=old.date, period=old.period)
    return _is_corrected(old) and key.filter(value=entry.value).exists()


def _is_corrected(row: Row) -> bool:
    return row.revision > 0 and Price.objects.filter(pk=row.id, release__kind="correction").exists()


def hold_back_if_read(revised: list[Entry]) -> list[Entry]:
    """Mark each new revision of a value that a published price has read. Returns those."""
    held = _read_among(revised)
    for entry in held:
        entry.explanation = {UNADOPTED: True, "text": _REVISED}
    return held


def _read_among(entries: list[Entry]) -> list[Entry]:
    keys = [use_key(entry.market.code, entry.date) for entry in entries]
    readers = Trace.objects.filter(uses__overlap=keys).values_list("uses", flat=True)
    read = {key for uses in readers.iterator(1000) for key in uses} if keys else set()
    return [entry for entry, key in zip(entries, keys, strict=True) if key in read]
