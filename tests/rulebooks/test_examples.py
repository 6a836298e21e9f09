"""Each shipped example gives its published figures by configuration alone, and replays."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from assessments.catalogue.markets import catalogue
from assessments.governance import corrections
from assessments.governance.models import Correction
from assessments.jobs import queue
from reports.models import Edition
from tests.support import (
    ROOT,
    actor,
    command,
    draft,
    load,
    pdf_text,
    price,
    public_file,
    rule,
    value,
)

pytestmark = pytest.mark.slow


@pytest.fixture
def example(blank):
    def set_up(name):
        folder = ROOT.parent / "shared/rulebooks" / name
        if not folder.exists():
            pytest.skip(
                f"{folder} is absent: it holds publishers' figures, kept outside the repository"
            )
        command("setup", "--rulebook", name)
        actor("reporter"), actor("editor")
        assert "Nothing changes" in command("load_rulebook", folder / "rulebook.yaml")[1]
        return folder

    return set_up


def published(folder):
    rows = csv.DictReader(io.StringIO((folder / "published.csv").read_text()))
    return {(row["code"], row["month"]): row["value"] for row in rows}


def ours(wanted):
    found = {}
    for code in {code for code, _ in wanted}:
        for row in csv.DictReader(io.StringIO(command("export_prices", "--code", code)[0])):
            found[code, row["date"][:7]] = row["value"]
    return {key: found.get(key) for key in wanted}


def work(day):
    command("assess", "--date", day, "--submit-as", "reporter")
    command("sign_off", "--date", day, "--as", "editor")
    command("publish", "--date", day)


def test_indonesian_markers_and_a_correction_of_their_reference_price(example, tmp_path):
    folder = example("indonesia")
    load("prices", folder / "prices.csv")
    wanted = published(folder)
    for month in sorted({month for _, month in wanted}):
        day = catalogue()["hpb-prima"].next_due(date.fromisoformat(f"{month}-01"))
        command("publish", "--date", day)
    assert len(wanted) == 25
    assert ours(wanted) == wanted

    day, out = "2014-02-03", tmp_path / "report.pdf"
    command("report", "markers-monthly", "--date", day, "--as", "editor", "--out", out)
    assert "86.33" in pdf_text(out.read_bytes())
    mended = Correction.of(
        price("hba", "2014-02-01"),
        cause="clerical",
        way="value",
        value=Decimal("81.44"),
        note="Typo",
    )
    corrections.propose(actor=actor("editor"), correction=mended, now=timezone.now())
    corrections.approve(actor=actor("manager"), correction=mended, now=timezone.now())
    queue.drain()
    # 81.44 × 7000 / 6322 × 90 / 92 − 0.8
    assert value("hpb-gunung-bayan", day) == "87.41"
    assert Edition.objects.filter(date=day).count() == 2
    command("report", "markers-monthly", "--date", day, "--as", "editor", "--out", out)
    assert "87.41" in pdf_text(out.read_bytes())
    command("verify", "--coherence")


def test_world_bank_composites(example):
    sheet = public_file("worldbank_pink_sheet.xlsx")
    folder = example("world-bank")
    columns = {
        "brent": "C",
        "dubai": "D",
        "wti": "E",
        "gold": "BR",
        "platinum": "BS",
        "silver": "BT",
    }
    for code, column in columns.items():
        options = ("--sheet", "Monthly Prices", "--code", code, "--column", column)
        command("import_data", "prices", sheet, *options)
    wanted = published(folder)
    command("publish", "--from", "1960-01-01", "--to", f"{max(m for _, m in wanted)}-01")
    assert len(wanted) == 1294
    assert ours(wanted) == wanted
    command("verify")


def test_us_receipts_by_state(example):
    folder = example("us-receipts")
    for kind in ("sources", "deals"):
        load(kind, folder / f"{kind}.csv")
    wanted, day = published(folder), "2024-07-31"
    for code, _ in wanted:
        for reference in {flag.reference for flag in draft(code, day).outcome.open_flags}:
            rule(reference, accept=True)
    work(day)
    assert len(wanted) == 13
    assert ours(wanted) == wanted
    command("verify")


def test_a_panel_fixes_near_zero(example):
    folder = example("panel")
    for kind in ("sources", "surveys"):
        load(kind, folder / f"{kind}.csv")
    days = [f"2015-04-{number}" for number in (20, 21, 22, 23)]
    for day in days:
        work(day)
    assert [value("panel-3m", day) for day in days] == ["0.003", "-0.007", "-0.015", None]
    command("verify")
