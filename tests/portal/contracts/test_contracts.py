"""Contracts, cargoes and statements, through their pages."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from assessments.catalogue.models import Series
from assessments.desk import publishing
from assessments.intake.writing import xlsx_bytes
from assessments.jobs import queue
from portal.contracts import tasks
from portal.contracts.models import Cargo, Contract, Statement
from portal.models import Entitlement, Membership
from tests.portal.contracts.worked import CARGO, FORMULA, LAST, TERMS, february
from tests.portal.readers import ARA, RB, correct, csv_rows, mail_to, subscriber, web
from tests.support import NOW, actor, history, market, pdf_text

pytestmark = pytest.mark.django_db
NEW = "/contracts/new/"
ONE_INDEX = {"name": "Spot", "a": ARA, "period": "month-before", "places": "2"}


def saved(client, terms=TERMS, path=NEW, **changes):
    response = client.post(path, terms | changes)
    assert response.status_code == 302, response.context["form"].errors
    return response.url


def current(reference="MV Petrel"):
    found = Statement.objects.get(cargo__reference=reference, current=True)
    return found.value and str(found.value), found.state


def load(client, path, content, **options):
    data = content.encode() if isinstance(content, str) else content
    sheet = {"do": "load", "file": SimpleUploadedFile("cargoes", data), **options}
    return client.post(path, sheet, follow=True).text


def news(user):
    return [each for each in mail_to(user) if "cargo" in each.subject]


def test_the_form_writes_the_worked_formula_and_a_cargo_settles_at_100_96_with_a_pdf():
    february()
    client = web()
    path = saved(client)
    assert Contract.objects.get().clause.formula == FORMULA
    cargo = client.post(path, CARGO).url
    client.post(cargo, {"do": "pdf"})
    queue.drain()
    pdf = client.get(f"/contracts/statements/{Statement.objects.get().pk}.pdf").getvalue()
    for text in (client.get(cargo).text, pdf_text(pdf)):
        for expected in ("100.96", "7,572,000.00", "Final price", "kcal/kg NAR", "114.75", RB):
            assert expected in text


def test_other_terms_write_their_formulas_and_units():
    Series.objects.filter(code__startswith="fx-").update(redistributable=True)
    client = web()
    ash = {"ash_limit": "12", "ash_amount": "0.10", "ash_step": "0.3"}
    for changes, formula, unit in (
        ({"period": "days-to", "days": 5}, "mean(a, days(-4, 0))", "$/t"),
        ({"period": "day", "premium": "2", "pro_rata": "on"}, "(a + 2) * cv / 6000", "$/t"),
        ({"period": "day", **ash}, "a - 0.10 * max(ash - 12, 0) / 0.3", "$/t"),
        ({"period": "day", "premium": "-1", "exchange": "fx-eurusd"}, "(a - 1) / fx", "€/t"),
        ({"exchange": "fx-usdcny"}, "mean(a, month(-1)) * mean(fx, month(-1))", "CNY/t"),
        ({"period": "day", "exchange": "rate", "currency": "INR"}, "a * rate", "INR/t"),
        (
            {"period": "day", "exchange": "fixed", "fixed_rate": "0.92", "currency": "€"},
            *("a * 0.92", "€/t"),
        ),
    ):
        saved(client, ONE_INDEX, **changes)
        clause = Contract.objects.latest("pk").clause
        assert (clause.formula, clause.unit) == (formula, unit)


def test_terms_that_make_no_sense_are_refused_at_their_field():
    client = web()
    for changes, field in (
        ({"b_weight": "40"}, "a_weight"),
        ({"b": "prb-8800"}, "b"),
        ({"cap": "80"}, "cap"),
        ({"period": "days-around"}, "days"),
        ({"ash_limit": "12"}, "ash_amount"),
        ({"standard_heat": "11300"}, "standard_heat"),
        ({"currency": "€"}, "currency"),
        ({"exchange": "fx-eurusd"}, "exchange"),
        ({"formula": "a +"}, "formula"),
        ({"formula": "a + c"}, "formula"),
        ({"formula": "mean(cv, month(0))"}, "formula"),
    ):
        assert list(client.post(NEW, TERMS | changes).context["form"].errors) == [field], changes
    assert not Contract.objects.exists()


def test_an_edited_formula_is_kept_and_never_silently_parts_from_the_terms():
    february()
    client = web()
    path = saved(client)
    client.post(path, CARGO)
    terms, edited = f"{path}terms/", {"formula": f"{FORMULA} + 1", "written": FORMULA}
    saved(client, path=terms, revision=0, **edited)
    assert current() == ("101.96", "final")
    assert "A colleague has changed" in client.post(terms, TERMS | {"revision": 0}).text
    changed = TERMS | edited | {"revision": 1, "premium": "0"}
    assert "edited by hand" in client.post(terms, changed).text
    rewritten = client.post(terms, changed | {"rewrite": ""}).context["form"]["formula"].value()
    assert rewritten == FORMULA.replace(" - 1.50", "")
    us_coal = ONE_INDEX | {"a": "prb-8800", "revision": 1}
    assert "would read them in st" in client.post(terms, us_coal).text
    assert [str(each.value) for each in Statement.objects.all()] == ["101.96", "100.96"]


def test_holders_are_told_once_when_a_cargo_is_final_and_when_a_correction_touches_it():
    february(last=date(2024, 2, 27))
    user = subscriber(group="seaborne")
    client = web(user)
    cargo = client.post(saved(client), CARGO).url
    assert "Provisional" in client.get(cargo).text
    february(date(2024, 2, 28), date(2024, 2, 28))
    assert (news(user), Statement.objects.count()) == ([], 1)
    february(LAST)
    [final] = news(user)
    assert "MV Petrel: 100.96 $/t, final." in final.body
    history((ARA, "2024-03-01", "120.00"))
    correct(ARA, "121.00", "2024-03-01")
    assert len(news(user)) == 1
    # 21.00 more makes ARA's average 111.23, and the price 100.960875 + 0.4875.
    correct(ARA, "135.75", "2024-02-01")
    _, corrected = news(user)
    assert "101.45 $/t, final. It was 100.96 $/t, final." in corrected.body
    assert "replaces statement 1, which was final at 100.96" in client.get(cargo).text
    assert len(news(user)) == 2


def test_a_day_declared_not_assessed_makes_a_cargo_final_with_no_release():
    february(last=date(2024, 2, 28))
    client = web()
    client.post(saved(client, ONE_INDEX), CARGO)
    publishing.declare_not_assessed(
        actor=actor("editor"), market=market(ARA), day=LAST, reason="No market", now=NOW
    )
    tasks.queue_contracts_that_wait(timezone.now())
    assert len(news(actor("subscriber").user)) == 1
    # 2,204.75 / 20.
    assert current() == ("110.24", "final")


def test_a_missing_analysis_gives_no_price_and_a_wrong_heat_value_is_queried():
    february()
    client = web()
    path = saved(client)
    assert "No coal has 11,300 kcal/kg" in client.post(path, CARGO | {"figure_cv": 11300}).text
    [doubt] = client.post(path, CARGO | {"figure_cv": 4200}).context["one"].non_field_errors()
    assert "I have checked" in client.post(path, CARGO | {"figure_cv": 4100, "checked": doubt}).text
    assert not Cargo.objects.exists()
    cargo = client.post(
        path, CARGO | {"figure_cv": 4200, "figure_sulphur": "", "checked": doubt}
    ).url
    assert current() == (None, "unpriced")
    assert "sulphur is not yet given" in client.get(cargo).text
    client.post(cargo, CARGO | {"do": "edit"})
    assert current() == ("100.96", "final")
    client.post(cargo, {"do": "remove"})
    assert csv_rows(client.get(f"{path}cargoes.csv")) == []


def test_a_sheet_is_loaded_whole_or_not_at_all_and_twice_adds_nothing():
    february()
    client = web()
    path = saved(client)
    head = "Vessel;B/L date;Tonnage (t);CV (kcal/kg);Sulphur %\n"
    good = f"{head}=Petrel;15/03/2024;75 000;5850;0,95\nTern;01/03/2024;50000;6000;0,7\n"
    for bad, cause in (
        (f"{good}Skua;20/03/2024;1000;11300;1", "No coal has 11,300"),
        (f"{good}Tern;20/03/2024;1000;6000;1", "row 3 has it too"),
        (f"{good}A B;20/03/2024;1;6000;1\nA\u00a0B;20/03/2024;1;6000;1", "row 4 has it too"),
        (f"{good}Skua;20/03/2024;1000;4200;1", "from the standard"),
        (good.replace("kcal/kg", "Btu/lb"), "must be in kcal/kg"),
        (good.replace("(t)", "(st)"), "must be in t"),
        ("a;b\n1;2", "No column was found for reference"),
    ):
        assert cause in load(client, path, bad)
    assert not Cargo.objects.exists()
    assert "added or changed: 2." in load(client, path, good)
    # (110.23 + 101.10) / 2 - 1.50 is 104.165.
    assert [current(x)[0] for x in ("=Petrel", "Tern")] == ["100.96", "104.17"]
    for extension in ("csv", "xlsx"):
        assert "Already here: 2." in load(
            client, path, client.get(f"{path}cargoes.{extension}").content
        )
    assert "'=Petrel" in client.get(f"{path}cargoes.csv").text
    columns = ("reference", "bill_of_lading", "quantity", "cv", "sulphur")
    changed = xlsx_bytes(columns, [("Tern", date(2024, 3, 1), 50000, 6000, Decimal("0.9"))])
    assert "other particulars: Tern" in load(client, path, changed)
    load(client, path, changed, replace="on")
    assert current("Tern")[0] == "103.77"


def test_a_contract_is_its_organisations_while_it_is_entitled():
    february()
    author, colleague = (
        subscriber(group="seaborne"),
        actor("colleague", "subscriber", all_markets=False).user,
    )
    Membership.objects.create(user=colleague, organisation=author.membership.organisation)
    path = saved(web(author))
    cargo = web(colleague).post(path, CARGO).url
    web(author).post(cargo, {"do": "pdf"})
    queue.drain()
    paths = (
        path,
        cargo,
        f"{path}cargoes.csv",
        f"/contracts/statements/{Statement.objects.get().pk}.pdf",
    )

    def answers(user):
        client = web(user)
        return {client.get(each).status_code for each in paths}

    assert answers(colleague) == {200}
    assert answers(subscriber("rival", everything=True)) == answers("manager") == {404}
    assert "Winter supply" not in web("manager").get("/contracts/").text
    Entitlement.objects.filter(group__isnull=False).update(ends=LAST)
    subscriber(market=RB)
    assert answers(author) == {403}
    correct(ARA, "135.75", "2024-02-01")
    assert (news(author), current()) == ([], ("100.96", "final"))
    assert "a" in web(author).post(NEW, TERMS).context["form"].errors


def test_a_statement_does_not_quote_one_that_rested_on_another_series():
    february()
    client = web(subscriber(market=ARA))
    subscriber(market=RB)
    path = saved(client, ONE_INDEX)
    cargo = client.post(path, CARGO).url
    Entitlement.objects.filter(market__code=ARA).update(ends=LAST)
    saved(client, ONE_INDEX, f"{path}terms/", revision=0, a=RB)
    page = client.get(cargo).text
    assert "101.10" in page and "replaces statement 1" in page and "110.23" not in page
