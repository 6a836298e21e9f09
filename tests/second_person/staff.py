"""People with narrow rights, and the second person's part."""

from assessments.approvals import requests
from assessments.approvals.models import Approval
from assessments.catalogue.models import Conflict
from tests.portal.readers import web
from tests.support import actor, market


def reporter_for(code):
    who = actor(f"reporter-for-{code}", "reporter", all_markets=False)
    who.user.authorisations.get_or_create(market_id=market(code).id)
    return who


def with_conflict_in(code, role="manager"):
    who = actor(f"{role}-with-interest", role)
    Conflict.objects.create(user=who.user, market_id=market(code).id, interest="Holds a cargo")
    return who


def waiting():
    return Approval.objects.get(state="proposed")


def approve(who="manager"):
    """On its page. Returns whether it is now approved."""
    asked = waiting()
    web(who).post(requests.path_of(asked), {"do": "approve"})
    asked.refresh_from_db()
    return asked.state == "approved"
