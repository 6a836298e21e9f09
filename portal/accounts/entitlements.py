"""The one check on what a user may see. Pages, files, the API, feeds and email all ask it."""

from collections.abc import Callable
from datetime import date
from functools import cached_property

from django.db.models import Q, QuerySet

from assessments.access.models import User
from assessments.access.roles import STAFF, Role
from assessments.catalogue.announced import announced
from assessments.catalogue.markets import Catalogue, Market, catalogue
from assessments.core.errors import Forbidden
from portal.models import Entitlement
from reports.models import Report


class Access:
    def __init__(
        self, user: User, today: date | None = None, known: Catalogue | None = None
    ) -> None:
        self.user, self.known = user, known or catalogue()
        self.today = today or self.known.today()
        self.everything = user.is_active and (
            user.role in STAFF or (user.role == Role.SUBSCRIBER and user.all_markets)
        )
        self._reports, self._groups, self._markets = (
            set[int | None](),
            set[int | None](),
            set[int | None](),
        )
        if user.is_active and user.role == Role.SUBSCRIBER and not self.everything:
            held = in_force(user, self.today)
            for report, group, market, everything in held.values_list(
                "report", "group", "market", "everything"
            ):
                self.everything |= everything
                self._reports.add(report)
                self._groups.add(group)
                self._markets.add(market)

    def sees(self, market: Market) -> bool:
        """A market brings its own averages with it. An outside series needs a licence as well."""
        if market.lacks_licence(self.today):
            return False
        # A new market is defined, and its history loaded, before it is announced.
        if not market.covered and self.user.role not in STAFF:
            return False
        parent = (
            market.parent
            if market.parent and market.code.startswith(f"{market.parent.code}.")
            else None
        )
        if parent and parent.lacks_licence(self.today):
            return False
        if self.everything or market.id in self._markets:
            return True
        if market.series.group_id and market.series.group_id in self._groups:
            return True
        return parent is not None and self.sees(parent)

    def reads(self, report: Report) -> bool:
        return self.everything or report.pk in self._reports

    @cached_property
    def markets(self) -> list[Market]:
        return [market for market in self.known.markets if self.sees(market)]

    @cached_property
    def reports(self) -> list[Report]:
        return [report for report in Report.objects.all() if self.reads(report)]

    @cached_property
    def names(self) -> Catalogue:
        """Where to look up a code that this user gives."""
        return self.known if self.user.role in STAFF else announced(self.known)

    def market(self, code: str) -> Market:
        market = self.names[code]
        if not self.sees(market):
            last = self._last_day(lambda then: then.sees(market))
            raise Forbidden(f"You have no entitlement to the series {code}.{_ended(last)}")
        return market

    def require_report(self, report: Report) -> None:
        if not self.reads(report):
            last = self._last_day(lambda then: then.reads(report))
            raise Forbidden(f"You have no entitlement to the report {report.code}.{_ended(last)}")

    @cached_property
    def prices_lapsed_on(self) -> date | None:
        """The last day of a subscriber who had prices, and now has none."""
        if self.everything or (self._groups | self._markets) - {None}:
            return None
        return self._last_day(lambda then: bool(then.markets))

    def require_prices(self) -> None:
        """To a program, an empty list would look like a day with no news."""
        if self.prices_lapsed_on:
            raise Forbidden(f"You have no entitlement to any price.{_ended(self.prices_lapsed_on)}")

    def require_reports(self) -> None:
        if not self.reports and (last := self._last_day(lambda then: bool(then.reports))):
            raise Forbidden(f"You have no entitlement to any report.{_ended(last)}")

    def require_current(self) -> None:
        """Refuse a subscriber whose every entitlement has run out."""
        if not (self.everything or self._markets) and (last := self._last_day(lambda then: True)):
            raise Forbidden(f"You have no entitlement in force.{_ended(last)}")

    def _last_day(self, held: Callable[["Access"], bool]) -> date | None:
        """The latest day on which an entitlement ended and the test still held."""
        if self.user.role != Role.SUBSCRIBER:
            return None
        past = Entitlement.objects.filter(
            organisation__members__user=self.user, ends__lt=self.today
        )
        ends = past.order_by("-ends").values_list("ends", flat=True).distinct()
        return next((day for day in ends if held(Access(self.user, day, self.known))), None)


def _ended(last: date | None) -> str:
    return f" Your subscription has lapsed: its last day was {last}." if last else ""


def in_force(user: User, today: date) -> QuerySet[Entitlement]:
    running = Q(starts__lte=today) & (Q(ends__isnull=True) | Q(ends__gte=today))
    return Entitlement.objects.filter(running, organisation__members__user=user)
