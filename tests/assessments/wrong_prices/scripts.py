"""Run a small agency by its commands, as an operator's script would."""

import csv
import io
import json
import shlex
from pathlib import Path

from django.core.management import CommandError

from tests.support import actor, command, load

CASES = Path(__file__).parent / "cases"
ARA = "cif-ara-6000"
PANEL = ("Alder Mining", "Cedar Power", "Elm Trading", "Gorse Brokers")
APPROVED = "--cause clerical --note test --as rep --approved-by boss"


def open_agency():
    for name, role in (
        ("rep", "reporter"),
        ("ed", "editor"),
        ("ed2", "editor"),
        ("boss", "manager"),
    ):
        actor(name, role)
    load("sources", CASES / "sources.csv")


def run(line):
    return command(*shlex.split(line))[0]


def refusal(line):
    """The message that the command fails with; empty if it succeeds."""
    try:
        run(line)
    except CommandError as error:
        return str(error)
    return ""


def play(name, until=None):
    """A case's commands, or the first of them. Returns those that were refused, with why."""
    [folder] = CASES.glob(f"{name}-*")
    refused = {}
    for line in (folder / "commands.txt").read_text().splitlines()[:until]:
        words = [
            str(folder / word) if word.endswith(".csv") else word for word in shlex.split(line)
        ]
        if why := refusal(shlex.join(words)):
            refused[line] = why
    return refused


def draft(day, code=ARA, period=""):
    found = json.loads(run(f"assess --date {day} --market {code} --json"))
    return next(each for each in found if each["period"] == period)


def flags(day, code=ARA, period=""):
    return {(each["reference"], each["flag"]) for each in draft(day, code, period)["flags"]}


def left_out(day, code=ARA, period=""):
    return {each["reference"]: each["reason"] for each in draft(day, code, period)["left_out"]}


def rows(code, day, *more):
    text = run(f"export_prices --code {code} --from {day} --to {day} {' '.join(more)}")
    return list(csv.DictReader(io.StringIO(text)))


def published(code, day, period=None):
    """Its value; empty if it is withdrawn, and None if there is none."""
    return next((row["value"] for row in rows(code, day) if period in (None, row["period"])), None)


def settle(day, code=ARA, review=""):
    run(f"assess --date {day} --market {code} --submit-as rep")
    run(
        f"sign_off --date {day} --market {code} --as ed"
        + f" --review-note '{review}'" * bool(review)
    )
    run(f"publish --date {day}")
    return published(code, day)


def survey(day, price=100, code=ARA, delivery="", sources=PANEL):
    lines = (f"{code},{day} 12:00,{source},{price},{delivery}" for source in sources)
    load("surveys", "\n".join(["market,given_at,source,price,delivery", *lines]))


def deals(day, *reports, code=ARA):
    """Each is a reference and whatever differs from Fir's report of 50,000 t from Birch at 102."""
    usual = {
        "market": code,
        "time": "10:00",
        "source": "Fir Trading",
        "price": 102,
        "volume": 50000,
        "delivery": "2024-04",
        "buyer": "Fir Trading",
        "seller": "Birch Coal",
    }
    records = [usual | {"reference": reference} | fields for reference, fields in reports]
    for record in records:
        record["traded_at"] = f"{day} {record.pop('time')}"
    text = io.StringIO()
    writer = csv.DictWriter(text, list({name: 1 for record in records for name in record}))
    writer.writeheader()
    writer.writerows(records)
    load("deals", text.getvalue().encode())
