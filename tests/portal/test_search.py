import pytest

from assessments.catalogue.markets import catalogue
from portal.search.matching import search
from tests.portal.readers import ARA, RB, api, subscriber, web
from tests.support import history

pytestmark = pytest.mark.django_db
GERMAN_COAL, GERMAN_GAS = "spread-germany-coal-month", "spread-germany-gas-month"
# What is typed, what it must find, and what it must not.
SEARCHES = [
    ("south africa", f"{RB} fob-rb-5500 swap-rb joint-rb curve-rb", "cfr-schina-5500"),
    ("South African coal", RB, ARA),
    ("met coal", "coking-fob-australia coking-cif-india", "fob-newc-6000"),
    ("metallurgical australia", "coking-fob-australia", "coking-cif-india"),
    ("dark spread", GERMAN_COAL, GERMAN_GAS),
    ("german spark spread", GERMAN_GAS, f"{GERMAN_COAL} spread-uk-gas-month"),
    ("API2", f"{ARA} swap-ara joint-ara joint-ara.avg-month", f"{RB} cif-marmara-6000"),
    ("api #4", f"{RB} joint-rb", "fob-rb-5500"),
    ("API 2 swap", "swap-ara", ARA),
    ("api 8", "joint-schina-5500", ARA),
    ("ICI 4", "fob-indo-4200", "fob-indo-5000"),
    ("australian thermal", "fob-newc-6000", "coking-fob-australia"),
    ("colombia", "fob-bolivar", RB),
    ("richards 6,000", RB, "fob-rb-5500"),
    ("newc", "fob-newc-6000 fob-newc-5500", RB),
    ("vosto", "fob-vostochny-6000", RB),
    ("marm", "cif-marmara-6000", RB),
    ("cif-ara-6000.avg-month", "cif-ara-6000.avg-month", ARA),
    ("???", "", ARA),
]


def test_the_trades_words_find_the_right_series():
    known, faults = catalogue(), []
    for typed, wanted, unwanted in SEARCHES:
        found = {market.code for market in search(known.markets, typed)}
        faults += [(typed, "lacks", code) for code in wanted.split() if code not in found]
        faults += [(typed, "has", code) for code in unwanted.split() if known[code].code in found]
    assert faults == []


def test_every_series_is_found_by_its_own_name_and_code():
    lost = [m for m in catalogue().markets for x in (m.name, m.code) if not search([m], x)]
    assert [market.code for market in lost] == []


def test_another_publishers_name_finds_only_what_one_may_see_and_is_never_shown():
    history((ARA, "2024-03-15", "112.55"), ("joint-ara", "2024-03-15", "112.00"))
    user = subscriber(market=ARA)
    page = web(user).get("/prices/", {"q": "api2"}).text
    assert f"/prices/{ARA}/" in page
    assert "joint-ara" not in page
    assert page.lower().count("api2") == 1
    others = [web(user).get(f"/{part}/{ARA}/") for part in ("prices", "methodology")]
    for response in [*others, api(user).get(f"/api/v1/series/{ARA}/")]:
        assert "API2" not in response.text
