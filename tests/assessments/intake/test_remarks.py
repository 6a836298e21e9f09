"""Units that are given only in a title or a footnote."""

import pytest

from assessments.intake.reading.measures import Measure
from assessments.intake.reading.remarks import stated_units
from tests.assessments.intake.files import column, deal, refusal, renamed, text, xlsx
from tests.support import load, value


@pytest.mark.parametrize(
    ("remark", "units"),
    [
        ("All prices in EUR/t", {"price": Measure("EUR", "t")}),
        ("Prices are in euros unless stated", {"price": Measure("EUR")}),
        ("Diesel (Dollars per Gallon)", {"price": Measure("USD", "gal")}),
        ("Coal $/st week 11", {"price": Measure("USD", "st")}),
        ("Currency: GBP", {"price": Measure("GBP")}),
        ("Volumes in '000 t", {"volume": Measure("", "t", 1000)}),
        (
            "Prices in $ per short ton and quantities in thousand short tons.",
            {"price": Measure("USD", "st"), "volume": Measure("", "st", 1000)},
        ),
        ("ARA in $/t; Powder River in $/st", {}),
        ("Freight of €12/t, or 13 $/t, is assumed", {}),
        ("Converted at EUR/USD 1.09", {}),
        ("Euro Coal Brokers (c) 2024", {}),
        ("Rand Carbon, prepared in St Louis", {}),
        ("Minimum size 50 kt", {}),
    ],
)
def test_what_a_remark_says_of_units(remark, units):
    assert {what: each.measure for what, each in stated_units([remark]).items()} == units


@pytest.mark.parametrize("save", [text, xlsx])
def test_a_currency_in_a_title_or_a_footnote_must_be_the_markets(companies, save):
    for rows in ([["Prices in EUR/t"], *deal()], [*deal(), [], ["Note: prices in EUR/t"]]):
        assert "it is in EUR/t, going by" in refusal("deals", save(rows))
    assert load("deals", save([["Prices in US$/t"], *deal()])).new == 1


def test_a_columns_own_unit_counts_before_a_titles(companies):
    for rows in (renamed(deal(), price="Price ($/t)"), deal(currency="USD", reference="D2")):
        assert load("deals", text([["Invoices in euros"], *rows])).new == 1


def test_volumes_that_a_title_puts_in_thousands_are_multiplied_and_the_summary_says_so(companies):
    plan = load("deals", text([["Volumes in kt"], *deal(volume="50")]))
    assert column("volume") == [50_000]
    assert plan.notes[0].startswith("volume was read in thousands, going by 'Volumes in kt'")


def test_a_wide_price_file_is_held_to_its_title(db):
    rows = "date,marker-ara\n2024-03-15,103"
    assert "is in EUR/t, going by 'Markers (€/t)'" in refusal("prices", f"Markers (€/t)\n{rows}")
    load("prices", f"Markers ($/t)\n{rows}")
    assert value("marker-ara", "2024-03-15") == "103.00"
