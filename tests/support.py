"""Short ways to put a test's agency into a state, each through the real services."""

import io
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import call_command
from pypdf import PdfReader

from assessments.access.actors import COMMAND_LINE, Actor
from assessments.access.models import User
from assessments.catalogue.markets import catalogue
from assessments.desk import derived, drafts, publishing, rulings, signoff
from assessments.intake.imports import service
from assessments.intake.imports.plans import Context, Options
from assessments.intake.models.inputs import live_inputs
from assessments.ledger import prices

ROOT = Path(__file__).parent.parent
WORKED_DAY = ROOT / "docs/examples/worked-day"
FRIDAY = date(2024, 3, 15)
# Later than every day that the tests price.
NOW = datetime(2026, 6, 1, 12, tzinfo=UTC)
PASSWORD = "a long enough password"


def public_file(name):
    """Real public files are not in the repository."""
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        pytest.skip(f"{path} is absent: it is a publisher's file, kept outside the repository")
    return path


def day(value):
    return date.fromisoformat(value) if isinstance(value, str) else value


def actor(name, role=None, **fields):
    """The user of that name, added if need be. Without a role, the name is the role."""
    user = User.objects.filter(username=name).first()
    if user is None:
        role = role or name
        fields = {"all_markets": role in ("reporter", "subscriber"), **fields}
        user = User.objects.create_user(name, f"{name}@example.com", PASSWORD, role=role, **fields)
    return Actor(user, "web")


def market(code):
    return catalogue()[code]


def load(kind, data, *, by=COMMAND_LINE, now=NOW, amend=False, dry_run=False, **options):
    """Import a path, bytes, or indented text. Returns the plan."""
    if isinstance(data, Path):
        data = data.read_bytes()
    elif isinstance(data, str):
        data = "\n".join(line.strip() for line in data.strip().splitlines()).encode()
    context = Context(by, now, Options(**options))
    return service.import_file(
        context=context, kind=kind, name="test.csv", data=data, amend=amend, dry_run=dry_run
    )


def load_worked_day(*kinds):
    for kind in kinds or ("sources", "deals", "quotes", "surveys"):
        load(kind, WORKED_DAY / f"{kind}.csv")


def history(*rows, now=NOW):
    """Each row is a code, a date, a value and perhaps a period."""
    lines = (",".join(map(str, (*row, "")[:4])) for row in rows)
    return load("prices", "\n".join(["code,date,value,period", *lines]), now=now)


def draft(code, when=FRIDAY, period="", now=NOW):
    return drafts.one(market(code), day(when), period, now)


def rule(reference, accept, by="editor", now=NOW):
    item = live_inputs().get(reference=reference)
    return rulings.rule(actor=actor(by), item=item, accept=accept, note="Looked into.", now=now)


def submit(*codes, when=FRIDAY, by="reporter", now=NOW):
    markets = [market(code) for code in codes]
    return signoff.submit(actor=actor(by), day=day(when), markets=markets, now=now)


def sign(*codes, when=FRIDAY, by="editor", now=NOW):
    markets = [market(code) for code in codes]
    return signoff.sign(actor=actor(by), day=day(when), markets=markets, now=now)


def review(code, when=FRIDAY, period="", by="editor", now=NOW):
    where = {"market": market(code), "day": day(when), "period": period}
    signoff.review(actor=actor(by), **where, note="Looked into.", token=None, now=now)


def publish(when=FRIDAY, now=NOW):
    """Release what is signed, then what follows from it. Returns the derived run."""
    publishing.publish(actor=COMMAND_LINE, day=day(when), now=now)
    return derived.publish_derived(actor=COMMAND_LINE, day=day(when), now=now)


def settle(*codes, when=FRIDAY, now=NOW):
    submit(*codes, when=when, now=now)
    sign(*codes, when=when, now=now)
    return publish(when, now)


def publish_worked_day(now=NOW):
    """ARA at 112.55 and Richards Bay at 100.14."""
    load_worked_day()
    rule("D11", accept=False, now=now)
    return settle("cif-ara-6000", "fob-rb-6000", now=now)


def price(code, when=FRIDAY, period=""):
    """The ledger's row in force, or None."""
    return prices.in_force([market(code)], day(when), day(when)).filter(period=period).first()


def value(code, when=FRIDAY, period=""):
    """As text, so that a test also checks the number of places."""
    found = price(code, when, period)
    return None if found is None or found.value is None else f"{Decimal(found.value):f}"


def command(*arguments):
    """Run a management command in this process. Returns its output and its messages."""
    out, err = io.StringIO(), io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


def pdf_text(data):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages).split()
    )
