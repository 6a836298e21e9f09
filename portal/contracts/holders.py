"""Whose a contract is, and who may read it."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q, QuerySet

from assessments.access.models import User
from assessments.catalogue.markets import catalogue
from portal.accounts.entitlements import Access
from portal.contracts.models import Contract
from portal.contracts.records import Clause


def contracts_of(user: User) -> QuerySet[Contract]:
    own = Q(organisation=None, author=user)
    return Contract.objects.filter(own | Q(organisation__members__user=user)).distinct()


def is_entitled(access: Access, clause: Clause) -> bool:
    return all(access.sees(access.known[code]) for code in clause.inputs.values())


def require_entitled(access: Access, clause: Clause) -> None:
    for code in clause.inputs.values():
        access.market(code)


def readers(contract: Contract, now: datetime) -> Iterator[Access]:
    """Those who hold it and are entitled to every series that it reads."""
    holders = User.objects.filter(pk=contract.author_id)
    if contract.organisation_id:
        holders = User.objects.filter(membership__organisation=contract.organisation_id)
    known = catalogue()
    for user in holders.filter(is_active=True).order_by("pk"):
        if is_entitled(access := Access(user, known.today(now), known), contract.clause):
            yield access
