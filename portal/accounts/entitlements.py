"""The one check on what a user may see. Pages, files, the API, feeds and email all ask it."""

from datetime import date
from functools import cached_property

from django.db.models import Q, QuerySet
from django.utils import timezone

from assessments.access.models import User
from assessments.access.roles import STAFF, Role
from assessments.catalogue.markets import Catalogue, Market, catalogue
from assessments.core.errors import Forbidden
from portal.models import Entitlement
from reports.models import Report


class Access:
    def __init__(
        self, user: User, today: date | None = None, known: Catalogue | None = None
    ) -> None:
        self.user, self.known = user, known or catalogue()
        self.today = today or timezone.localdate()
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

    def market(self, code: str) -> Market:
        market = self.known[code]
        if not self.sees(market):
            raise Forbidden(f"You have no entitlement to the series {code}.")
        return market

    def require_report(self, report: Report) -> None:
        if not self.reads(report):
            raise Forbidden(f"You have no entitlement to the report {report.code}.")


def in_force(user: User, today: date) -> QuerySet[Entitlement]:
    running = Q(starts__lte=today) & (Q(ends__isnull=True) | Q(ends__gte=today))
    return Entitlement.objects.filter(running, organisation__members__user=user)
