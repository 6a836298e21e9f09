"""Which changes to a company need a second person, whether typed or imported."""

from datetime import datetime

from django.db.models import Q

from assessments.access.actors import Actor
from assessments.approvals import edits
from assessments.approvals.edits import Edit
from assessments.catalogue.markets import catalogue
from assessments.intake.models import Company, Input

# A company is in the group that bears its name, so its name decides affiliation too.
_WEIGHED = {"name", "type", "group"}


def markets_moved(edit: Edit) -> set[str]:
    """Those with an input that names it, if the edit changes how its inputs are weighed."""
    if edit.old is None or not _WEIGHED & {field.name for field in edit.changed}:
        return set()
    named = Q(source=edit.old) | Q(buyer=edit.old) | Q(seller=edit.old) | Q(sleeve=edit.old)
    ids = Input.objects.filter(named).order_by().values_list("market", flat=True).distinct()
    return {market.code for market in map(catalogue().by_id.__getitem__, ids)}


def needs_second(edit: Edit) -> bool:
    """Letting it be named, parting it from a group, or reweighing inputs that are recorded."""
    old, new = edit.old, edit.new
    if old is None:
        return False
    leaves = bool(old.group) and old.group != new.group
    is_parent = old.name != new.name and Company.objects.filter(group__iexact=old.name).exists()
    return (new.may_be_named > old.may_be_named) or leaves or is_parent or bool(markets_moved(edit))


def save(*, actor: Actor, company: Company, now: datetime) -> None:
    """What needs a second person is asked for instead. The command line needs none."""
    if actor.user is None:
        company.save()
        return
    if company.pk is None:
        wanted, company.may_be_named = company.may_be_named, False
        company.save()
        company.may_be_named = wanted
    edit = Edit.of(company)
    if needs_second(edit):
        title = f"Change to the company {edit.old}"
        edits.ask(actor=actor, title=title, edits=[edit], codes=markets_moved(edit), now=now)
    else:
        company.save()
