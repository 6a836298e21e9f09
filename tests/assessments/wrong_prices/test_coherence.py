"""However the ledger came to hold its inputs, the derived prices end the same."""

import random
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

import pytest
from django.urls import reverse
from django.utils import timezone
from msgspec.structs import replace

from assessments.catalogue import markets
from assessments.catalogue.models import Version
from assessments.core.errors import Forbidden
from assessments.core.supply import Supply
from assessments.governance import corrections, nightly
from assessments.governance.models import Correction, Notice
from portal import calculator
from portal.accounts.entitlements import Access
from tests.assessments.wrong_prices.scripts import (
    APPROVED,
    ARA,
    deals,
    published,
    refusal,
    rows,
    run,
    settle,
    survey,
)
from tests.portal.readers import api, listed
from tests.support import FRIDAY, actor, day, history, load, market, price

# Good Friday is the 29th, so the week, the month and the quarter all end on the 28th.
DAYS = [str(each) for each in (day("2024-03-25") + timedelta(n) for n in range(4))]
LAST = DAYS[-1]


def cents(values):
    values = [Decimal(each) for each in values]
    return str((sum(values) / len(values)).quantize(Decimal("0.01"), ROUND_HALF_UP))


def correct(code, when, how):
    run(f"correct --code {code} --date {when} {how} {APPROVED}")


def not_assessed(code, when):
    run(f"not_assessed --market {code} --date {when} --reason 'No market' --as ed")


def approve_the_nights_proposals(by="boss"):
    made = nightly.propose_corrections(timezone.now())
    for each in made:
        corrections.approve(actor=actor(by), correction=each, now=timezone.now())
    return made


@pytest.mark.parametrize("seed", range(3))
def test_any_sequence_of_slips_and_mends_ends_at_the_right_prices(seed):
    chance, known = random.Random(seed), market(ARA)
    right = {when: 100 + chance.randrange(300) / 100 for when in DAYS}
    marker = {when: 100 + chance.randrange(300) / 100 for when in DAYS}
    earlier = known.due_between(day("2024-03-01"), day("2024-03-22"))
    history(
        *((ARA, when, 101) for when in earlier),
        *(("joint-ara.avg-week", when, 101) for when in earlier if when.weekday() == 4),
    )

    def ara(when):
        mend = [lambda: correct(ARA, when, f"--value {right[when]:.2f}")]
        publish = [lambda: survey(when, f"{right[when]:.2f}"), lambda: settle(when)]
        withdraw = [lambda: correct(ARA, when, "--withdraw")]
        wrong = [lambda: survey(when, 104), lambda: settle(when)]
        declare = [lambda: not_assessed(ARA, when)]
        computed = [publish[0], *declare, lambda: correct(ARA, when, "--recompute")]
        return chance.choice(
            [
                publish,
                publish + withdraw + mend,
                wrong + mend,
                wrong + withdraw + mend,
                declare + mend,
                computed,
            ]
        )

    def theirs(when):
        load_right = [lambda: history(("marker-ara", when, f"{marker[when]:.2f}"))]
        load_wrong = [lambda: history(("marker-ara", when, 104))]
        mend = [lambda: correct("marker-ara", when, f"--value {marker[when]:.2f}")]
        return chance.choice([load_right, load_wrong + load_right, load_wrong + mend])

    threads = [steps(when) for when in DAYS for steps in (ara, theirs)]
    threads += [[lambda when=when: run(f"publish --date {when}")] for when in (LAST, LAST)]
    while threads:
        thread = chance.choice(threads)
        thread.pop(0)()
        threads = [each for each in threads if each]
    for when in DAYS:
        run(f"publish --date {when}")
    while refusal("verify --coherence"):
        assert approve_the_nights_proposals()

    joint = [cents([f"{right[when]:.2f}", f"{marker[when]:.2f}"]) for when in DAYS]
    ours = [f"{right[when]:.2f}" for when in DAYS]
    assert [published("joint-ara", when) for when in DAYS] == joint
    assert published(f"{ARA}.avg-week", LAST) == cents(ours)
    assert published(f"{ARA}.avg-month", LAST) == cents([101] * len(earlier) + ours)
    assert published("joint-ara.avg-week", LAST) == cents(joint)
    assert published("joint-ara.avg-month", LAST) == cents([101] * 4 + [cents(joint)])


