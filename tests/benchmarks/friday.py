"""A whole Friday, on ten years of history and on one."""

from statistics import median

from assessments.catalogue.markets import catalogue
from assessments.desk import derived, drafts, publishing, signoff
from assessments.desk.models import Assessment
from assessments.ledger.models import Price
from assessments.ledger.releases import release
from assessments.ledger.shelf import LedgerShelf
from portal.demo import trading
from tests.benchmarks.agencies import FRIDAY, NOW, SIZES, desk, with_years
from tests.benchmarks.timing import check_keys, seconds, shown, undone


def _derive(kind):
    known = catalogue()
    run = derived.compute(known, FRIDAY, known.due_on(FRIDAY, [kind]), LedgerShelf(known).book())
    release(actor=desk().editor, kind="derived", entries=run.entries, now=NOW), check_keys()


def one_friday(after=lambda: None):
    """`after` is called once each release is out."""
    markets, staff, took = trading.due_markets(FRIDAY), desk(), {}
    step = {"day": FRIDAY, "markets": markets, "now": NOW}

    def sign():
        signoff.submit(actor=staff.reporter, **step)
        signed = signoff.sign(actor=staff.editor, **step).done
        # Publishing one that rests on others would bring the derived prices out, which are timed apart.
        step["markets"] = list({each.market for each in signed if not each.rests_on})

    with undone():
        took["draft"] = seconds(lambda: (drafts.refresh(FRIDAY, markets, NOW), check_keys()))
        took["sign"] = seconds(sign)
        took["publish"] = seconds(
            lambda: (publishing.publish(actor=staff.editor, **step), check_keys())
        )
        took["after"] = seconds(after)
        took["derived"] = seconds(lambda: _derive("derived"))
        took["after"] += seconds(after)
        took["curves"] = seconds(lambda: _derive("curve"))
        took["after"] += seconds(after)
        counts = (
            Assessment.objects.filter(date=FRIDAY).count(),
            *(
                Price.objects.filter(date=FRIDAY, series__kind=kind).count()
                for kind in ("derived", "curve")
            ),
        )
    return {**took, "whole": sum(took.values())}, counts


def measure():
    runs = {years: [] for years in SIZES}
    # In turn, so that a change in the machine's pace falls on both alike.
    for years in SIZES * 5:
        with_years(years), one_friday()
        took, (assessed, made, points) = one_friday()
        runs[years].append(took)
    times = {
        years: {name: median(each[name] for each in runs[years]) for name in took}
        for years in SIZES
    }
    for name, work, target in (
        ("draft", f"Draft a Friday's {assessed} assessments", 3),
        ("derived", f"Its {made} derived prices", 3),
        ("curves", f"Its twelve curves, {points} points", 2),
        ("whole", "The whole Friday: draft, submit, sign, publish, derive, curves", 8),
    ):
        ten, one = times[10][name], times[1][name]
        yield work, shown(ten), f"{shown(one)} on one year", f"Under {target} s", ten < target
    ratio = times[10]["whole"] / times[1]["whole"]
    yield (
        "The whole Friday, with ten times the history",
        f"{ratio:.2f} times",
        "One year",
        "At most 1.2 times",
        ratio <= 1.2,
    )
