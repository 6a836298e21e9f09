"""Slips in a rulebook that would otherwise load, and give other prices than were meant."""

import io
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from assessments.catalogue.models import Series, Version
from assessments.core.formula import Mistake, parse
from freight.models import Carrier
from tests.rulebooks.agencies import KOLKATA
from tests.rulebooks.test_loading import errors, load_text
from tests.support import command

TRIMMED = "method: trimmed, settings: {trim_percent: 15}"


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('closes: "17:00"', "closes: 17.30", 7, "not a time"),
        ("closes: 15:00", "closes: 15:00+04:00", 8, "not a time"),
        ("places: 0", "close_time: 16.30", 14, "not a time"),
        ("places: 0", "min_size: 50,000", 14, "a comma ends a value"),
        ("places: 0", "heat_value: 0", 14, "above zero"),
        ("due: wed", "deal_weight: 0.75", 15, "for 75% give 75"),
        ("due: wed", "\n          quote_weight: 0.5", 16, "for 50% give 50"),
        ("due: wed", TRIMMED.replace("15", "0.15"), 15, "for 15% give 15"),
        ("places: 0", 'bases: "cif,des"', 14, "Give a list"),
        ("places: 0", "bases: [fob, cfi]", 14, "Did you mean cif?"),
        ("places: 0", "bases: [fobb]", 14, "Did you mean fob"),
        ("places: 0", TRIMMED, 14, "deal_weight would have no effect. The trimmed method"),
        ("due: wed", "method: broker, sulphur_max: 1", 15, "sulphur_max would have no effect"),
        ("due: wed", "constants: {cv: 6000}", 15, "Only `formula` and `normalise`"),
        ("due: wed", "window: any, window_days: 30", 15, "goes with `window: days`"),
        ("due: wed", "kind: outside, move_band: 5", 15, "move_band would have no effect"),
        ("{unit: ₹/t,", "{doubt_band: 9, unit: ₹/t,", 12, "doubt_band would have no effect"),
        ("places: 0", "settings: {trim_percent: 15}", 14, "blend method takes no settings"),
        (
            "places: 0",
            "normalise: price + 4 * sulphur, constants: {sulfur: 0.8}",
            14,
            "Did you mean sulphur",
        ),
        (
            "code: paradip, name: Paradip, frequency: weekly, due: wed",
            "code: haldia.avg-week, method: average, frequency: weekly, inputs: {of: premium}",
            15,
            "the average of haldia",
        ),
    ],
)
def test_a_slip_is_pointed_at(blank, old, new, line, words):
    assert [(at, words in said) for at, said in errors(KOLKATA.replace(old, new))] == [(line, True)]


@pytest.mark.parametrize(
    "text", ["min(a, 1,000)", "min(a,6,322)", "max(a - 0,8, 0)", "max(a * 1,05,0)"]
)
def test_a_comma_in_a_number_does_not_make_two_of_it(text):
    with pytest.raises(Mistake, match="no commas"):
        parse(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [("min(3,1,2)", 1), ("max(2*3,100)", 100), ("when(1>2,100,200)", 200), ("max(1, 6, 322)", 322)],
)
def test_a_comma_between_numbers_parts_them(text, value):
    assert parse(text).work(date(2024, 1, 1), {}).value == value


def test_an_agency_s_own_carrier_brings_in_no_standard_freight_data(blank):
    load_text(KOLKATA)
    Carrier.objects.create(code="eastern", name="Eastern Railway")
    assert load_text(command("export_rulebook")[0]).differences == []


def test_a_shared_key_need_suit_only_one_series_and_an_export_leaves_it_off_the_rest(blank):
    text = KOLKATA.replace("{unit: ₹/t,", "{quote_weight: 20, unit: ₹/t,")
    later = "changes: [{valid_from: 2025-01-01, method: blend, settings: {}, window: any}]"
    load_text(text.replace("due: wed", f"{TRIMMED}, outlier_band: null, {later}"))
    exported = command("export_rulebook")[0]
    assert load_text(exported).differences == []
    Version.objects.all().delete(), Series.objects.all().delete()
    load_text(exported)
    assert [x.quote_weight for x in Version.objects.filter(series__code="paradip")] == [50, 20]


def test_an_idle_key_that_an_earlier_export_holds_still_loads(blank):
    old = KOLKATA.replace("places: 0", TRIMMED)
    load_text(old.replace(f"{TRIMMED}, deal_weight: 100", TRIMMED))
    Version.objects.filter(series__code="haldia").update(deal_weight=100)
    assert load_text(old).differences == []
    landed = "{code: coking-cif-japan, method: sum, inputs: {price: haldia, plus: premium}"
    load_text(f"{old}      - {landed}, bases: [cif]}}\n")


def test_a_basis_of_an_agency_s_own_is_declared_and_exported(blank):
    load_text(KOLKATA.replace("places: 0", "bases: [Pithead, ex-mine, FOR]") + "bases: [pithead]")
    assert "\nbases: [pithead]\n" in command("export_rulebook")[0]


def test_a_script_is_shown_the_differences_before_any_is_stored(blank, written):
    class Reader(io.StringIO):
        def write(self, text):
            stored.add(Series.objects.exists())
            # As `head -1` does.
            raise BrokenPipeError

    stored = set()
    call_command("load_rulebook", str(written(KOLKATA)), stdout=Reader(), stderr=io.StringIO())
    assert stored == {False} and Series.objects.exists()


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_at_a_terminal_a_load_shows_its_differences_and_asks(blank, written, monkeypatch):
    monkeypatch.setattr("sys.stdin", Terminal("\ny\n"))
    screen, path = Terminal(), str(written(KOLKATA))
    with pytest.raises(CommandError, match="Nothing was loaded"):
        call_command("load_rulebook", path, stdout=screen, stderr=screen)
    assert "Add     haldia" in screen.getvalue()
    assert not Series.objects.exists()
    call_command("load_rulebook", path, stdout=screen, stderr=screen)
    assert Series.objects.filter(code="haldia").exists()
