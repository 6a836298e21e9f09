"""The standard catalogue's limits of heat, sulphur and size."""

from decimal import Decimal

import pytest

from assessments.catalogue.markets import catalogue
from tests.support import FRIDAY, draft, load, market, settle, value

pytestmark = pytest.mark.django_db
DEALS = "reference,market,traded_at,source,price,volume,delivery,cv,sulphur"
FREIGHT = ("ocean", "barge", "rail")


@pytest.fixture
def sources():
    names = {"Alder": "producer", "Cedar": "consumer", "Elm": "trader", "Gorse": "broker"}
    rows = [f"{name},{kind}" for name, kind in (names | {"Fir": "trader"}).items()]
    load("sources", "\n".join(["company,type", *rows]))
    return names


@pytest.mark.parametrize(
    ("code", "delivery", "answer", "deal", "reason"),
    [
        ("capp-csx-12500", "2024-Q2", "75.00", "45,11000,2024-Q2,10000,4", "quality"),
        ("otc-prb-8800", "2024-04", "14.00", "11,15000,2024-04,8400,2", "quality"),
        ("fob-nola-6000", "", "100.00", "55,70000,2024-04,4200,0.9", "quality"),
        ("prb-8800", "2024-Q2", "14.00", "20,1,2024-Q2,,", "size"),
        ("ocean-usec-ara-cape", "", "10.00", "24,25000,2024-04,,", "size"),
        ("barge-big-sandy-davant", "", "20.00", "21,1499,2024-04,,", "size"),
    ],
)
def test_a_deal_off_grade_or_size_moves_no_price(sources, code, delivery, answer, deal, reason):
    rows = [f"{code},2024-03-15 12:00,{name},{answer},{delivery}" for name in sources]
    load("surveys", "\n".join(["market,given_at,source,price,delivery", *rows]))
    load("deals", f"{DEALS}\nD1,{code},2024-03-15 10:00,Fir,{deal}")
    verdicts = draft(code, period=delivery).outcome.verdicts
    assert [each.reason for each in verdicts if each.reference == "D1"] == [reason]
    settle(code)
    assert value(code, period=delivery) == answer


def test_every_market_that_takes_deals_has_its_limits():
    for each in catalogue().markets:
        for version in each.versions:
            if version.method in ("blend", "netback"):
                assert version.min_size, version
                assert version.sulphur_max or each.group.code in FREIGHT, version
                if version.heat_value:
                    assert 0 < version.heat_value - version.cv_min <= 540, version


@pytest.mark.parametrize(
    ("code", "limits"),
    [
        ("capp-csx-12500", {"cv_min": 12200, "sulphur_max": Decimal("1.25"), "min_size": 10000}),
        ("ilb-barge-11200", {"cv_min": 10900, "sulphur_max": Decimal("3.15"), "min_size": 1500}),
        ("cif-baltimore-12800", {"cv_min": 12260}),
        ("fob-bolivar", {"cv_min": 5750}),
        ("ocean-usec-ara-pmx", {"min_size": 60000, "max_size": 90000}),
        ("ocean-usec-india-cape", {"min_size": 96000, "max_size": 144000}),
    ],
)
def test_limits_follow_from_the_grade_or_the_cargo(code, limits):
    version = market(code).version(FRIDAY)
    assert {name: getattr(version, name) for name in limits} == limits
