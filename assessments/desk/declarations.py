"""Before a day is declared not assessed, say what that would stop."""

from collections.abc import Sequence
from datetime import date

from assessments.access.actors import Actor, required
from assessments.access.confirmations import Unconfirmed
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import Market
from assessments.core.periods import spoken
from assessments.desk.models import OPEN_STATES, Assessment


def confirm(actor: Actor, markets: Sequence[Market], day: date, reason: str) -> None:
    """For pages, where one press could be a slip. A command names its market and day in full."""
    actor.person(EDITORS, "declare a day not assessed")
    reason = required(reason, "the reason, which is published")
    priced = Assessment.objects.filter(
        date=day, series__in=[m.id for m in markets], state__in=OPEN_STATES, value__isnull=False
    ).order_by("period")
    lost: dict[int, list[str]] = {market.id: [] for market in markets}
    for row in priced:
        lost[row.series_id].append(f"{spoken(row.period)} {row.state} at {row.value}".strip())
    Unconfirmed(
        "not-assessed",
        f"Subscribers will be told that these have no price for {day:%A %-d %B %Y}, because: "
        f"“{reason}”. Averages will go out without them, and what cannot do without them will "
        "not be assessed either.",
        [
            f"{market.name}: {', '.join(lost[market.id])}, which would not be published"
            if lost[market.id]
            else market.name
            for market in markets
        ],
        "Declare not assessed",
    ).unless(actor.confirmed)
