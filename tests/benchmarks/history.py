"""History over a range of days, through the commands, beside pandas working out the same figures."""

import os
from datetime import date, time
from decimal import Decimal
from subprocess import DEVNULL
from time import perf_counter, sleep

import psutil
from django.db import connection, connections

from assessments.catalogue import averages
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Calendar, Clock, Series, Version
from assessments.core.calendars import DAY, days
from assessments.intake.models import Company
from assessments.ledger.models import Price
from tests.benchmarks.agencies import _connect, analyse
from tests.benchmarks.timing import in_own_process, say, seconds, shown
from tests.processes import administer
from tests.support import ROOT, actor, command

SERIES, ANSWERS, CUT = 15, 40, 6
DAYS = int(os.environ.get("PANEL_DAYS", "3000"))
FIRST = date(2012, 1, 2)
PINK_SHEET = ROOT.parent / "shared/data/worldbank_pink_sheet.xlsx"
COLUMNS = {"brent": "C", "dubai": "D", "wti": "E", "gold": "BR", "platinum": "BS", "silver": "BT"}


def _agency(name):
    connections.close_all()
    administer(f"CREATE DATABASE {name}")
    installation = _connect(name)
    command("migrate")
    actor("reporter"), actor("editor")
    return installation


def _simulated_panel(count):
    """Fifteen series like the panel example's, with seeded answers. Returns it and its last day."""
    installation = _agency(f"panel_{count}")
    calendar = Calendar.objects.create(code="panel", name="Panel", first_year=2012, last_year=2040)
    Clock.objects.create(code="morning", zone="Europe/Brussels", closes=time(11), opens="midnight")
    rules = dict.fromkeys(("far_band", "pull_band", "move_band")) | {"clock": "morning"}
    rules |= {"method": "trimmed", "settings": {"trim_percent": 15, "least": 8}}
    for number in range(SERIES):
        made = Series.objects.create(
            code=f"tenor-{number}", name=f"Tenor {number}", unit="%", places=3, may_be_negative=True
        )
        Version.objects.create(series=made, calendar=calendar, valid_from=FIRST, **rules)
    averages.add_missing()
    for number in range(ANSWERS):
        Company.objects.create(name=f"Simulated bank {number}", type="trader")
    is_open = catalogue().calendars[calendar.pk].is_open
    due = list(filter(is_open, days(FIRST, FIRST + DAY * 2 * count)))[:count]
    connection.cursor().execute(
        """SELECT setseed(0.16);
        INSERT INTO intake_input
            (kind, reference, market_id, source_id, occurred_at, received_at, recorded_at, price)
        SELECT 'survey', concat_ws('-', s.id, c.id, day), s.id, c.id, moment, moment, moment,
            round((2 + sin((day - %s) / 200.0) + s.id / 20.0 + random() / 5)::numeric, 2)
        FROM unnest(%s::date[]) AS day, catalogue_series AS s, intake_company AS c,
            LATERAL (SELECT (day + time '10:45') AT TIME ZONE 'Europe/Brussels') AS given(moment)
        WHERE s.covered AND s.kind = 'assessed' ORDER BY day, s.id""",
        [FIRST, due],
    )
    analyse()
    return installation, due[-1]


def _run(installation, *arguments):
    """A real command's time, from its start, and its peak memory in MB."""
    started, peak = perf_counter(), 0
    process = psutil.Popen(
        [installation.program, *map(str, arguments)], env=installation.variables(), stdout=DEVNULL
    )
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        sleep(0.05)
    assert process.returncode == 0
    return perf_counter() - started, peak >> 20


def _fix(installation, last):
    span = ("--from", FIRST, "--to", last)
    steps = (("assess", "--submit-as", "reporter"), ("sign_off", "--as", "editor"), ("publish",))
    took, memory = zip(*(_run(installation, *step, *span) for step in steps), strict=True)
    say(f"Assess, sign and publish: {', '.join(map(shown, took))}")
    return sum(took), max(memory)