def test_an_average_says_what_it_lacked_until_the_price_comes():
    (
        history(*((ARA, when, 100) for when in DAYS[1:])),
        not_assessed(ARA, DAYS[0]),
        run(f"publish --date {LAST}"),
    )
    assert price(f"{ARA}.avg-week", LAST).explanation["lacked"] == [{"code": ARA, "date": DAYS[0]}]
    correct(ARA, DAYS[0], "--value 104")
    after = price(f"{ARA}.avg-week", LAST)
    assert (str(after.value), after.status, after.explanation) == ("101.00", "corrected", None)
    assert Notice.objects.get().title.startswith("Late price: cif ARA")
    assert "would change no price" in refusal(
        f"correct --code {ARA} --date {DAYS[0]} --value 104 {APPROVED}"
    )


def test_one_late_contract_of_a_strip_is_priced_and_reaches_its_difference():
    contracts = market("swap-ara").periods(FRIDAY)
    history(
        *(("swap-ara", FRIDAY, 110, each) for each in contracts),
        *(("swap-rb", FRIDAY, 100, each) for each in contracts[:-1]),
    )
    not_assessed("swap-rb", FRIDAY), run(f"publish --date {FRIDAY}")
    assert published("swap-implied-freight", FRIDAY, "2027") is None
    assert "Name one of" in refusal(f"correct --code swap-rb --date {FRIDAY} --value 90 {APPROVED}")
    correct("swap-rb", FRIDAY, "--period 2027 --value 90")
    assert published("swap-implied-freight", FRIDAY, "2027") == "20.00"
    run("verify --coherence")


def test_the_night_proposes_one_correction_for_a_revised_outside_value(client):
    spreads = [f"spread-pjm-gas-day-ahead{hours}" for hours in ("", ".offpeak")]
    history(
        ("gas-pjm-day-ahead", FRIDAY, 3),
        ("power-pjm-day-ahead", FRIDAY, 45),
        ("power-pjm-day-ahead.offpeak", FRIDAY, 30),
    )
    run(f"publish --date {FRIDAY}")
    load("prices", f"code,date,value\ngas-pjm-day-ahead,{FRIDAY},3.1", by=actor("boss"))
    assert "2 difference(s)" in refusal("verify --coherence")
    [proposed] = nightly.propose_corrections(timezone.now())
    assert [published(code, FRIDAY) for code in spreads] == ["21.00", "6.00"]
    client.force_login(actor("ed").user)
    page = client.get(reverse("governance:correction", args=[proposed.pk])).text
    assert "Proposed by the nightly check" in page and "20.20" in page
    with pytest.raises(Forbidden, match="loaded a value"):
        corrections.approve(actor=actor("boss"), correction=proposed, now=timezone.now())
    corrections.approve(actor=actor("chief", "manager"), correction=proposed, now=timezone.now())
    assert [published(code, FRIDAY) for code in spreads] == ["20.20", "5.20"]
    run("verify --coherence")


def test_a_declined_difference_is_listed_and_not_proposed_again():
    (
        history(("coking-china-domestic", FRIDAY, 2000), ("fx-usdcny", FRIDAY, 8)),
        run(f"publish --date {FRIDAY}"),
    )
    history(("fx-usdcny", FRIDAY, 8.001))
    [proposed] = nightly.propose_corrections(timezone.now())
    corrections.decline(
        actor=actor("ed"), correction=proposed, reason="Immaterial", now=timezone.now()
    )
    history(("fx-usdcny", "2024-03-14", 8))
    assert (nightly.propose_corrections(timezone.now()), Correction.objects.count()) == ([], 1)
    assert "is 250.00, and the ledger now gives 249.97. Its correction was declined." in run(
        "verify --coherence"
    )


def test_a_curve_is_not_incoherent_for_the_us_prices_that_it_did_not_wait_for():
    def strip(when, value):
        history(
            *(
                ("ilb-mine-11500", when, value, each)
                for each in market("ilb-mine-11500").periods(day(when))
            )
        )

    strip("2024-03-08", 50), run(f"publish --date {FRIDAY}"), strip(FRIDAY, 52)
    run("verify --coherence")
    correct("ilb-mine-11500", "2024-03-08", "--period 2024-Q2 --value 51")
    assert published("curve-ilb", FRIDAY, "2024-04") == "51.00"


