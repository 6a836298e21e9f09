"""A sheet of cargoes under the worked contract, from its upload to the stored statements."""

import random
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from assessments.core.calendars import DAY
from assessments.intake.writing import csv_bytes
from assessments.jobs import queue
from portal.accounts.entitlements import Access
from portal.contracts import settling
from portal.contracts.models import Contract, Statement
from portal.contracts.reading import Prices
from tests.benchmarks.agencies import analyse, empty
from tests.benchmarks.timing import seconds, shown
from tests.portal.contracts.worked import TERMS
from tests.portal.readers import ARA, RB, correct
from tests.support import actor, history, market

CARGOES, ALONE = 1000, 50
FIRST, LAST = date(2016, 1, 1), date(2025, 12, 31)


def _sheet(chance):
    """Bills of lading on any day of ten years, so that few cargoes share a period."""
    rows = [
        (
            *(f"Cargo {n}", FIRST + DAY * chance.randrange(40, (LAST - FIRST).days)),
            *(chance.randrange(30_000, 170_000), chance.randrange(5600, 6300)),
            f"{chance.uniform(0.5, 1.2):.2f}",
        )
        for n in range(CARGOES)
    ]
    return csv_bytes(("reference", "bill_of_lading", "quantity", "cv", "sulphur"), rows)


def measure():
    empty("contracts")
    chance, user = random.Random(1), actor("subscriber").user
    for code in (ARA, RB):
        days = market(code).due_between(FIRST, LAST)
        history(*((code, day, f"{chance.uniform(95, 110):.2f}") for day in days))
    queue.drain(), analyse()
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    for period, terms in (
        ("the month before", TERMS),
        ("ten days either side", TERMS | {"period": "days-around", "days": 10}),
    ):
        path = client.post("/contracts/new/", terms).url
        sheet = {"do": "load", "file": SimpleUploadedFile("cargoes.csv", _sheet(chance))}
        took = seconds(lambda path=path, sheet=sheet: client.post(path, sheet, follow=True))
        contract = Contract.objects.latest("pk")
        assert Statement.objects.filter(cargo__contract=contract, value__gt=0).count() == CARGOES
        yield (
            f"Load and settle {CARGOES:,} cargoes, priced on {period}",
            shown(took),
            f"{shown(_one_by_one(user, contract))} with each cargo reading its own prices",
            "Under 10 s",
            took < 10,
        )
    correct(ARA, "120.00", "2024-02-01")
    took = seconds(lambda: settling.refresh(Access(user), contract, timezone.now()))
    touched = Statement.objects.filter(cause="correction").count()
    assert touched
    yield (
        f"Settle all {CARGOES:,} again after a correction",
        shown(took),
        f"Statements that it replaces: {touched}",
        "Under 10 s",
        took < 10,
    )


def _one_by_one(user, contract):
    """Scaled up from a few, and storing nothing."""
    access = Access(user)
    some = list(contract.cargoes.order_by("pk")[:ALONE])
    took = seconds(lambda: [settling.settle(Prices(access), "", contract.clause, x) for x in some])
    return took * CARGOES / ALONE
