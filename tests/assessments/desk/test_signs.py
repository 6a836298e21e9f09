"""A deal that is normalised to zero or less sets no price in a market that cannot be negative."""

import pytest

from assessments.catalogue.models import Series, Version
from assessments.core.errors import Refusal
from assessments.intake.models.inputs import live_inputs
from tests.assessments.governance.test_corrections import correct
from tests.support import load, price, settle, sign, submit, value

pytestmark = pytest.mark.django_db
ARA = "cif-ara-6000"


def trade_at(ash):
    rules = {
        "deal_weight": 100,
        "concentration_limit": None,
        "normalise": "price + 10 * (ash - 11)",
    }
    Version.objects.filter(series__code=ARA).update(**rules)
    load("sources", "company,type\nAlder,producer")
    row = f"D1,{ARA},2024-03-15 10:00,Alder,90,50000,2024-04,{ash}"
    load("deals", f"reference,market,traded_at,source,price,volume,delivery,ash\n{row}")


def test_a_correction_gives_a_negative_price_only_where_there_can_be_one():
    def mistype():
        deal = live_inputs().get(reference="D1")
        correct(price(ARA), "input", input=deal, changes={"ash": "0.12"})

    trade_at(12)
    settle(ARA)
    assert value(ARA) == "100.00"
    with pytest.raises(Refusal, match=r"D1 counts at -18\.8, and"):
        mistype()
    Series.objects.filter(code=ARA).update(may_be_negative=True)
    mistype()
    assert value(ARA) == "-18.80"


def test_a_deal_normalised_below_zero_holds_the_signature():
    trade_at("0.12")
    submit(ARA)
    [(_, refusal)] = sign(ARA).refused
    assert "D1 counts at -18.8, and" in str(refusal)
