import csv
import json
from decimal import Decimal

import pytest
from django.core.management import CommandError

from assessments.intake.models import Input
from assessments.ledger.models import Price, Release
from tests.support import (
    WORKED_DAY,
    actor,
    command,
    load_worked_day,
    pdf_text,
    price,
    publish_worked_day,
)

pytestmark = pytest.mark.django_db
DATE = ("--date", "2024-03-15")


def test_the_worked_day_gives_its_prices_and_each_stated_reason():
    load_worked_day()
    found = {each["code"]: each for each in json.loads(command("assess", *DATE, "--json")[0])}
    ara, richards_bay = found["cif-ara-6000"], found["fob-rb-6000"]
    assert (ara["value"], ara["rung"], ara["period"]) == ("112.55", "deals+survey", "")
    assert (richards_bay["value"], richards_bay["rung"]) == ("100.14", "quotes+survey")
    answers = dict(Input.objects.filter(kind="survey").values_list("reference", "price"))
    assert {
        answers.get(each["reference"], each["reference"]): each["reason"]
        for each in ara["left_out"]
    } == {
        "D04": "duplicate",
        "D05": "outside-hours",
        "D06": "size",
        "D07": "quality",
        "D08": "delivery",
        "D09": "not-physical",
        "D10": "quality",
        "D11": "affiliates",
        Decimal("111.00"): "superseded",
        Decimal("121.00"): "off-consensus",
    }
    assert ara["flags"] == [{"reference": "D11", "flag": "affiliates"}]
    assert (found["fob-newc-6000"]["value"], found["fob-newc-6000"]["rung"]) == (None, "judgement")


def test_the_commands_take_the_day_from_files_to_a_pdf_and_add_nothing_when_run_again(tmp_path):
    command("add_user", "ana", "--role", "reporter", "--all-markets")
    command("add_user", "eli", "--role", "editor")
    for _ in range(2):
        for kind in ("sources", "deals", "quotes", "surveys"):
            command("import_data", kind, WORKED_DAY / f"{kind}.csv")
        command("assess", *DATE, "--submit-as", "ana")
        command("rule", "--reference", "D11", "--exclude", "--note", "One group", "--as", "eli")
        command("sign_off", *DATE, "--as", "eli")
        command("publish", *DATE)
        command("report", "international-daily", *DATE, "--as", "eli", "--out", tmp_path / "r.pdf")
    assert (Input.objects.count(), Price.objects.count(), Release.objects.count()) == (28, 2, 1)
    rows = list(csv.DictReader(command("export_prices")[0].splitlines()))
    assert [(row["code"], row["value"], row["status"]) for row in rows] == [
        ("cif-ara-6000", "112.55", "new"),
        ("fob-rb-6000", "100.14", "new"),
    ]
    text = pdf_text((tmp_path / "r.pdf").read_bytes())
    assert all(each in text for each in ("112.55", "100.14", "not assessed"))
    assert "Utility" not in text


def test_a_named_market_that_cannot_be_signed_fails_the_command():
    load_worked_day()
    actor("reporter"), actor("editor")
    command("assess", *DATE, "--submit-as", "reporter")
    with pytest.raises(CommandError, match=r"open flags: D11 \(affiliates\)"):
        command("sign_off", *DATE, "--market", "cif-ara-6000", "--as", "editor")
    with pytest.raises(CommandError, match="reporter may not sign"):
        command("sign_off", *DATE, "--as", "reporter")
    with pytest.raises(CommandError, match="not assessed on Saturday"):
        command("assess", "--date", "2024-03-16", "--market", "cif-ara-6000")
    with pytest.raises(CommandError, match="Did you mean cif-ara-6000"):
        command("assess", *DATE, "--market", "cif-ara-600")


def test_the_explanation_has_the_stated_figures_and_names_no_source():
    publish_worked_day()
    explanation = price("cif-ara-6000").explanation
    assert explanation["weights"] == {"deals": "50.00", "survey": "50.00"}
    deals = explanation["deals"]
    assert (deals["count"], deals["total_volume"]) == (3, "175000")
    assert (deals["min_price"], deals["mean_price"], deals["max_price"]) == (
        "112.00",
        "112.64",
        "113.25",
    )
    assert not any(
        name in json.dumps(explanation) for name in ("Utility", "Producer", "Trader", "Broker")
    )
