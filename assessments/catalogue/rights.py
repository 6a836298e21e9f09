"""Who may work on which market."""

from functools import cached_property

from assessments.access.actors import Actor
from assessments.access.roles import EDITORS, REPORTERS
from assessments.approvals.requests import BARS
from assessments.catalogue.kinship import kinship
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.models import Authorisation, Conflict
from assessments.core.errors import Forbidden


class Remit:
    """Reporters need an authorisation for each market. Editors cover all. A conflict bars anyone."""

    def __init__(self, actor: Actor) -> None:
        self.actor = actor

    @cached_property
    def assigned(self) -> set[int]:
        rows = Authorisation.objects.filter(user=self.actor.user)
        return set(rows.values_list("market_id", flat=True))

    @cached_property
    def barred(self) -> set[int]:
        return set(self._interests)

    @cached_property
    def _interests(self) -> dict[int, str]:
        """Each barred series' id, with the code of the one that the conflict is declared in."""
        rows = Conflict.objects.filter(user=self.actor.user, ended=False)
        if not (declared := list(rows.values_list("market__code", flat=True))):
            return {}
        known = catalogue()
        tied = {known[each].id: code for code in declared for each in kinship(known).tied_to(code)}
        return tied | {known[code].id: code for code in declared}

    def conflict(self, market: Market) -> str:
        if self.actor.user is None or (code := self._interests.get(market.id)) is None:
            return ""
        tie = "" if code == market.code else f", which {market.code} is tied to"
        return f"{self.actor.user} has declared a conflict of interest in {code}{tie}."

    def require_no_conflict(self, market: Market) -> None:
        if cause := self.conflict(market):
            raise Forbidden(cause)

    def obstacle_to_loading(self, market: Market) -> str:
        """An outside series is open to those who work on it, or on a market that it is combined with."""
        if not (cause := self.obstacle(market)) or self.conflict(market):
            return cause
        known = market.catalogue
        beside = {known[code].id for code in kinship(known).markets_beside(market.code)}
        is_free = not beside and market.kind == "outside"
        return "" if self.actor.may(REPORTERS) and (is_free or beside & self.assigned) else cause

    def obstacle(self, market: Market) -> str:
        user = self.actor.user
        if user is None:
            return ""
        if not self.actor.may(REPORTERS):
            return f"{user} is not a reporter."
        if cause := self.conflict(market):
            return cause
        if user.all_markets or user.role in EDITORS or market.id in self.assigned:
            return ""
        return f"{user} is not authorised for {market.code}. A manager can authorise them."

    def require(self, market: Market) -> None:
        if obstacle := self.obstacle(market):
            raise Forbidden(obstacle)


def conflict_in(actor: Actor, codes: list[str]) -> str:
    remit, known = Remit(actor), catalogue().by_code
    return next(filter(None, (remit.conflict(known[code]) for code in codes if code in known)), "")


BARS.append(conflict_in)
