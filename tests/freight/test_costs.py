"""Every worked figure for derived prices, from published inputs through the ledger."""

from decimal import Decimal

import pytest
from django.urls import reverse

from assessments.core.derived.transport import Terms
from assessments.governance.replay import Verifier
from assessments.ledger import prices
from freight import metrics
from freight.models import Carrier, Mileage, MixShare, Programme, RailWeek, Region
from tests.support import (
    FRIDAY,
    actor,
    command,
    day,
    draft,
    history,
    load,
    load_worked_day,
    market,
    pdf_text,
    price,
    public_file,
    publish,
    review,
    settle,
    value,
)

pytestmark = pytest.mark.django_db
WEEK = ("2024-03-11", "2024-03-12", "2024-03-13", "2024-03-14", "2024-03-15")
DELIVERED = "delivered-capp-csx-12500-east-coast"


def today(**figures):
    history(*((code.replace("_", "-"), FRIDAY, figure) for code, figure in figures.items()))


def rail_and_coal():
    history(("rail-capp-east-coast", "2024-02-29", "27.50"))
    Programme.objects.get(code="csx-8661").announcements.create(month="2024-03-01", cents=53)
    publish("2024-02-29")
    history(
        ("capp-csx-12500", FRIDAY, "75.00", "2024-Q2"),
        ("capp-csx-12000", FRIDAY, "70.00", "2024-Q2"),
    )


def test_a_rail_rate_takes_next_months_surcharge():
    rail_and_coal()
    assert value("surcharge-csx", "2024-02-29", "2024-03") == "53"
    assert value("rail-capp-east-coast.csx", "2024-02-29") == "29.52"


def test_delivered_and_so2_adjusted_coal_and_both_us_spreads():
    rail_and_coal()
    MixShare.objects.filter(region__code="pjm").delete()
    Region.objects.get(code="pjm").mix_shares.create(
        coal_id=market(f"{DELIVERED}.mmbtu").id, share=100
    )
    today(
        allowance_so2="100",
        allowance_nox="1000",
        power_pjm_day_ahead="45",
        gas_pjm_day_ahead="3.10",
    )
    publish()
    assert [value(DELIVERED + end) for end in ("", ".mmbtu", ".so2", ".so2-mmbtu")] == [
        "104.52",
        "4.18",
        "106.52",
        "4.26",
    ]
    spreads = ("coal-day-ahead", "gas-day-ahead", "coal-day-ahead.hr9000")
    assert [value(f"spread-pjm-{each}") for each in spreads] == ["3.20", "20.20", "7.38"]
    # 75 × 500 / 12,500 + (1.6 × 100 + 0.12 × 1,000) / 2,000
    assert value("emissions-capp-csx-12500-pjm") == "3.14"
    assert list(Verifier().everything()) == []


def test_a_formula_page_links_each_input_and_replays_after_the_dated_data_is_edited(client):
    rail_and_coal()
    publish()
    Mileage.objects.update(miles=1)
    client.force_login(actor("auditor").user)
    page = client.get(reverse("ledger:price", args=["rail-capp-east-coast.csx", "2024-02-29"])).text
    assert "400 miles" in page
    assert reverse("ledger:price", args=["rail-capp-east-coast", "2024-02-29"]) in page
    assert list(Verifier().everything()) == []


def test_a_missing_input_is_named_on_the_desk_with_what_it_holds_back(client):
    rail_and_coal()
    publish()
    client.force_login(actor("editor").user)
    page = client.get(reverse("desk:held", args=[FRIDAY])).text
    assert "allowance-so2 has no value for 2024-03-15" in page
    assert f"{DELIVERED}.so2-mmbtu" in page
    assert "Derived prices held back" in client.get(f"/admin/?day={FRIDAY}").text


def test_european_fuels_cost_the_stated_amounts():
    today(
        cif_ara_6000="100",
        gas_nbp_month="80",
        fx_gbpusd="1.25",
        fuel_oil_cif="500",
        power_uk_month="160",
    )
    today(gas_germany_month="30", fx_eurusd="1.1", power_germany_month="100")
    publish()
    costs = [200 - Decimal(value(f"spread-uk-{fuel}-month")) for fuel in ("coal", "gas", "oil")]
    assert list(map(str, costs)) == ["37.71", "68.24", "109.13"]
    assert value("spread-germany-gas-month") == "44.00"


