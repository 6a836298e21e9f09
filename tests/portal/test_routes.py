"""Every route in the URL list, tried as every role."""

import re
from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from assessments.access.roles import Role
from assessments.governance.models import Complaint, Consultation, Correction
from assessments.intake.models import Input
from assessments.ledger.models import Price
from portal.models import Calculation
from reports.models import Edition
from tests.portal.readers import ARA, DAILY, key_of, web

EVERYONE = {"visitor", *Role.values}
USERS = set(Role.values)
READERS = USERS - {"contributor"}
EDITORS = {"editor", "manager"}
REPORTERS, OVERSIGHT = EDITORS | {"reporter"}, EDITORS | {"auditor"}
DESK = REPORTERS | {"auditor"}
SELLERS = {"sales", "manager"}
# Who is let in. The first pattern that fits a route's name decides, and a route needs one.
RULES = [
    (r"portal:(login|logout|forgotten|set-password|logo|unsubscribe)", EVERYONE),
    (r"portal:(methodolog.*|consultations?|calendar.*)|health|ready|schema|api-docs", EVERYONE),
    (r"log:.*|first-run:found", EVERYONE),
    (r"portal:submit.*|api:submissions", {"contributor"}),
    (r"portal:(series|follow|history|proof|edition.*)", READERS),
    (r"portal:(delivery|destination.*|new-webhook|new-sftp)", READERS),
    (r"api:(one-series|report-file|averages|explanations|proofs|table)", READERS),
    (r"(portal|api):.*", USERS),
    (r"admin:portal_apikey_add", set()),
    (r"admin:portal_.*_(add|delete)", SELLERS),
    (r"admin:portal_.*", SELLERS | {"auditor"}),
    (r"admin:(catalogue_series|governance_gift)_.*", DESK | {"sales"}),
    (r"admin:access_user_.*|admin:auth_.*", {"manager", "auditor"}),
    (r"admin:(access_event|pghistory_events|jobs_job)_.*", OVERSIGHT),
    (r"admin:governance_(complaint|review|verification)_.*", OVERSIGHT),
    (r"admin:[a-z]+_.*_(changelist|add|change|delete|history)", DESK),
    (r"admin:(index|login|logout|password_change.*|jsi18n|search|app_list)", DESK | {"sales"}),
    (r"admin:(autocomplete|toggle_sidebar)", DESK | {"sales"}),
    (r"admin:view_on_site", EVERYONE),
    (r"governance:(complaint|oversight)", OVERSIGHT),
    (r"governance:proposal|desk:review|reports:preview", EDITORS),
    (r"governance:(start|fill)|desk:formula|reports:(amend|layout)|first-run:steps", EDITORS),
    (r"governance:(propose|late)|desk:(act|grid|verdict)", REPORTERS),
    (r"(admin|desk|intake|ledger|governance|reports|rulebooks|first-run):.*", DESK),
]
# Writing takes more than being let in, so on these a refusal is no fault.
MAY_REFUSE = r"admin:.*(add|delete|import|export|password_change|autocomplete|login).*|intake:.*"


def routes(patterns=None, namespace=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            yield from routes(
                each.url_patterns, f"{each.namespace}:" if each.namespace else namespace
            )
        elif each.name:
            yield namespace + each.name, each


def address(name, pattern):
    edition = Edition.objects.filter(report__code=DAILY).first()
    given = {
        "code": DAILY if re.search("edit|report", name) else ARA,
        "day": edition.date,
        "version": 1,
        "extension": "csv",
        "kind": "deal" if name == "desk:verdict" else "deals",
        "uidb64": "MQ",
        "token": "expired",
        "app_label": "portal",
    }
    if name == "desk:curve":
        given["code"] = "curve-ara"
    wanted = pattern.pattern.regex.groupindex
    if wanted.keys() - given.keys():
        models = {"consultation": Consultation, "complaint": Complaint, "correction": Correction}
        models |= {"propose": Price, "replay": Price, "input": Input, "calculation": Calculation}
        page = getattr(pattern.callback, "model_admin", None)
        model = page.model if page else models.get(name.partition(":")[2])
        row = model and model._meta.managed and model._default_manager.first()
        given = dict.fromkeys(wanted, row.pk if row else 1) | given
    query = f"?code={ARA}" if name in ("api:averages", "api:explanations", "api:table") else ""
    query = f"?code={ARA}&date={edition.date}" if name == "api:proofs" else query
    return reverse(name, kwargs={each: given[each] for each in wanted}) + query


def is_turned_away(response):
    at_login = response.status_code == 302 and urlsplit(response.url).path.endswith("/login/")
    return at_login or response.status_code in (401, 403)


@pytest.mark.parametrize("role", sorted(EVERYONE))
def test_every_route_lets_in_only_its_roles_and_never_fails(demo, role):
    def log_in():
        if role == "visitor":
            return Client(raise_request_exception=False)
        return web(
            role, raise_request_exception=False, headers={"Authorization": f"Bearer {key_of(role)}"}
        )

    client, faults, tried = log_in(), [], 0
    for name, pattern in routes():
        allowed = next((who for form, who in RULES if re.fullmatch(form, name)), None)
        assert allowed is not None, f"Say who may open {name}"
        path = address(name, pattern)
        # An empty post to a model's page draws the same form again, so is tried only if barred.
        methods = ["get"] if role in allowed and name.startswith("admin:") else ["get", "post"]
        for method in methods:
            response, tried = getattr(client, method)(path), tried + 1
            response.getvalue()
            if response.status_code >= 500 and name != "ready":
                faults.append(f"{method} {path} failed")
            elif role not in allowed:
                if name.endswith(("_add", "_change")) and not is_turned_away(response):
                    # Some of the admin's pages only point to the page that does the work.
                    response = client.get(response.get("Location", path))
                # The admin sends a stranger's logout, and the history of a missing row, home.
                sent_home = (
                    name.endswith(("logout", "_history")) and response.get("Location") == "/admin/"
                )
                if not (is_turned_away(response) or sent_home or response.status_code == 405):
                    faults.append(f"{method} {path} let them in: {response.status_code}")
            elif (
                method == "get" and is_turned_away(response) and not re.fullmatch(MAY_REFUSE, name)
            ):
                faults.append(f"{path} turned them away")
        if name.endswith("logout"):
            client = log_in()
    assert not faults, "\n".join(faults)
    assert tried > 250
