"""A correction's preview, a back-test and verify."""

from datetime import date

from django.db import transaction

from assessments.catalogue.markets import catalogue
from assessments.core.calendars import DAY
from assessments.governance import backtests, corrections
from assessments.governance.models import Correction
from assessments.governance.replay import Verifier
from assessments.ledger import prices
from assessments.ledger.models import Release
from portal.demo import trading
from tests.benchmarks.agencies import (
    FRIDAY,
    NOW,
    SIZES,
    analyse,
    desk,
    empty,
    with_years,
)
from tests.benchmarks.timing import in_own_process, seconds, shown, typical

ARA = "cif-ara-6000"


def _preview():
    last_friday = FRIDAY - DAY * 7
    price = prices.in_force([catalogue()[ARA]], last_friday, last_friday).get()
    made = Correction(price=price, way="value", value=price.value + 5, cause="clerical")
    return typical(lambda: corrections.preview(made, NOW), 3), len(
        corrections.preview(made, NOW).changes
    )


def _back_test():
    empty("a_year")
    market, first, last = catalogue()[ARA], date(2024, 1, 1), date(2024, 12, 31)

    @transaction.atomic
    def price_the_year():
        for day in market.due_between(first, last):
            trading.record(desk(), day, list(trading.MarketDay(market, day).inputs()))
            trading.settle(desk(), day, [market], NOW)

    baseline = seconds(price_the_year)
    analyse()
    proposed = market.series.versions.get()
    proposed.deal_weight = 75
    return typical(lambda: backtests.run(proposed, first, last), 3), baseline


def _verify(which):
    verifier, faults = Verifier(), []
    releases = Release.objects.filter(**which)
    took = seconds(
        lambda: faults.extend(fault for each in releases for fault in verifier.release(each))
    )
    assert not faults, faults[:3]
    return verifier.prices, took


def measure():
    previews = {}
    for years in SIZES:
        with_years(years)
        previews[years] = _preview()
    (ten, count), (one, _) = previews[10], previews[1]
    yield (
        f"Preview a correction to ARA that changes {count} prices",
        shown(ten),
        f"{shown(one)} on one year",
        "Under 2 s",
        ten < 2,
    )

    computed = {"kind__in": ("assessed", "derived")}
    (replayed, took), memory = in_own_process(lambda: _verify(computed))
    (every, all_took), all_memory = in_own_process(lambda: _verify({}))
    yield (
        f"`verify` {replayed:,} computed prices",
        f"{replayed / took:,.0f} a second, {memory} MB",
        f"{every:,} with history: {every / all_took:,.0f} a second, {all_memory} MB",
        "1,000 a second, constant memory",
        replayed / took >= 1000 and all_memory < memory * 1.2,
    )

    took, baseline = _back_test()
    yield (
        "Back-test a year of ARA",
        shown(took),
        f"{shown(baseline)} to price that year",
        "Under 5 s",
        took < 5,
    )
