"""Who may write on each of the admin's forms."""

import pytest
from django.contrib import admin
from django.test import RequestFactory

from assessments.access.models import User
from assessments.access.roles import Role

NOBODY, MANAGER = set(), {"manager"}
EDITORS = MANAGER | {"editor"}
REPORTERS = EDITORS | {"reporter"}
SELLERS = MANAGER | {"sales"}
# Who may add, change and delete. No auditor, subscriber or contributor is in any of them.
RIGHTS = [
    # Made only by a service, and kept for good.
    (
        "ledger.price ledger.release ledger.notassessed access.event pghistory.events jobs.job "
        "intake.upload freight.railweek portal.apikey governance.correction governance.complaint "
        "governance.verification approvals.approval",
        (NOBODY, NOBODY, NOBODY),
    ),
    (
        "intake.deal intake.quote intake.surveyanswer intake.company intake.contact",
        (REPORTERS, REPORTERS, NOBODY),
    ),
    ("intake.savedmapping", (NOBODY, NOBODY, REPORTERS)),
    ("governance.influence governance.attestation freight.rating", (REPORTERS, NOBODY, NOBODY)),
    ("governance.gift", (REPORTERS | SELLERS, NOBODY, NOBODY)),
    ("governance.escalation", (REPORTERS, EDITORS, NOBODY)),
    ("catalogue.conflict", (REPORTERS, MANAGER, NOBODY)),
    ("governance.notice governance.review", (EDITORS, NOBODY, NOBODY)),
    (
        "catalogue.series catalogue.version catalogue.group catalogue.calendar freight.carrier "
        "catalogue.clock reports.report "
        "freight.programme freight.route freight.region freight.constant governance.consultation",
        (EDITORS, EDITORS, NOBODY),
    ),
    # Dated data. Its history is kept, and each price keeps what it read.
    (
        "catalogue.holiday freight.carsize freight.programmeterms freight.announcement "
        "freight.mileage freight.noxrate freight.mixshare",
        (EDITORS, EDITORS, EDITORS),
    ),
    ("catalogue.agency", (NOBODY, MANAGER, NOBODY)),
    ("access.user", (MANAGER, MANAGER, NOBODY)),
    ("catalogue.authorisation", (MANAGER, MANAGER, MANAGER)),
    ("portal.organisation", (SELLERS, SELLERS, NOBODY)),
    ("portal.membership portal.entitlement", (SELLERS, SELLERS, SELLERS)),
]
EXPECTED = {label: rights for labels, rights in RIGHTS for label in labels.split()}


def request_by(role, **fields):
    request = RequestFactory().post("/")
    request.user = User(role=role, **fields)
    return request


def forms():
    """Each registered model's page, and each table of rows inside one."""
    admin.autodiscover()
    for page in admin.site._registry.values():
        yield page
        for inline in page.get_inlines(request_by("manager"), None):
            yield inline(page.model, admin.site)


def rights(form, **fields):
    def may(role, verb):
        allowed = getattr(form, f"has_{verb}_permission")(request_by(role, **fields))
        return allowed and (verb != "delete" or getattr(form, "can_delete", True))

    return tuple(
        {role for role in Role.values if may(role, verb)} for verb in ("add", "change", "delete")
    )


@pytest.mark.parametrize("is_superuser", [False, True])
def test_each_form_is_written_only_by_its_roles(is_superuser):
    labels = {form.opts.label_lower for form in forms()}
    assert labels == EXPECTED.keys(), "Say who may write on each form"
    for form in forms():
        label = form.opts.label_lower
        assert rights(form, is_superuser=is_superuser) == EXPECTED[label], label


def test_someone_who_has_left_writes_nothing():
    assert not any(any(rights(form, is_active=False)) for form in forms())
