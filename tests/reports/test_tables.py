"""Each report's tables, against the list of what it must carry."""

import csv
import io
from datetime import date, timedelta

import pytest
from django.utils import timezone

from assessments.catalogue.markets import catalogue
from reports import content, editions
from reports.layouts import layouts
from tests.portal.readers import issue
from tests.support import history, pdf_text

TABLES = {
    "international-daily": """Seaborne steam coal; Americas export and import; Deals done;
        Swaps and implied freight; Landed costs, Japan and South Korea; Ocean freight;
        UK and German spreads; Coking coal; Month-to-date averages""",
    "us-daily": """Over-the-counter markets; Broker indexes; Weekly physical markets;
        Month-to-date averages, prompt month; Export and import; Weekly means; Deals done; US Gulf sulphur discounts;
        US spark and dark spreads; OTC coal in southwest Ohio, with SO2 and NOx""",
    "us-weekly": """US physical averages, prompt quarter; OTC and broker averages, prompt month;
        Export and import averages; Coal at source, with SO2 and NOx""",
    "transportation": """Rail rates; Rail fuel surcharges; Barge rates; Ocean freight;
        Delivered and SO2-adjusted coal; Coal carloads; Coal train speed; System train speed;
        Open hoppers on line; Gondolas on line; On-time index""",
    "index-report": "Daily indexes; Weekly indexes; Monthly indexes",
    "forward-curves": "The next five quarters; Calendar years",
}


def test_all_six_reports_carry_their_tables_and_every_figure_is_in_the_pdf(demo):
    newest = {each.report.code: each for each in editions.current_versions().order_by("date")}
    for code in TABLES.keys() - newest.keys():
        # The demo's week has no weekly report if its Friday was a holiday.
        earlier = (newest["international-daily"].date - timedelta(days=n) for n in range(14))
        due = next(day for day in earlier if layouts()[code].is_due(catalogue(), day))
        newest[code] = issue(code, due, timezone.now())
        editions.render_files(newest[code], timezone.now())
    for code, edition in newest.items():
        made = content.decode(edition.content)
        text = pdf_text(edition.files.get(extension="pdf").file.read())
        listed = {" ".join(title.split()) for title in TABLES[code].split(";")}
        # A day can pass with no deal in a report's markets.
        assert listed - {table.title for table in made.tables} <= {"Deals done"}, code
        assert made.key_prices and made.charts and "SIMULATED" in text
        for table in made.tables:
            assert table.rows and table.title in text
            figures = {cell.text for row in table.rows for cell in row.cells[table.words :]}
            assert [each for each in figures if each not in text] == [], table.title
    data = newest["forward-curves"].files.get(extension="csv").file.read().decode()
    rows = [row for row in csv.DictReader(io.StringIO(data)) if row["code"] == "curve-ara"]
    assert {f"month-{n}" for n in range(1, 61)} <= {row["position"] for row in rows}
    assert {row["note"] for row in rows} == {"simulated"}


@pytest.mark.parametrize(
    ("day", "extra"),
    [
        (date(2024, 3, 11), {"Ocean freight"}),
        (date(2024, 3, 12), set()),
        (date(2024, 3, 15), {"Delivered coal", "Competing fuels"}),
        # The day after Memorial Day, and the day before Christmas on a Friday.
        (date(2024, 5, 28), {"Ocean freight"}),
        (date(2020, 12, 24), {"Delivered coal", "Competing fuels"}),
    ],
)
def test_the_us_daily_adds_tables_on_the_weeks_first_and_last_days(db, day, extra):
    titles = {each.title for each in layouts()["us-daily"].sections_on(catalogue(), day)}
    assert titles & {"Ocean freight", "Delivered coal", "Competing fuels"} == extra


def test_the_us_daily_carries_an_index_only_on_the_day_that_it_is_due(db):
    index = catalogue()["otc-prb-8800.settle-month"]
    benchmark = catalogue()["bench-prb"]
    for market, title in ((index, "Settlement indexes"), (benchmark, "Benchmark indexes")):
        due = market.next_due(date(2024, 4 if market is index else 6, 1))
        history((market.code, due, "14.25", "2024-05" if market is index else ""))
        after = catalogue()["otc-prb-8800"].next_due(due + timedelta(days=1))
        carried = [
            title
            in {table.title for table in content.decode(issue("us-daily", day).content).tables}
            for day in (due, after)
        ]
        assert carried == [True, False], title
