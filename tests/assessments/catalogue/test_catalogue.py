from datetime import date

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from assessments.catalogue import graph
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Calendar, Holiday, Series, Version
from assessments.core.errors import Refusal
from assessments.desk import drafts
from assessments.jobs import queue
from portal.operations.installation import load_catalogue
from tests.support import (
    NOW,
    actor,
    command,
    day,
    load,
    market,
    pdf_text,
    public_file,
    publish_worked_day,
    review,
    rule,
    settle,
    value,
)

pytestmark = pytest.mark.django_db


def form_for_new_market(**fields):
    """What a browser would send from the page for adding a market, with its defaults untouched."""
    defaults = {
        each.name: each.get_default()
        for each in Version._meta.fields
        if each.editable and each.get_default() not in (None, False, "", [], {})
    }
    series = {name: fields.pop(name) for name in ("code", "name", "unit", "kind") if name in fields}
    version = {**defaults, "calendar": Calendar.objects.get(code="us").pk, **fields}
    counts = {"TOTAL_FORMS": 1, "INITIAL_FORMS": 0}
    return {
        "kind": "assessed",
        "places": 2,
        "order": 1,
        "covered": True,
        **series,
        **{f"versions-{name}": count for name, count in counts.items()},
        **{f"versions-0-{name}": each for name, each in version.items()},
    }


def add_market(client, **fields):
    client.force_login(actor("editor").user)
    return client.post(reverse("admin:catalogue_series_add"), form_for_new_market(**fields))


def test_every_standard_version_passes_the_checks_that_an_editors_would():
    known = catalogue()
    for each in known.markets:
        for version in each.versions:
            graph.check_alone(version, each.series, known)
    assert len(graph.ranks(known)) == len(known.markets)


@pytest.mark.parametrize(
    ("group", "count"),
    [
        *{
            "seaborne": 20,
            "americas": 10,
            "sulphur": 2,
            "coking": 8,
            "us-physical": 23,
            "otc": 6,
        }.items(),
        *{
            "broker": 4,
            "swaps": 3,
            "benchmarks": 8,
            "settlement": 14,
            "joint": 12,
            "curves": 12,
        }.items(),
        *{"ocean": 20, "barge": 14, "rail": 22 + 14 + 2 * 8, "delivered": 93 * 4}.items(),
    ],
)
def test_each_group_has_all_of_its_series(group, count):
    assert Series.objects.filter(group__code=group).count() == count


def test_a_day_is_priced_under_the_version_then_in_force():
    versions = [
        market("capp-csx-12000").version(each) for each in (date(2023, 12, 31), date(2024, 1, 1))
    ]
    assert [(each.heat_value, each.ash_max) for each in versions] == [(12300, None), (12000, 14)]
    with pytest.raises(Refusal, match="no methodology in force"):
        market("otc-ilb-11500").version(date(2023, 12, 29))


def test_the_database_refuses_overlapping_versions():
    running = Version.objects.get(series__code="cif-ara-6000")
    with pytest.raises(IntegrityError, match="versions_do_not_overlap"), transaction.atomic():
        Version.objects.create(
            series=running.series, calendar=running.calendar, valid_from=date(2030, 1, 1)
        )


def test_setup_again_undoes_no_edit():
    Series.objects.filter(code="cif-ara-6000").update(name="Our ARA")
    Version.objects.filter(series__code="cif-ara-6000").update(deal_weight=60)
    Holiday.objects.filter(date="2024-03-29").delete()
    assert load_catalogue() == 0
    ara = market("cif-ara-6000")
    assert (ara.name, ara.versions[0].deal_weight, ara.is_due(date(2024, 3, 29))) == (
        "Our ARA",
        60,
        True,
    )


