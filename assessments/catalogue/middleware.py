from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from assessments.catalogue.markets import catalogue

Respond = Callable[[HttpRequest], HttpResponse]
# The probes answer with no database, and the API gives its times in UTC.
_ZONELESS = ("/health/", "/ready/", "/api/")


def agency_zone(respond: Respond) -> Respond:
    """Pages show and read times in the agency's zone."""

    def in_zone(request: HttpRequest) -> HttpResponse:
        if request.path.startswith(_ZONELESS):
            return respond(request)
        with timezone.override(catalogue().zone):
            return respond(request)

    return in_zone