def _panel_by_pandas():
    """From the same rows, in hundredths so that the rounding can be compared exactly."""
    import pandas as pd

    with connection.cursor() as cursor:
        cursor.execute("SELECT market_id, occurred_at::date, (price * 100)::int FROM intake_input")
        frame = pd.DataFrame(cursor.fetchall(), columns=["series", "day", "price"])
    rank = frame.groupby(["series", "day"]).price.rank(method="first")
    sums = frame[rank.between(CUT + 1, ANSWERS - CUT)].groupby(["series", "day"]).price.sum()
    kept = ANSWERS - 2 * CUT
    return (sums * 20 + kept) // (2 * kept)


def _panel(count):
    took, memory = _fix(*_simulated_panel(count))

    def compared():
        figures = {}
        pandas = seconds(lambda: figures.update(_panel_by_pandas().items()))
        published = Price.objects.filter(series__kind="assessed").values_list(
            "series", "date", "value"
        )
        ours = {(series, day): value * 1000 for series, day, value in published}
        assert len(ours) == count * SERIES and ours == figures, "pandas gives other figures"
        return pandas

    return took, memory, in_own_process(compared)[0]


def _world_bank_by_pandas():
    import pandas as pd

    sheet = pd.read_excel(PINK_SHEET, "Monthly Prices", header=None, usecols="A,C:E,BR:BT")
    sheet.columns = ["month", *COLUMNS]
    frame = sheet[sheet.month.str.fullmatch(r"\d{4}M\d\d", na=False)].set_index("month")
    frame = frame.apply(pd.to_numeric, errors="coerce")
    weights = {
        "gold": 77.78901550026363,
        "silver": 18.93154923627381,
        "platinum": 3.2794352634625588,
    }
    base = frame[frame.index.str.startswith("2010")].mean()
    metals = sum(weight * frame[name] / base[name] for name, weight in weights.items())
    return metals, frame[["brent", "dubai", "wti"]].mean(axis=1, skipna=False).dropna()


def _world_bank():
    installation = _agency("world_bank")
    command("setup", "--rulebook", "world-bank")
    mapped = [
        each for code, column in COLUMNS.items() for each in ("--code", code, "--column", column)
    ]

    def work():
        sheet = (PINK_SHEET, "--sheet", "Monthly Prices")
        _run(installation, "import_data", "prices", *sheet, *mapped)
        last = Price.objects.latest("date").date + DAY * 27
        _run(installation, "publish", "--from", "1960-01-01", "--to", last)

    took, made = seconds(work), []
    pandas = seconds(lambda: made.extend(_world_bank_by_pandas()))
    for code, theirs in zip(("precious-metals", "crude-average"), made, strict=True):
        ours = Price.objects.filter(series__code=code).order_by("date")
        for value, figure in zip(ours.values_list("value", flat=True), theirs, strict=True):
            assert abs(value - Decimal(figure)) < Decimal("0.00501"), "pandas gives other figures"
    work_done = f"The World Bank example: load six columns, publish {sum(map(len, made)):,} prices"
    return work_done, shown(took), f"pandas: {shown(pandas)}", "Under 20 s", took < 20


def measure():
    tenth, _, _ = _panel(DAYS // 10)
    took, memory, pandas = _panel(DAYS)
    yield (
        f"Assess, sign and publish {DAYS * SERIES:,} simulated fixings of {ANSWERS} answers",
        f"{shown(took)}, {memory} MB",
        f"pandas, the means alone: {shown(pandas)}",
        f"Under {DAYS / 10:.0f} s and 1 GB",
        took < DAYS / 10 and memory < 1024,
    )
    ratio = took / tenth
    yield (
        "The same, with ten times the days",
        f"{ratio:.1f} times",
        shown(tenth),
        "At most 12 times",
        ratio <= 12,
    )
    if PINK_SHEET.exists():
        yield _world_bank()