def test_a_market_defined_in_the_admin_prices_real_purchases(client, tmp_path):
    code = "prb-delivered-spot"
    terms = {
        "frequency": "monthly",
        "clock": "us-close",
        "window": "current-month",
        "deal_weight": 100,
    }
    assert (
        add_market(client, code=code, name="PRB delivered", unit="$/st", **terms).status_code == 302
    )
    for kind in ("sources", "deals"):
        load(kind, public_file(f"eia923_prb_spot_{kind}.csv"))
    for when, expected in {
        "2024-01-31": "30.69",
        "2024-02-29": "29.51",
        "2024-03-28": "32.18",
    }.items():
        for reference in {
            flag.reference
            for flag in drafts.one(market(code), day(when), "", NOW).outcome.open_flags
        }:
            rule(reference, accept=True)
        # Two large buyers each move the average by over 3%.
        review(code, when), settle(code, when=when)
        assert value(code, when) == expected
        command(
            "report",
            "international-daily",
            "--date",
            when,
            "--as",
            "editor",
            "--out",
            tmp_path / "r.pdf",
        )
        assert f"PRB delivered {expected}" in pdf_text((tmp_path / "r.pdf").read_bytes())
    queue.drain(NOW)
    client.force_login(actor("subscriber").user)
    page = client.get(reverse("portal:series", args=[code])).text
    assert all(figure in page for figure in ("30.69", "29.51", "32.18"))


def test_a_new_daily_market_gets_its_averages(client):
    add_market(client, code="fob-new", name="New", unit="$/t", window="fifteenth")
    assert {
        "fob-new.avg-week",
        "fob-new.avg-month",
        "fob-new.avg-quarter",
    } <= catalogue().by_code.keys()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "Choose a delivery window, or a strip"),
        ({"window": "days"}, "Give the number of days"),
        ({"window": "fifteenth", "min_size": 2, "max_size": 1}, "least size is above"),
        (
            {
                "kind": "derived",
                "method": "sum",
                "inputs": "price = fob-rb-6000\nplus = rail-prb-tva",
            },
            "rail-prb-tva is in $/st, but plus must be in $/t",
        ),
        ({"kind": "derived", "method": "sum", "inputs": "price = fob-rb-6000"}, "also needs: plus"),
        (
            {"kind": "derived", "method": "average", "inputs": "of = fob-rb-600"},
            "Did you mean fob-rb-6000",
        ),
        (
            {"kind": "derived", "method": "average", "inputs": "of = swap-rb month-2"},
            "has no position month-2",
        ),
        (
            {
                "kind": "derived",
                "unit": "$/mmBtu",
                "method": "per-mmbtu",
                "inputs": "price = prb-8800",
                "settings": "grade = prb-880",
            },
            "Did you mean prb-8800",
        ),
    ],
)
def test_a_definition_that_cannot_work_is_refused(client, fields, message):
    assert (
        message in add_market(client, code="fob-new", name="New", **{"unit": "$/t", **fields}).text
    )
    assert "fob-new" not in catalogue().by_code


def test_derived_series_cannot_make_a_circle():
    version = Version.objects.get(series__code="joint-ara")
    version.inputs = {"ours": "joint-ara.avg-month", "partner": "marker-ara"}
    with pytest.raises(Refusal, match="would make a circle"):
        graph.check(version, version.series, catalogue())


def test_a_running_market_cannot_be_edited_or_given_a_version_without_a_consultation(client):
    publish_worked_day()
    running = Version.objects.get(series__code="cif-ara-6000")
    client.force_login(actor("manager").user)
    assert (
        client.post(reverse("admin:catalogue_version_change", args=[running.pk]), {}).status_code
        == 403
    )
    fields = {
        name.removeprefix("versions-0-"): each
        for name, each in form_for_new_market(window="fifteenth").items()
    }
    reply = client.post(
        reverse("admin:catalogue_version_add"), fields | {"series": running.series_id}
    )
    assert "a new version needs a consultation" in reply.text


def test_a_running_market_cannot_be_taken_off_the_desk_on_its_own_form(client):
    publish_worked_day()
    series = market("cif-ara-6000").series
    client.force_login(actor("editor").user)
    fields = {"name": "Our ARA", "order": 1}
    client.post(reverse("admin:catalogue_series_change", args=[series.pk]), fields)
    assert (market(series.code).name, market(series.code).covered) == ("Our ARA", True)


def test_the_dollar_price_of_chinese_coking_coal_has_the_yuan_prices_terms():
    yuan, dollars = (market(f"coking-china-domestic{end}").versions[0] for end in ("", "-usd"))
    for each in (yuan, dollars):
        assert (each.bases, each.min_size, each.max_size) == ([], 5000, None)