@pytest.mark.parametrize("is_out", [False, True])
def test_every_place_gives_a_joint_indexs_month_as_the_mean_of_its_weeks(is_out):
    # February's weeks end on the 2nd, 9th, 16th and 23rd; its last four days belong to March.
    due = market(ARA).due_between(day("2024-01-29"), day("2024-02-29"))
    history(*(("joint-ara", when, 100 + when.isocalendar().week) for when in due))
    for when in (each for each in due if each.weekday() == 4 and is_out):
        run(f"publish --date {when}")
    assert published("joint-ara.avg-month", "2024-02-23") == ("106.50" if is_out else None)
    assert rows("joint-ara", "2024-02-10", "--average month")[0]["value"] == "106.50"
    user = actor("subscriber").user
    span = {"from": "2024-02-01", "to": "2024-02-29"}
    [shown] = listed(api(user), "averages", code="joint-ara", **span)
    assert (shown["value"], shown["final"]) == ("106.50", True)
    terms = calculator.Terms(
        "joint-ara", day("2024-02-01"), day("2024-02-29"), Decimal(0), Decimal(1)
    )
    settled = calculator.settle(Access(user), terms, timezone.now())
    assert (str(settled.index), len(settled.observations), settled.provisional) == (
        "106.50",
        4,
        False,
    )


def test_a_corrected_average_is_the_mean_that_is_shown():
    history(*((ARA, when, 100) for when in DAYS)), run(f"publish --date {LAST}")
    correct(f"{ARA}.avg-week", LAST, "--value 100.01")
    assert rows(ARA, LAST, "--average week")[0]["value"] == "100.01"


def test_a_curves_quarter_stays_the_mean_of_its_months_when_one_is_given_by_hand():
    (
        history(*(("swap-ara", FRIDAY, 100, each) for each in market("swap-ara").periods(FRIDAY))),
        run(f"publish --date {FRIDAY}"),
    )
    (
        correct("curve-ara", FRIDAY, "--period 2024-07 --value 103"),
        correct("swap-ara", FRIDAY, "--period 2024-Q3 --value 109"),
    )
    assert [published("curve-ara", FRIDAY, each) for each in ("2024-07", "2024-08", "2024-Q3")] == [
        "103.00",
        "109.00",
        "107.00",
    ]
    correct("curve-ara", FRIDAY, "--period 2024-07 --recompute")
    assert published("curve-ara", FRIDAY, "2024-Q3") == "109.00"


def test_a_price_given_by_hand_is_found_once_its_inputs_change():
    history(*((ARA, when, 100) for when in DAYS)), run(f"publish --date {LAST}")
    correct(f"{ARA}.avg-week", LAST, "--value 102"), run("verify --coherence")
    correct(ARA, LAST, "--value 120")
    assert (published(f"{ARA}.avg-week", LAST), len(approve_the_nights_proposals())) == (
        "102.00",
        1,
    )
    assert published(f"{ARA}.avg-week", LAST) == "105.00"


@pytest.fixture
def first_edition(monkeypatch):
    """Until it is undone, prices are made as the first release made them, with no note of gaps."""
    rules = Version.rules
    monkeypatch.setattr(Version, "rules", lambda version: replace(rules(version), edition=1))
    monkeypatch.setattr(Supply, "_lacks", lambda *given: None)
    monkeypatch.setattr(markets, "_cached", None)

    def upgrade():
        monkeypatch.undo()
        markets._cached = None

    yield upgrade
    upgrade()


def test_an_average_of_the_first_edition_is_revised_by_a_late_price(first_edition):
    (
        history(*((ARA, when, 100) for when in DAYS[1:])),
        not_assessed(ARA, DAYS[0]),
        run(f"publish --date {LAST}"),
    )
    first_edition(), correct(ARA, DAYS[0], "--value 104")
    assert published(f"{ARA}.avg-week", LAST) == "101.00"


def test_a_deal_counted_twice_by_the_first_edition_replays_and_is_not_dropped_by_a_recompute(
    first_edition,
):
    survey(FRIDAY), deals(FRIDAY, ("A", {}), ("B", {"source": "Birch Coal", "buyer": ""}))
    assert settle(FRIDAY) == "101.00"
    first_edition(), run("verify")
    assert "which reports are one trade" in refusal(
        f"correct --code {ARA} --date {FRIDAY} --recompute {APPROVED}"
    )
