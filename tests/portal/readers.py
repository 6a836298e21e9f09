"""Subscribers, their keys and their mail, for the portal's and the reports' tests."""

import csv
import io
from datetime import date, timedelta
from decimal import Decimal

from django.core import mail
from django.test import Client
from openpyxl import load_workbook

from assessments.catalogue.models import Group, Series
from assessments.governance import corrections
from assessments.governance.models import Correction
from assessments.intake.models import Company, Contact
from assessments.jobs import queue
from portal.accounts import keys
from portal.models import Membership, Organisation
from reports import editions
from reports.models import Report
from tests.support import FRIDAY, NOW, actor, day, price

ARA, RB = "cif-ara-6000", "fob-rb-6000"
DAILY = "international-daily"
LATER = NOW + timedelta(hours=1)


def subscriber(name="buyer", *, market=None, group=None, report=None, **terms):
    """A member of an organisation of their own, with one more entitlement if any is named."""
    user = actor(name, "subscriber", all_markets=False).user
    organisation, _ = Organisation.objects.get_or_create(name=f"{name} plc")
    Membership.objects.get_or_create(user=user, organisation=organisation)
    for field, model, code in (
        ("market", Series, market),
        ("group", Group, group),
        ("report", Report, report),
    ):
        if code:
            terms[field] = model.objects.get(code=code)
    if terms:
        organisation.entitlements.create(**{"starts": date(2020, 1, 1), **terms})
    return user


def contributor(name, company):
    user = actor(name, "contributor").user
    Contact.objects.create(company=Company.objects.get(name=company), name=name, login=user)
    return user


def user_named(who):
    return actor(who).user if isinstance(who, str) else who


def key_of(who):
    user = user_named(who)
    return keys.create(actor=actor(user.username), user=user, name="Test", now=NOW)


def api(who="subscriber"):
    return Client(headers={"Authorization": f"Bearer {key_of(who)}"})


def web(who="subscriber", **options):
    client = Client(**options)
    client.force_login(user_named(who), "django.contrib.auth.backends.ModelBackend")
    return client


def listed(client, route, **query):
    """Every row of a list, page after page."""
    response, rows = client.get(f"/api/v1/{route}/", query), []
    while True:
        assert response.status_code == 200, response.content
        rows += response.json()["results"]
        if not response.json()["next"]:
            return rows
        response = client.get(response.json()["next"])


def csv_rows(response):
    assert response.status_code == 200, response.getvalue()
    return list(csv.DictReader(io.StringIO(response.getvalue().decode())))


def sheet_of(data):
    return load_workbook(io.BytesIO(data)).active


def correct(code, value, when=FRIDAY, period="", now=LATER, **fields):
    """With no value, a withdrawal."""
    way = {"way": "value", "value": Decimal(value)} if value else {"way": "withdraw"}
    wanted = Correction(
        price=price(code, when, period), cause="clerical", note="A private note.", **way, **fields
    )
    made = corrections.propose(actor=actor("editor"), correction=wanted, now=now)
    return corrections.approve(actor=actor("manager"), correction=made, now=now)


def issue(code=DAILY, when=FRIDAY, now=NOW, commentary="", news=""):
    which = {"actor": actor("editor"), "report": Report.objects.get(code=code), "day": day(when)}
    editions.write(**which, commentary=commentary, news=news, revision=None, now=now)
    return editions.issue(**which, now=now)


def mail_to(user):
    """All that the user has been sent, once the waiting jobs are done."""
    queue.drain()
    return [message for message in mail.outbox if message.to == [user.email]]
