"""An agency's own calendars, clocks and units."""

from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

import pytest
import time_machine
from django.urls import reverse

from assessments.catalogue.markets import catalogue
from assessments.catalogue.method_fields import unused_by
from assessments.catalogue.models import Calendar, Clock, Version
from assessments.core import units
from assessments.core.errors import Refusal
from assessments.ledger.prices import Horizon
from portal import conversions
from portal.accounts.entitlements import Access
from portal.feeds import daily_file
from tests.rulebooks.agencies import KOLKATA
from tests.support import actor, command, day, draft, history, load, market, settle, value


@pytest.fixture
def kolkata(blank, written):
    command("setup", "--rulebook", written(KOLKATA))
    load("sources", "company,type\nAlder,producer\nCedar,consumer")


def deal(code, when, price, reference=None):
    row = f"{reference or code + when[:10]},{code},{when},Alder,{price},1000,2024-04"
    load("deals", f"reference,market,traded_at,source,price,volume,delivery\n{row}")


def due(code, first, last):
    return [each.day for each in market(code).due_between(day(first), day(last))]


def test_due_days_follow_the_weekend_the_closures_and_the_day_chosen(kolkata):
    # Wednesday the 13th is closed, and Saturdays are worked.
    assert due("haldia", "2024-03-11", "2024-03-18") == [11, 12, 14, 15, 16, 18]
    assert due("paradip", "2024-03-04", "2024-03-21") == [6, 12, 20]
    # 1 September 2024 is a Sunday; 15 August is Independence Day.
    assert due("monthly", "2024-08-02", "2024-09-30") == [2]
    assert not market("haldia").is_due(date(2024, 8, 15))
    assert due("jebel", "2024-03-07", "2024-03-24") == [
        7,
        10,
        11,
        12,
        13,
        14,
        16,
        17,
        18,
        19,
        20,
        24,
    ]
    assert due("jebel.avg-week", "2024-03-03", "2024-03-23") == [7, 16, 20]


def test_a_week_starts_after_its_own_weekend_and_replays(kolkata):
    for when, price in {17: 400, 18: 402, 19: 404, 20: 410}.items():
        deal("jebel", f"2024-03-{when} 12:00", price)
        settle("jebel", when=f"2024-03-{when}")
    assert value("jebel.avg-week", "2024-03-20") == "404.00"
    command("verify")


def test_hours_and_pages_keep_the_agencys_own_time(kolkata, client):
    deal("haldia", "2024-03-16 15:59", 9000, "inside")
    deal("haldia", "2024-03-16 16:01", 9100, "outside")
    reasons = {x.reference: x.reason for x in draft("haldia", "2024-03-16").outcome.verdicts}
    assert reasons == {"inside": "", "outside": "outside-hours"}
    assert market("haldia").close(date(2024, 3, 16)) == datetime(2024, 3, 16, 11, 30, tzinfo=UTC)
    settle("haldia", when="2024-03-16")
    assert value("haldia", "2024-03-16") == "9000"

    assert catalogue().today(datetime(2024, 3, 15, 19, tzinfo=UTC)) == date(2024, 3, 16)
    client.force_login(actor("editor").user)
    assert "17:30" in client.get(reverse("admin:ledger_release_changelist")).text.replace(
        "5:30 p.m.", "17:30"
    )
    assert (
        "10:00 to 16:00 Kolkata" in client.get(reverse("portal:methodology", args=["haldia"])).text
    )
    assert b"haldia,8,1,16-Mar-2024,9000" in daily_file(
        Access(actor("editor").user), date(2024, 3, 16)
    )


def test_a_pasted_message_is_of_the_agencys_day_and_not_of_utcs(kolkata, client):
    with time_machine.travel(datetime(2024, 3, 15, 19, tzinfo=UTC)):
        client.force_login(actor("reporter").user)
        assert 'value="2024-03-16"' in client.get(reverse("intake:paste")).text


def test_only_a_series_that_allows_it_takes_a_negative_price(kolkata):
    deal("premium", "2024-03-15 12:00", "-12.5")
    settle("premium")
    assert value("premium") == "-12.50"
    with pytest.raises(Refusal, match="above zero"):
        deal("haldia", "2024-03-15 12:00", "-12.5")


