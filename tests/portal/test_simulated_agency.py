"""What holds over a whole agency's data."""

from collections import Counter

from django.db import connection
from django.db.models import Q
from django.test.utils import CaptureQueriesContext

from assessments.access.models import Event
from assessments.catalogue.markets import catalogue
from assessments.desk.models import OPEN_STATES, Assessment
from assessments.governance import coherence
from assessments.intake.models import Company
from assessments.ledger.models import Price
from reports import editions
from tests.portal.readers import ARA, DAILY, api, csv_rows, key_of, listed, sheet_of, web
from tests.support import pdf_text

SOME = f"{ARA},broker-prb-8800,swap-ara,fob-hr-6000,joint-ara,curve-baltic,coking-fob-australia"


def test_no_source_or_private_note_reaches_a_subscriber_or_sales(demo):
    hidden = [*Company.objects.filter(may_be_named=False).values_list("name", flat=True)]
    hidden += ["Larkspur Group", "mistyped", "D-AFFILIATES", "Trading desk"]
    client, browser, texts = api(), web(), {}
    for route in ("series", "latest", "deals", "notices", "reports", "curves"):
        texts[route] = client.get(f"/api/v1/{route}/?format=csv").getvalue().decode()
    known = catalogue()
    assessed = [each.code for each in known.markets if each.takes_inputs]
    texts["explanations"] = str(
        listed(client, "explanations", code=",".join(assessed[::3]) + f",{SOME}")
    )
    paths = ["/prices/", "/deals/", "/notices/", "/curves/", "/consultations/1/", "/calendar.ics"]
    paths += [f"/{page}/{code}/" for page in ("prices", "methodology") for code in SOME.split(",")]
    for edition in editions.current_versions().order_by("report_id", "-date").distinct("report_id"):
        path = f"/reports/{edition.report.code}/{edition.date}/"
        paths += [path, f"{path}v{edition.version}.csv", f"/files/daily/{edition.date}.csv"]
        if edition.report.code == DAILY:
            texts["pdf"] = pdf_text(browser.get(f"{path}v{edition.version}.pdf").getvalue())
            texts["xlsx"] = str([*sheet_of(browser.get(f"{path}v1.xlsx").getvalue()).values])
    asked = [(browser, path) for path in paths]
    sales = web("sales")
    for page in (
        "portal/organisation",
        "catalogue/series",
        f"catalogue/series/{known[ARA].id}/change",
    ):
        asked.append((sales, f"/admin/{page}/"))
    for who, path in asked:
        response = who.get(path)
        assert response.status_code == 200, path
        texts[path] = response.getvalue().decode()
    assert [(where, name) for where in texts for name in hidden if name in texts[where]] == []
    assert "Northmere Power,Larkspur Mining" in texts["deals"]
    for field in ("source", "market"):
        choices = {"app_label": "intake", "model_name": "input", "field_name": field}
        reply = sales.get("/admin/autocomplete/", choices)
        assert not any(name in reply.text for name in hidden)


def test_every_list_gives_the_same_rows_in_small_pages_and_as_csv(demo):
    client = api()
    day = Price.objects.filter(series__code=ARA).latest("date").date
    queries = {
        "series": {"code": SOME},
        "prices": {"code": SOME, "from": day},
        "latest": {"code": SOME},
        "changes": {"code": f"{ARA},coking-fob-australia"},
        "explanations": {"code": f"{ARA},swap-ara,joint-ara"},
        "averages": {"code": f"{ARA},swap-ara", "length": "quarter"},
        "curves": {"code": "curve-ara,curve-prb"},
        "deals": {},
        "reports": {},
        "notices": {},
        "calendar": {},
    }
    for route, query in queries.items():
        whole = listed(client, route, **query, limit=10_000)
        assert len(whole) > 1, route
        assert listed(client, route, **query, limit=max(1, len(whole) // 4)) == whole, route
        streamed = csv_rows(client.get(f"/api/v1/{route}/", {**query, "format": "csv"}))
        for flat, row in zip(streamed, whole, strict=True):
            assert set(flat) == set(row), route
            assert all(flat[name] == text for name, text in row.items() if isinstance(text, str))


def test_a_page_costs_a_fixed_number_of_queries(demo):
    """Each budget is far under the count of rows on its page, so a query for each row breaks it."""
    browser = web(headers={"Authorization": f"Bearer {key_of('subscriber')}"})
    day = editions.current_versions().filter(report__code=DAILY).first().date
    budgets = {
        "/prices/": 11,
        "/prices/?q=delivered": 11,
        f"/prices/{ARA}/?compare=fob-rb-6000&span=all": 26,
        "/prices/curve-ara/": 27,
        "/curves/": 12,
        "/deals/": 9,
        "/notices/": 12,
        "/reports/": 10,
        f"/reports/{DAILY}/{day}/": 11,
        f"/calculator/?code={ARA}&first={day.replace(day=1)}&last={day}&premium=0&tonnage=1": 12,
        "/account/": 10,
        "/calendar/": 7,
        "/methodology/": 6,
        "/api/v1/prices/": 6,
        "/api/v1/latest/": 6,
        "/api/v1/series/": 5,
        "/api/v1/deals/": 6,
    }
    catalogue()
    over = {}
    for path, budget in budgets.items():
        with CaptureQueriesContext(connection) as queries:
            assert browser.get(path).status_code == 200
        if len(queries) > budget:
            over[path] = len(queries)
    assert over == {}


def test_the_demo_is_coherent_and_leaves_its_editor_only_a_handful_to_rule_on(demo):
    assert [str(each) for each in coherence.differences()] == []
    waiting = Assessment.objects.filter(state__in=OPEN_STATES)
    assert 1 <= sum(row.open_flags + len(row.reviews) for row in waiting) <= 5
    decided = Event.objects.filter(Q(action="accepted") | Q(action__startswith="reviewed"))
    assert max(Counter(each.subject.split(":")[2] for each in decided).values(), default=0) <= 5
