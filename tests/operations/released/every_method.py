"""A simulated day on which every method makes a price, so that later releases must replay each."""

from datetime import date

from django.db import transaction

from assessments.access.actors import named
from assessments.core.calendars import DAY
from assessments.core.methods import METHOD_NAMES
from assessments.intake.models import Company
from assessments.ledger.models import Trace
from freight.models import Carrier, Rating
from portal.demo import history, trading

# A Friday that ends a month and a quarter, and the day on which that month's OTC contract settles.
FRIDAY, SETTLEMENT = date(2024, 6, 28), date(2024, 6, 25)


@transaction.atomic
def add():
    desk, now = trading.Desk(named("reporter"), named("editor")), trading.after_close(FRIDAY)
    for kind, names in trading.COMPANIES.items():
        for name in names:
            Company.objects.create(name=name, type=kind)
    for shipper in Company.objects.filter(type="consumer"):
        Rating.objects.create(
            railroad=Carrier.objects.first(), source=shipper, date=FRIDAY, rating=4
        )
    history.load(date(2024, 5, 1), FRIDAY, now, ("outside",))
    history.load(date(2024, 5, 27), FRIDAY - DAY, now, ("assessed",))
    for day in (SETTLEMENT, FRIDAY - DAY):
        trading.derive(desk, day, now)
    trading.record(desk, FRIDAY, trading.ordinary_inputs(FRIDAY))
    due = trading.due_markets(FRIDAY)
    for netback in (False, True):
        chosen = [each for each in due if (each.version(FRIDAY).method == "netback") == netback]
        trading.settle(desk, FRIDAY, chosen, now)
        trading.derive(desk, FRIDAY, now)
    unused = set(METHOD_NAMES) - {
        "outside",
        *Trace.objects.values_list("version__method", flat=True),
    }
    assert not unused, f"No price was made by {', '.join(sorted(unused))}"
