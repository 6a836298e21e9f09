"""How far a new agency has come towards its first report."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from django.urls import reverse

from assessments.access.models import Event, User
from assessments.access.roles import EDITORS, MANAGERS
from assessments.catalogue.markets import Catalogue, Market
from assessments.core.calendars import DAY, days
from assessments.desk.models import Assessment
from assessments.desk.queues import Item, queue
from assessments.ledger.models import Release
from reports.models import Edition


class Step(NamedTuple):
    title: str
    is_done: bool
    how: str
    link: str
    button: str


def steps(known: Catalogue, now: datetime) -> list[Step]:
    """Those after the second person."""
    is_priced = Release.objects.exclude(kind=Release.Kind.IMPORTED).exists()
    if (first := _first_sheet(known, now)) is None:
        how = "No assessed market has a closed day. Derived prices follow from those that you load."
        link = reverse("intake:import", args=["prices"])
        found, reports = [Step("Publish a first price", is_priced, how, link, "Load prices")], None
    else:
        market, day = first
        sheet, desk = reverse("desk:worksheet", args=[day, market.code]), reverse("admin:index")
        is_submitted = Assessment.objects.exclude(state=Assessment.State.DRAFT).exists()
        found = [
            Step(
                "Assess a first price",
                is_submitted or is_priced,
                f"{market.name}, {day:%-d %B %Y}: record what the market told you, or set the "
                "price by judgement. Then submit it.",
                sheet,
                "Open the worksheet",
            ),
            Step(
                "Sign it and publish it",
                is_priced,
                "The other person signs it, on its worksheet. Then either of you publishes it.",
                sheet if is_submitted else f"{desk}?day={day}",
                "Go to sign it",
            ),
        ]
        reports = reverse("reports:day", args=[day])
    how = "Add a few words if you wish, and issue it. Its PDF bears the agency's name."
    link = reports or reverse("reports:today")
    return [*found, Step("Issue a report", Edition.objects.exists(), how, link, "Open the reports")]


def _first_sheet(known: Catalogue, now: datetime) -> tuple[Market, date] | None:
    """The one that is under way, or else the first market's last day that has closed."""
    if begun := Assessment.objects.exclude(state=Assessment.State.DRAFT).order_by("id").first():
        return known.by_id[begun.series_id], begun.date
    today = known.today(now)
    for day in reversed(days(today - DAY * 100, today)):
        for market in known.due_on(day, ["assessed"]):
            if market.close(day) <= now:
                return market, day
    return None


@queue
def first_steps(user: User, now: datetime) -> Iterator[Item]:
    """Only for an agency that was begun from the link."""
    if user.role in EDITORS and not Edition.objects.exists():
        founder = User.objects.filter(role__in=MANAGERS).order_by("id").values_list("pk").first()
        if founder and Event.objects.filter(subject=f"user:{founder[0]}", channel="first run"):
            yield Item("Finish getting started", reverse("first-run:steps"))
