"""Loading and exporting rulebooks, and keeping up with the standard one."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.urls import reverse

from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Calendar, Holiday, Series, Version
from assessments.core.errors import Forbidden
from assessments.governance import consultations
from assessments.governance.models import Consultation
from portal.rulebooks import loading, reading, sources, standard
from portal.rulebooks.document import Faulty
from tests.rulebooks.agencies import KOLKATA
from tests.support import NOW, actor, command, history, market, publish_worked_day, value


def load_text(text, by="manager", **options):
    return loading.load(actor=actor(by), book=reading.read(text), now=NOW, **options)


def errors(text):
    with pytest.raises(Faulty) as raised:
        load_text(text)
    return raised.value.errors


def adopt(case, day):
    step = {"actor": actor("second", "manager"), "consultation": case, "now": NOW}
    consultations.approve(**step)
    consultations.give_notice(**step, last_day=NOW.date(), shortened_because="Urgent")
    step["now"] += timedelta(days=2)
    consultations.decide(**step, adopt=True, decision="Agreed", effective_date=day)


@pytest.fixture
def priced(blank):
    load_text(KOLKATA)
    history(("haldia", "2023-12-29", 9000))


@pytest.mark.slow
def test_exporting_then_loading_changes_nothing_here_and_gives_the_same_elsewhere(db, request):
    Holiday.objects.filter(date="2030-12-26").delete()
    Holiday.objects.create(calendar=Calendar.objects.first(), date="2030-03-05", name="no")
    Series.objects.filter(code="fob-rb-5500").update(notes="a: b\r\n# c", covered=False, group=None)
    text, _ = command("export_rulebook")
    assert load_text(text).differences == []
    request.getfixturevalue("blank")
    load_text(text)
    assert command("export_rulebook")[0] == text


def test_a_dry_run_shows_what_a_load_then_does(blank, written):
    shown, _ = command("load_rulebook", written(KOLKATA), "--dry-run")
    assert "Add     haldia: Haldia, ₹/t, daily blend from 2024-01-01" in shown
    assert not Calendar.objects.exists()
    assert command("load_rulebook", written(KOLKATA))[0] == shown
    assert "Nothing changes" in command("load_rulebook", written(KOLKATA))[1]
    assert "0 series were added" in command("setup")[1]
    assert "cif-ara-6000" not in catalogue().by_code


def test_every_error_is_listed_with_its_line_and_nothing_is_stored(blank):
    text = (
        (
            KOLKATA.replace("subdivision: WB", "subdivision: ZZ")
            .replace("Asia/Dubai", "Asia/Dubia")
            .replace("places: 0", "palces: 0, min_size: -1")
            .replace("due: wed", "due: first")
            .replace("name: Monthly", "calendar: bengl")
            .replace("may_be_negative: true", "may_be_negative: perhaps")
        )
        + "      - {code: haldia}\n      - {code: sum, method: sum, inputs: {price: sum, plus: nil}}\n"
    )
    expected = [
        (4, "'ZZ' is not a known subdivision"),
        (8, "Did you mean Asia/Dubai"),
        (14, "Did you mean places"),
        (14, "min_size"),
        (15, "no due day for what is weekly"),
        (16, "Did you mean bengal"),
        (17, "neither true nor false"),
        (19, "already given, on line 14"),
        (20, "no market or series 'nil'"),
        (20, "circle: sum → sum"),
    ]
    found = errors(text)
    assert [line for line, _ in found] == [line for line, _ in expected]
    assert all(words in text for (_, words), (_, text) in zip(expected, found, strict=True))
    assert not (Series.objects.exists() or Calendar.objects.exists())


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "not a rulebook"),
        ("code,date,value\na,b,c", 1, "not a rulebook"),
        ("rulebook: 2", 1, "reads `rulebook: 1`"),
        ("rulebook: 1\ngroups: [\n  {code: a\n", 4, "not YAML"),
        ("rulebook: 1\nname: a\nname: b", 3, "already given"),
        ("rulebook: 1\ngroups: {a: b}", 2, "Give a list"),
        ("rulebook: 1\nshared: &a [*a]", 2, "too large"),
        ("rulebook: 1\nshared: " + "[" * 50 + "]" * 50, 2, "too deeply"),
        ("rulebook: 1\nclocks:\n  a: {zone: UTC}", 3, "closes: Give it a value"),
        ("rulebook: 1\ncalendars:\n  a: {closed: [2024-02-30]}", 3, "not a date"),
        (
            "rulebook: 1\ncalendars:\n  a:\n    weekend: [mon, tue, wed, thu, fri, sat, sun]",
            3,
            "whole",
        ),
        ("rulebook: 1\nseries:\n- code: a\n  deal_weight: .nan", 4, "deal_weight"),
        ("rulebook: 1\nseries:\n- code: a\n  changes:\n  - {valid_from: 2001-01-01}", 5, "after"),
        ("rulebook: 1\nreports:\n  a: {name: A}", 3, "missing"),
    ],
)
def test_a_broken_file_gets_its_line(db, text, line, words):
    assert [(at, words in said) for at, said in errors(text)] == [(line, True)]


def test_norway_is_no_boolean(db):
    load_text("rulebook: 1\ncalendars: {oslo: {country: NO}}")
    assert not catalogue().calendar("oslo").is_open(date(2024, 5, 17))


def test_a_series_with_no_prices_is_rewritten_and_its_averages_follow(blank):
    load_text(KOLKATA)
    later = "unit: €/t, changes: [{valid_from: 2025-01-01, deal_weight: 80}]"
    load_text(KOLKATA.replace("places: 0", later))
    assert [x.deal_weight for x in market("haldia").versions] == [100, 80]
    assert market("haldia.avg-month").unit == "€/t"
    load_text(KOLKATA)
    assert [x.valid_to for x in market("haldia").versions] == [None]


def test_a_change_to_a_priced_series_waits_for_its_consultation(priced):
    text = KOLKATA.replace("Haldia, places: 0, deal_weight: 100", "Haldia port, places: 0")
    (case,) = load_text(text).opened
    assert (market("haldia").name, market("haldia").versions[-1].deal_weight) == (
        "Haldia port",
        100,
    )
    assert not load_text(text).does_anything
    with pytest.raises(Forbidden, match="another manager"):
        consultations.approve(actor=actor("manager"), consultation=case, now=NOW)
    adopt(case, date(2026, 7, 1))
    weights = [market("haldia").version(date(2026, x, 1)).deal_weight for x in (6, 7)]
    assert weights == [100, 50]
    assert load_text(text).differences == []


def test_an_end_is_proposed_too_and_the_command_line_needs_no_name(priced, written):
    command(
        "load_rulebook", written(KOLKATA.replace("places: 0", "places: 0, valid_to: 2030-01-01"))
    )
    case = Consultation.objects.get()
    assert (case.kind, case.proposed_by, market("haldia").ends_on) == ("end", None, None)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("places: 0", "places: 1", "its places cannot change"),
        ("places: 0", "places: 0, unit: $/t", "its unit cannot change"),
        ("weekend: [sun]", "weekend: [sat, sun]", "its weekend is fixed"),
        ("closed: [2024-03-13]", "closed: [2023-12-28]", "would open or close 2023-12-28"),
    ],
)
def test_what_prices_rest_on_cannot_be_changed(priced, old, new, words):
    ((_, said),) = errors(KOLKATA.replace(old, new))
    assert words in said


def test_new_hours_for_a_priced_clock_are_proposed_and_the_past_keeps_the_old(priced):
    def closes(code, *when):
        return f"{market(code).close(date(*when)):%H:%M}"

    text = KOLKATA.replace('closes: "17:00"', 'closes: "18:00"')
    (case,) = load_text(text).opened
    assert "to 18:00" in case.proposal and not load_text(text).does_anything
    # Kolkata is five and a half hours ahead of UTC. Paradip has no price, so it moves at once.
    assert (closes("haldia", 2026, 7, 1), closes("paradip", 2026, 7, 1)) == ("11:30", "12:30")
    adopt(case, date(2026, 7, 1))
    assert (closes("haldia", 2026, 6, 30), closes("haldia", 2026, 7, 1)) == ("11:30", "12:30")
    assert closes("haldia.avg-month", 2026, 7, 31) == "12:30"
    assert load_text(text).differences == []
    assert load_text(command("export_rulebook")[0]).differences == []
    assert len(load_text(text.replace('"18:00"', '"18:30"')).opened) == 1


def test_new_hours_in_an_export_propose_nothing_for_averages_and_name_who_is_left_out(priced):
    text = command("export_rulebook")[0].replace("17:00", "18:00")
    assert [each.series.code for each in load_text(text, dry_run=True).proposals] == ["haldia"]
    alone = "rulebook: 1\nclocks: {kolkata: {zone: Asia/Dhaka, closes: '17:00'}}"
    assert "haldia: The file leaves it out" in "".join(map(str, load_text(alone).differences))
    assert str(market("haldia").zone) == "Asia/Kolkata"


def test_a_closure_to_come_is_simply_added(priced):
    load_text(KOLKATA.replace("[2024-03-13]", "[2024-03-13, 2030-03-05]"))
    assert not market("haldia").is_due(date(2030, 3, 5))


def test_the_admin_loads_only_what_it_showed_and_only_for_a_manager(blank, client):
    def show():
        return client.post(page, {"file": SimpleUploadedFile("r.yaml", KOLKATA.encode())})

    page = reverse("rulebooks:rulebook")
    client.force_login(actor("editor").user)
    assert "may not load a rulebook" in show().text
    client.force_login(actor("manager").user)
    token = show().context["plan"].token
    assert "no longer those that you saw" in client.post(page, {"token": "old"}).text
    assert not Series.objects.exists()
    client.post(page, {"token": token})
    assert "₹/t" in client.get(reverse("rulebooks:export")).text


def test_setup_can_take_nothing_or_some_groups(blank):
    command("setup", "--rulebook", "none")
    command("setup")
    assert command("export_rulebook")[0].startswith("rulebook: 1")
    assert not Series.objects.exists()
    with pytest.raises(CommandError, match="Did you mean coking"):
        command("setup", "--groups", "cokin")
    command("setup", "--groups", "coking")
    known = catalogue().by_code
    assert {"coking-cif-japan", "ocean-australia-japan-pmx", "fx-usdcny"} <= known.keys()
    assert "cif-ara-6000" not in known
    assert command("setup")[0] == ""
    assert load_text(command("export_rulebook")[0]).differences == []


@pytest.mark.slow
def test_setup_lists_differences_from_the_standard_and_opens_them_in_one_step(db, monkeypatch):
    assert (
        loading.load(actor=actor("manager"), book=sources.named("standard"), now=NOW).differences
        == []
    )
    publish_worked_day()
    Version.objects.filter(series__code="prb-8800").update(min_size=None, sulphur_max=None)
    shipped = standard._shipped()
    new = {"code": "fob-new", "name": "New", "group": "seaborne", "window": "fifteenth"}
    shipped["series"].append(new)
    monkeypatch.setattr(standard, "_shipped", lambda: shipped)

    listed, _ = command("setup")
    assert listed.splitlines() == [
        "Propose prb-8800: min_size none → 10000; sulphur_max none → 0.44",
        "Propose fob-new: A new market to launch: New",
    ]
    assert "fob-new" not in catalogue().by_code
    command("setup", "--propose", "--as", "manager")
    assert market("prb-8800").versions[-1].min_size is None
    assert not (market("fob-new").covered or market("fob-new.avg-week").covered)

    for case in Consultation.objects.all():
        adopt(case, date(2026, 7, 1))
    assert market("prb-8800").version(date(2026, 7, 1)).sulphur_max == Decimal("0.44")
    assert market("fob-new").covered
    assert market("fob-new").due_between(date(2026, 6, 1), date(2026, 7, 1)) == [date(2026, 7, 1)]
    assert standard.differences().differences == []
    assert value("cif-ara-6000") == "112.55"
