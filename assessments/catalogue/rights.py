"""Who may work on which market."""

from functools import cached_property

from assessments.access.actors import Actor
from assessments.access.roles import EDITORS, REPORTERS
from assessments.catalogue.markets import Market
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
        rows = Conflict.objects.filter(user=self.actor.user, ended=False)
        return set(rows.values_list("market_id", flat=True))

    def obstacle(self, market: Market) -> str:
        user = self.actor.user
        if user is None:
            return ""
        if not self.actor.may(REPORTERS):
            return f"{user} is not a reporter."
        if market.id in self.barred:
            return f"{user} has declared a conflict of interest in {market.code}."
        if user.all_markets or user.role in EDITORS or market.id in self.assigned:
            return ""
        return f"{user} is not authorised for {market.code}. A manager can authorise them."

    def require(self, market: Market) -> None:
        if obstacle := self.obstacle(market):
            raise Forbidden(obstacle)
