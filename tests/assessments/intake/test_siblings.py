"""Other files of the kinds in test_cases, and a fuzz of the readers."""

import random
from contextlib import suppress

import pytest

from assessments.core.errors import Refusal
from tests.assessments.intake.files import ROWS, column, deal, ods, refusal, renamed, text, utc
from tests.assessments.intake.test_cases import CASES, stored_prices
from tests.support import load

pytestmark = pytest.mark.usefixtures("companies")


@pytest.mark.parametrize(
    "header",
    [
        "Price EUR/t cif",
        "EUR/t price",
        "Price (RMB/t incl. VAT)",
        "Price (R/t)",
        "Price (PLN/GJ)",
        "Price ($/GJ)",
        "Price (Dollars per Million Btu)",
        "EUR",
        "价格(万元/吨)",
    ],
)
def test_another_unit_anywhere_in_a_header_is_refused(header):
    assert "it is in" in refusal("prices", f"Date,{header}\n2024-03-15,91.5", code="marker-ara")


@pytest.mark.parametrize(
    "data",
    [
        "Date,Price ($/t cif ARA)\n2024-02-01,91\n2024-03-01,92",
        "Date,Price\nFeb-24,91\nMar-24,92",
        "Fecha,Precio\n1 de febrero de 2024,91\n1 de marzo de 2024,92",
        "Year,Feb,Mar\n2024,91,92",
        "Date,Price\n2024-02-01,91\n2024-03-01,92\nAverage price,91.5",
    ],
)
def test_other_shapes_give_the_same_prices(data):
    load("prices", data, code="marker-ara")
    assert stored_prices() == "2024-02-01 91, 2024-03-01 92"


def test_a_year_that_may_come_first_is_asked_about():
    data = "Date,Price\n24/03/13,91\n24/03/14,92"
    assert "first or last" in refusal("prices", data, code="marker-ara")
    load("prices", data, code="marker-ara", date_order="ymd")
    assert stored_prices() == "2024-03-13 91, 2024-03-14 92"


def test_a_zone_in_a_header():
    load("deals", text(renamed(deal(), traded_at="Trade date (SGT)")))
    assert column("occurred_at") == [utc(2024, 3, 15, 1, 10)]


def test_values_on_another_scale_are_pointed_out():
    load("prices", "date,marker-ara\n2024-03-14,101")
    plan = load("prices", "date,marker-ara\n2024-03-15,10200")
    assert "another scale" in plan.notes[0]
    assert plan.charts[0]["doubtful"]


def test_a_damaged_file_is_read_or_refused():
    load("sources", CASES / "00-sources.csv")
    chance = random.Random(14)
    samples = [path.read_bytes() for path in sorted(CASES.glob("[rs]*"))] + [ods(ROWS)]
    for sample in samples * 3:
        data = bytearray(sample)
        for _ in range(3):
            at = chance.randrange(len(data))
            data[at : at + chance.randrange(4)] = chance.choice(
                [b"", b",", b"\n", b'"', b"/", b"9"]
            )
        for kind, code in (("deals", ""), ("prices", "marker-ara")):
            with suppress(Refusal):
                assert not load(kind, bytes(data), code=code, dry_run=True).problems