def test_landed_costs():
    today(fob_newc_6000="130", fob_qhd_5800="135", fob_indo_6500="128", coking_fob_australia="300")
    today(
        ocean_australia_japan_pmx="15.25",
        ocean_australia_korea_pmx="15",
        ocean_china_korea_pmx="5",
        ocean_indonesia_korea_pmx="13",
    )
    publish()
    codes = ("cif-japan-6700", "cif-korea-6700", "landed-indonesia-korea", "coking-cif-japan")
    assert [value(code) for code in codes] == ["145.25", "140.00", "141.00", "315.25"]


def test_both_gulf_sulphur_discounts():
    history(*(("cif-ara-6000", when, 110 + n) for n, when in enumerate(WEEK)))
    today(ocean_usgc_ara_pmx="16", fob_nola_3pc="80", petcoke_usgc_45="75", petcoke_usgc_65="68")
    publish()
    assert (value("usgc-mid-sulphur-discount"), value("usgc-high-sulphur-discount")) == (
        "4.52",
        "2.45",
    )


def test_hampton_roads_is_a_netback_range_unless_it_has_deals_or_two_sided_quotes():
    code = "fob-hr-6000"
    load_worked_day("sources"), rail_and_coal()
    load("surveys", f"market,given_at,source,price\n{code},2024-03-15 12:00,Trader A,90")
    assert "cif-ara-6000 is due on 2024-03-11" in draft(code).row.cause
    history(
        *(
            (each, when, figure)
            for when in WEEK
            for each, figure in (("cif-ara-6000", 112), ("ocean-usec-ara-cape", 14))
        )
    )
    [ranged] = draft(code).figures
    assert [str(each) for each in (ranged.method, ranged.low, ranged.value, ranged.high)] == [
        "netback",
        "98.00",
        "99.99",
        "101.99",
    ]
    quotes = (f"{code},2024-03-15 12:00,Trader B,{side},2024-04" for side in ("bid,92", "offer,96"))
    load("quotes", "\n".join(["market,quoted_at,source,side,price,delivery", *quotes]))
    review(code), settle(code)
    made = price(code)
    assert [str(each) for each in (made.method, made.low, made.value, made.high)] == [
        "quotes+survey",
        "92.00",
        "92.00",
        "96.00",
    ]


def test_a_rail_rate_is_assessed_and_signed_with_a_tariff_as_an_answer():
    code = "rail-capp-east-coast"
    load("sources", "company,type\nA Railroad,carrier\nA Shipper,consumer")
    load(
        "surveys",
        f"""market,given_at,source,price,tariff_miles
        {code},2024-02-12 10:00,A Railroad,35,500
        {code},2024-02-20 10:00,A Shipper,27,""",
    )
    settle(code, when="2024-02-29")
    assert value(code, "2024-02-29") == "27.50"


def test_the_published_csx_surcharges_come_out_of_the_real_diesel_prices():
    load("prices", public_file("eia_diesel.xls"), sheet="Data 1", mapping={"B": "diesel-us"})
    for code, published, charged, cents in (
        ("surcharge-csx", "2014-07-31", "2014-08", "48"),
        ("surcharge-csx", "2021-11-30", "2021-12", "41"),
        ("surcharge-csx", "2021-12-31", "2022-01", "44"),
        ("surcharge-csx-8662", "2014-12-31", "2015-01", "0"),
        ("surcharge-csx-8662", "2015-09-30", "2015-10", "0"),
    ):
        run = publish(published)
        assert value(code, published, charged) == cents
    assert "no terms or announced figure" in str(run.held["surcharge-bnsf"])


def test_a_month_of_diesel_that_is_partly_imported_gives_no_surcharge():
    history(("diesel-us", "2024-01-01", "3.876"), ("diesel-us", "2024-01-08", "3.828"))
    assert "no value from 2024-01-09 to 2024-01-31" in str(
        publish("2024-02-29").held["surcharge-csx"]
    )


@pytest.mark.parametrize(
    ("mondays", "published", "cents"),
    [
        ("01-08 01-15 01-22 01-29", "2024-02-29", None),
        ("09-02 09-09 09-16 09-23", "2024-10-31", None),
        # The first Monday's price is a day late, or the last one's is and falls in the next month.
        ("09-30 10-08 10-14 10-21 10-28", "2024-11-29", "51"),
        ("09-02 09-09 09-16 09-23 10-01", "2024-10-31", "51"),
    ],
)
def test_a_week_of_diesel_missing_at_either_end_of_the_month_is_noticed(mondays, published, cents):
    history(*(("diesel-us", f"2024-{each}", "4.000") for each in mondays.split()))
    publish(published)
    assert value("surcharge-csx", published, f"{day(published) + metrics.WEEK:%Y-%m}") == cents


