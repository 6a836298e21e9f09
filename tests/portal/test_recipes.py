"""The recipes in docs/api.md, run against a real server."""

import json
import re
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta
from decimal import Decimal

from django.db import connection, transaction
from django.utils import timezone

from assessments.access.actors import COMMAND_LINE
from assessments.ledger.models import Price
from assessments.ledger.releases import Entry, release
from tests.portal.readers import ARA, RB, api, contributor, key_of
from tests.proofs.owner import rewrite
from tests.support import ROOT, history, load_worked_day, market, price

PAGE = (ROOT / "docs/api.md").read_text()
RECIPES = re.findall(r"### ([^\n]+)\n.*?```(\w+)\n(.*?)```", PAGE, re.DOTALL)
WRITERS = (ARA, RB, "coking-fob-australia")
ROUNDS = 20


def write(code):
    """New, corrected and withdrawn rows, in transactions that overlap. Some are rolled back."""
    for number in range(ROUNDS):
        day = date(2023, 1, 1) + timedelta(days=number // 4)
        value = None if number % 8 == 3 else Decimal(f"{100 + number}.25")
        entries = [Entry(market(code), day, value, "imported", revision=number % 4)]
        for keep in (False, True):
            with transaction.atomic(), connection.cursor() as cursor:
                release(actor=COMMAND_LINE, kind="imported", entries=entries, now=timezone.now())
                cursor.execute("SELECT pg_sleep(%s)", [0.002 * (number % 5)])
                transaction.set_rollback(not keep)
    connection.close()


def test_a_client_following_changes_during_concurrent_releases_misses_and_repeats_nothing(
    installation, settings
):
    settings.API_REQUESTS_A_MINUTE = 10**6
    client, seen, cursor = api(), [], 0
    with ThreadPoolExecutor(len(WRITERS)) as pool:
        writers = [pool.submit(write, code) for code in WRITERS]
        while True:
            finished = all(each.done() for each in writers)
            page = client.get("/api/v1/changes/", {"after": cursor, "limit": 2}).json()
            seen, cursor = seen + page["results"], page["cursor"]
            if finished and not page["next"]:
                break
    assert [each.exception() for each in writers] == [None] * len(WRITERS)
    ledger = Price.objects.order_by("release_id").values_list(
        "series__code", "date", "revision", "value"
    )
    assert len(seen) == len(WRITERS) * ROUNDS
    assert [(row["code"], row["date"], row["revision"], row["value"]) for row in seen] == [
        (code, str(day), revision, value and str(value)) for code, day, revision, value in ledger
    ]


def test_each_recipe_runs_as_printed(installation):
    load_worked_day("sources")
    history((ARA, "2024-03-15", "112.50"), (RB, "2024-03-15", "100.14"))
    reader, sender = key_of("subscriber"), key_of(contributor("backoffice", "Broker A"))
    recipes = {title: (language, code) for title, language, code in RECIPES}
    assert list(recipes) == ["curl", "pandas", "Keep a copy in step", "Submit a deal"]
    with installation.serve("--only", "web") as server:

        def run(title, key=reader, status=0):
            language, code = recipes[title]
            done = subprocess.run(
                ["sh" if language == "sh" else sys.executable, "-c", code],
                env=installation.variables(COALFACE_URL=server.url, COALFACE_KEY=key, no_proxy="*"),
                cwd=installation.home,
                capture_output=True,
                text=True,
                check=False,
            )
            assert done.returncode == status, done.stdout + done.stderr
            return done.stderr if status else done.stdout

        assert run("curl").splitlines()[1].startswith(f"{ARA},2024-03-15,,,112.50,")
        assert run("pandas").split()[-3:] == ["2024-03-15", "112.50", "100.14"]
        assert json.loads(run("Submit a deal", sender))["results"][0]["reference"] == "T-1001"
        run("Keep a copy in step")
        write(ARA)
        run("Keep a copy in step")
        history(("coking-fob-australia", "2023-06-01", "230.00"))
        rewrite(price(ARA), "119.00")
        assert "not consistent with the checkpoint" in run("Keep a copy in step", status=1)
    with closing(sqlite3.connect(installation.home / "prices.sqlite")) as copy:
        held = copy.execute("SELECT value FROM prices ORDER BY code, date").fetchall()
    assert [value for [value] in held] == [None, "107.25", None, "115.25", None, "112.50", "100.14"]
