"""The admin site: its home page is the desk, and its menu shows each role its own pages."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from unfold.sites import UnfoldAdminSite

from assessments.access.roles import DESK, OVERSIGHT, REPORTERS, Roles

# Each entry is a title, an icon, and either a model or a URL with the roles that may open it.
MENU: dict[str, list[tuple[str, str, str, Roles | None]]] = {
    "": [
        ("Desk", "dashboard", "admin:index", DESK),
        ("Reports", "newspaper", "reports:today", DESK),
        ("Forward curves", "show_chart", "desk:curves", DESK),
        ("Published prices", "price_check", "ledger.price", None),
    ],
    "Inputs": [
        ("Deals", "handshake", "intake.deal", None),
        ("Quotes", "swap_vert", "intake.quote", None),
        ("Survey answers", "call", "intake.surveyanswer", None),
        ("Import a file", "upload", "intake:import deals", REPORTERS),
        ("Imported files", "folder", "intake.upload", None),
        ("Saved layouts", "table", "intake.savedmapping", None),
        ("Companies", "factory", "intake.company", None),
        ("Scorecards", "grading", "governance:scorecards", DESK),
    ],
    "Governance": [
        ("Corrections", "edit_note", "governance.correction", None),
        ("Approvals", "how_to_reg", "approvals.approval", None),
        ("Consultations", "forum", "governance.consultation", None),
        ("Complaints", "feedback", "governance.complaint", None),
        ("Notices", "campaign", "governance.notice", None),
        ("Oversight", "visibility", "governance:oversight", OVERSIGHT),
        ("Escalations", "priority_high", "governance.escalation", None),
        ("Attempts to influence", "report", "governance.influence", None),
        ("Yearly reviews", "fact_check", "governance.review", None),
        ("Gifts", "redeem", "governance.gift", None),
        ("Conflicts", "block", "catalogue.conflict", None),
        ("Attestations", "verified", "governance.attestation", None),
    ],
    "Catalogue": [
        ("Markets and series", "list", "catalogue.series", None),
        ("Methodology versions", "rule", "catalogue.version", None),
        ("Rulebook", "menu_book", "rulebooks:rulebook", DESK),
        ("Groups", "category", "catalogue.group", None),
        ("Calendars", "calendar_month", "catalogue.calendar", None),
        ("Clocks", "schedule", "catalogue.clock", None),
        ("Holidays", "event_busy", "catalogue.holiday", None),
        ("Report layouts", "title", "reports.report", None),
    ],
    "Freight": [
        ("Rail routes", "route", "freight.route", None),
        ("Carriers", "train", "freight.carrier", None),
        ("Surcharge programmes", "local_gas_station", "freight.programme", None),
        ("Power regions", "bolt", "freight.region", None),
        ("Heat constants", "thermostat", "freight.constant", None),
        ("Rail metrics", "speed", "freight.railweek", None),
        ("On-time ratings", "schedule", "freight.rating", None),
    ],
    "Subscribers": [
        ("Organisations", "apartment", "portal.organisation", None),
        ("Members", "group", "portal.membership", None),
        ("API keys", "key", "portal.apikey", None),
    ],
    "Audit": [
        ("Evidence packs", "inventory", "reports:evidence", DESK),
        ("Releases", "link", "ledger.release", None),
        ("Days not assessed", "remove", "ledger.notassessed", None),
        ("Nightly replays", "replay", "governance.verification", None),
        ("Who did what", "history", "access.event", None),
        ("Edits", "difference", "pghistory.events", None),
    ],
    "Agency": [
        ("Name and logo", "badge", "catalogue.agency", None),
        ("Users", "person", "access.user", None),
        ("Authorisations", "assignment_ind", "catalogue.authorisation", None),
        ("Jobs", "settings", "jobs.job", None),
    ],
}


class DeskSite(UnfoldAdminSite):
    def check(self, app_configs: Any) -> list[Any]:
        admin.autodiscover()
        return super().check(app_configs)

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        # The desk's views are wrapped by this very site, so cannot be imported before it exists.
        from assessments.desk.views.home import home

        if getattr(request.user, "role", "") not in DESK:
            return redirect("admin:portal_organisation_changelist")
        return home(request)

    def login(self, request: HttpRequest, extra_context: Any = None) -> Any:
        """Everyone logs in at one page, which has the lockout and the second factor."""
        if request.user.is_authenticated and not self.has_permission(request):
            raise PermissionDenied
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """Every page would otherwise list every model, for a menu that is not shown."""
        return super().get_app_list(request, app_label) if app_label else []


def agency_name(request: HttpRequest) -> str:
    from assessments.catalogue.markets import catalogue

    return catalogue().agency.name


def navigation(request: HttpRequest) -> list[dict[str, Any]]:
    viewers = {
        model._meta.label_lower: getattr(each, "viewers", ())
        for model, each in admin.site._registry.items()
    }
    groups = []
    for title, entries in MENU.items():
        items = []
        for name, icon, target, roles in entries:
            if getattr(request.user, "role", "") in (roles or viewers[target]):
                view, *arguments = (
                    target.split() if roles else [f"admin:{target.replace('.', '_')}_changelist"]
                )
                link = reverse(view, args=arguments)
                here = request.path == link or (
                    view != "admin:index" and request.path.startswith(link)
                )
                items.append({"title": name, "icon": icon, "link": link, "active": here})
        if items:
            groups.append(
                {"title": title, "items": items, "collapsible": title not in ("", "Inputs")}
            )
    return groups