def test_former_place_names_are_accepted_for_rates_with_surcharge_and_delivered_coal():
    history(
        ("rail-prb-cinergy.up", "2024-02-29", "30"),
        ("delivered-prb-8800-southern.mmbtu", FRIDAY, "2.5"),
    )
    assert value("rail-prb-sw-ohio.up", "2024-02-29") == "30.00"
    assert value("delivered-prb-8800-southeast.mmbtu") == "2.50"


def test_ups_programme_is_right_on_both_sides_of_every_band_edge():
    stored = Programme.objects.get(code="up-coal").terms.get()
    terms = Terms(stored.threshold, stored.step, stored.base, stored.round_up)
    assert [terms.cents(Decimal(each)) for each in ("1.349", "1.35", "1.41", "3.03")] == [
        0,
        2,
        3,
        30,
    ]
    for band in range(1, 120):
        edge = Decimal(1350 + 60 * band) / 1000
        assert (terms.cents(edge - Decimal("0.001")), terms.cents(edge)) == (band + 1, band + 2)


def test_the_on_time_index_takes_one_rating_a_shipper_and_needs_three():
    load_worked_day("sources"), load("sources", "company,type\nA Railroad,carrier")
    load(
        "ratings",
        """railroad,source,date,rating
        CSX,Utility A,2024-01-10,1
        CSX,Utility A,2024-03-10,4
        CSX,Utility B,2024-02-01,3
        CSX,A Railroad,2024-02-01,5
        CSX,Utility C,2023-12-29,1""",
    )
    assert "2 shipper(s)" in str(publish("2024-03-28").held["on-time-csx"])
    (
        load("ratings", "railroad,source,date,rating\nCSX,Producer A,2024-03-01,3"),
        publish("2024-03-28"),
    )
    assert value("on-time-csx", "2024-03-28", "2024-Q1") == "3.33"


def test_rail_metrics_compare_four_weeks_with_a_year_before_and_combine_the_small_railroads():
    last = day("2024-03-13")
    for code, base in (("bnsf", 100), ("kcs", 10), ("other", 1)):
        RailWeek.objects.bulk_create(
            RailWeek(
                railroad=Carrier.objects.get(code=code),
                week_ending=last - metrics.WEEK * back,
                coal_carloads=base * (back + 1),
            )
            for back in (0, 1, 2, 3, 52, 53, 54)
        )
    found = [
        (r.railroad, r.week, r.four_weeks, r.week_year_ago, r.four_weeks_year_ago)
        for r in metrics.readings("coal_carloads", FRIDAY)
    ]
    assert found == [("BNSF", 100, 250, 5300, None), ("All others", 11, 27.5, 583, None)]


def test_the_combined_railroads_have_no_figure_where_one_of_them_misses_a_week():
    RailWeek.objects.bulk_create(
        RailWeek(
            railroad=Carrier.objects.get(code=code),
            week_ending=day(last) - metrics.WEEK * back,
            coal_carloads=carloads,
        )
        for code, last, carloads, weeks in (
            ("kcs", "2024-03-13", 100, (0, 1, 3)),
            ("other", "2024-03-15", 10, (0, 1, 2, 3)),
        )
        for back in weeks
    )
    [others] = metrics.readings("coal_carloads", FRIDAY)
    assert (others.week, others.four_weeks) == (110, None)


def test_real_train_speeds_load_and_show_in_the_report(tmp_path):
    path = public_file("stb_train_speed.csv")
    assert load("rail-metrics", path).new == 920
    actor("editor")
    command(
        "report", "transportation", "--date", FRIDAY, "--as", "editor", "--out", tmp_path / "r.pdf"
    )
    text = pdf_text((tmp_path / "r.pdf").read_bytes())
    week = [
        line.split(",") for line in path.read_text().splitlines() if line.startswith("2024-03-13")
    ]
    assert len(week) == 2
    assert all(
        f"{railroad} 13 Mar 2024 {Decimal(speed):.1f}" in text for _, railroad, speed in week
    )


def test_delivered_coal_shows_no_change_across_its_quarters_roll():
    """Thursday 28 March is the last day of Q2 as the first quarter."""
    codes, changes = (DELIVERED, f"{DELIVERED}.so2-mmbtu"), []
    for number, when in enumerate(("2024-03-22", "2024-03-28", "2024-04-05", "2024-04-12")):
        history(*((code, when, 100 + number) for code in codes))
        found = prices.latest(map(market, codes))
        changes.append({strip[0].change for strip in found.values()})
    assert changes == [{None}, {1}, {None}, {1}]
