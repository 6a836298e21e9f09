import csv
import io
from decimal import Decimal

import openpyxl
import pytest
from django.urls import reverse

from assessments.intake.writing import csv_bytes, xlsx_bytes
from tests.assessments.intake.files import deal, text
from tests.support import WORKED_DAY, actor, load

pytestmark = pytest.mark.usefixtures("companies")

LISTS = {
    "sources": "intake_company",
    "deals": "intake_deal",
    "quotes": "intake_quote",
    "surveys": "intake_surveyanswer",
    "prices": "ledger_price",
    "rail-metrics": "freight_railweek",
    "ratings": "freight_rating",
}
SAMPLES = {
    "prices": "code,date,period,value,low,high\ndiesel-us,2024-03-11,,4.004,,\n"
    "swap-ara,2024-03-11,2024-Q3,110.10,110.00,110.20",
    "rail-metrics": "railroad,week_ending,coal_carloads,coal_speed\nUP,2024-03-13,0,22.125",
    "ratings": "railroad,source,date,rating\nUP,Utility A,2024-03-13,3.5",
}
FORMULAS = ["=1+1", "==1+1", "+44 20", "-2+3", "@SUM(A1)", "'=1", '="007"']


def export(client, kind, extension):
    client.force_login(actor("editor").user)
    url = reverse(f"admin:{LISTS[kind]}_export")
    form = client.get(url).context["form"]
    chosen = {name: "on" for name, field in form.fields.items() if field.initial is True}
    response = client.post(url, {**chosen, "resource": 0, "format": int(extension == "xlsx")})
    assert f".{extension}" in response["Content-Disposition"]
    return response.content


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", LISTS)
def test_an_export_imports_back_unchanged(client, kind, extension):
    rows = load(kind, SAMPLES.get(kind) or WORKED_DAY / f"{kind}.csv").rows
    assert load(kind, export(client, kind, extension)).tally() == f"0 new, {rows} already known"


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_awkward_text_and_every_column_survive_an_export(client, extension):
    notes = [*FORMULAS, "007", "1e5", 'a, "b";\nc', "神华", "-", "back\\slash"]
    rows = deal(
        *({"note": note} for note in notes),
        traded_at="2024-10-27 01:30:15.25+01:00",
        price="112.125",
        volume="50000.500",
        sleeve="Trader A",
        verified="no",
        confirmed_by="buyer seller",
        ash="0",
    )
    load("deals", xlsx_bytes(rows[0], rows[1:]))
    assert load("deals", export(client, "deals", extension)).tally() == "0 new, 13 already known"


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(client):
    load("deals", text(deal(reference="007", note="==1+1")))
    header, row = openpyxl.load_workbook(io.BytesIO(export(client, "deals", "xlsx"))).active.rows
    cells = {
        name.value: (cell.value, cell.data_type) for name, cell in zip(header, row, strict=True)
    }
    assert [cells[name] for name in ("reference", "note", "price", "volume")] == [
        *(("007", "s"), ("==1+1", "s"), (112.25, "n"), (50000, "n"))
    ]


def test_a_csv_disarms_formulas_and_leaves_negative_numbers_alone():
    data = csv_bytes(["text", "number"], [(each, Decimal("-1.50")) for each in FORMULAS])
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    assert rows[1:] == [[f"'{each}", "-1.50"] for each in FORMULAS]


@pytest.mark.parametrize(
    ("role", "may_import", "may_export"),
    [
        ("reporter", True, False),
        ("editor", True, True),
        ("auditor", False, True),
        ("sales", False, False),
    ],
)
def test_import_and_export_each_need_their_permission(client, role, may_import, may_export):
    client.force_login(actor(role).user)
    for kind, model in LISTS.items():
        imports = client.get(reverse(f"admin:{model}_import"))
        assert imports.status_code == (302 if may_import else 403)
        if not may_import:
            assert client.post(reverse("intake:import", args=[kind])).status_code == 403
            assert client.post(reverse(f"admin:{model}_process_import")).status_code == 403
        exports = client.post(reverse(f"admin:{model}_export"), {"format": 0})
        assert exports.status_code == (200 if may_export else 403)