@pytest.mark.slow
def test_pages_open_for_an_agency_with_nothing_of_the_standard_catalogue(kolkata, client):
    history(("premium", "2023-12-28", 0), ("premium", "2023-12-29", -12))
    deal("premium", "2024-03-15 12:00", "-12.5")
    settle("premium")
    client.force_login(actor("manager").user)
    menu = client.get(reverse("admin:index")).context["sidebar_navigation"]
    paths = [str(item["link"]) for group in menu for item in group["items"]]
    paths += ["/admin/?day=2024-03-15", "/admin/catalogue/series/add/", "/files/dictionary.csv"]
    paths += ["/prices/", "/prices/premium/?unit=₹/st&span=all", "/curves/", "/deals/", "/reports/"]
    paths += ["/calculator/", "/calendar/", "/calendar.ics", "/methodology/", "/methodology/jebel/"]
    assert [path for path in paths if client.get(path, follow=True).status_code != 200] == []


def test_a_price_is_shown_in_another_currency_by_the_agencys_own_rate(kolkata, written):
    rate = "- {code: usdinr, kind: outside, unit: ₹/$, redistributable: true}"
    command("load_rulebook", written(f"{KOLKATA}series:\n{rate}"))
    history(("usdinr", "2024-03-15", 80))
    prices = [(date(2024, 3, 15), Decimal(8800))]
    assert conversions.convert(market("paradip"), prices, "$/t", Horizon.at(None))[0][1] == 110


def test_a_files_units_are_checked_against_the_agencys_own(kolkata):
    def answer(code, price):
        load("surveys", f"market,given_at,source,price\n{code},2024-03-14 12:00,Alder,{price}")

    answer("jebel", "400 AED/t")
    answer("haldia", "INR 9000")
    answer("premium", "-1")
    for code, price in (("jebel", "400 $/t"), ("paradip", "€100"), ("paradip", "0")):
        with pytest.raises(Refusal, match="price"):
            answer(code, price)


def test_a_calendar_made_in_the_admin_gets_its_countrys_holidays(db, client):
    client.force_login(actor("editor").user)
    fields = {"code": "za", "name": "Za", "first_year": 2024, "last_year": 2024, "weekend": "sun"}
    add = reverse("admin:catalogue_calendar_add")
    assert "is not a country" in client.post(add, fields | {"country": "XX"}).text
    client.post(add, fields | {"country": "ZA"})
    # Freedom Day fell on a Saturday.
    assert [catalogue().calendar("za").is_open(date(2024, 4, x)) for x in (20, 27)] == [True, False]
    made = Calendar.objects.get(code="za")
    client.post(
        reverse("admin:catalogue_calendar_change", args=[made.pk]), fields | {"last_year": 2026}
    )
    assert not catalogue().calendar("za").is_open(date(2026, 4, 27))


def test_a_clock_with_prices_cannot_be_edited(kolkata, client):
    deal("haldia", "2024-03-15 12:00", 9000)
    settle("haldia")
    client.force_login(actor("manager").user)
    page = reverse("admin:catalogue_clock_change", args=[Clock.objects.get(code="kolkata").pk])
    assert client.post(page, {"zone": "UTC", "closes": "12:00"}).status_code == 403
    version = Version.objects.get(series__code="haldia")
    shown = client.get(reverse("admin:catalogue_version_change", args=[version.pk])).text
    assert "Deal weight" in shown
    assert "Doubt band" not in shown


def test_a_method_shows_only_its_own_fields():
    assert {"deal_weight", "cv_min", "window", "clock"} <= unused_by("outside")
    assert {"inputs", "doubt_band"} <= unused_by("blend")
    assert not {"inputs", "carry_late"} & unused_by("sum")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("p/therm", "£/mmBtu", Fraction(8)),
        ("₹/kg", "INR/t", Fraction(80_000)),
        ("$/st", "$/t", Fraction("88.1848")),
        ("$/gal", "$/bbl", Fraction(3360)),
        ("€/t", "$/t", None),
        ("$/t", "$/mmBtu", None),
        ("%", "$/t", None),
    ],
)
def test_eighty_in_one_unit_is_this_in_another(old, new, expected):
    assert units.convert(80, old, new) == expected


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("volume", "30kt", "10"),
        ("volume", "30k", "10"),
        ("volume (t)", "30000", "10000"),
        ("volume ('000)", "30", "10"),
    ],
)
def test_a_market_that_counts_in_thousands_weighs_a_volume_the_same_however_it_is_written(
    blank, written, header, first, second
):
    command("setup", "--rulebook", written(KOLKATA.replace("places: 0", "volume_unit: kt")))
    load("sources", "company,type\nAlder,producer\nCedar,consumer")
    rows = (f"Alder,100,{first}", f"Cedar,102,{second}")
    lines = (f"haldia,2024-03-15 11:00,2024-04,{row}" for row in rows)
    load("deals", "\n".join([f"market,traded_at,delivery,source,price,{header}", *lines]))
    assert sorted(each.volume for each in draft("haldia").evidence.case.inputs) == [10, 30]
    assert draft("haldia").outcome.value == Decimal("100.50")
