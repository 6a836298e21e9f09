import logging
from collections.abc import Callable
from typing import Any

from csp.middleware import CSPMiddleware
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from assessments.access.confirmations import Unconfirmed, confirmation_page
from assessments.access.storage import StoreUnavailable
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Forbidden, Refusal
from assessments.intake.reading.sheets import MAX_BYTES
from portal.limits import TooMany

Respond = Callable[[HttpRequest], HttpResponse]
_FORM_OVERHEAD = 2**20
logger = logging.getLogger(__name__)


def agency(request: HttpRequest) -> dict[str, Any]:
    return {"agency": SimpleLazyObject(lambda: catalogue().agency)}


def content_security_policy(respond: Respond) -> Respond:
    def with_admin_exception(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if request.path.startswith("/admin/"):
            # The admin's theme runs on Alpine.js, which evaluates its attributes.
            response._csp_update = {"script-src": ["'unsafe-eval'"]}  # type: ignore[attr-defined]
        if "Cache-Control" not in response:
            patch_cache_control(response, private=True, no_cache=True)
        return response

    policy: Any = CSPMiddleware(with_admin_exception)
    return policy


def request_limits(respond: Respond) -> Respond:
    """Refuse what is too large before reading it, and text that PostgreSQL cannot hold."""

    def check(request: HttpRequest) -> HttpResponse:
        size = request.META.get("CONTENT_LENGTH") or "0"
        if size.isdecimal() and int(size) > _FORM_OVERHEAD:
            most = MAX_BYTES if _may_upload(request) else 0
            if int(size) > most + _FORM_OVERHEAD:
                limit = (most or _FORM_OVERHEAD) // 2**20
                return refused(request, f"That is over the limit of {limit} MB.", 413)
        sent = [request.path, request.META.get("QUERY_STRING", "").replace("%00", "\0")]
        if request.content_type == "application/x-www-form-urlencoded":
            sent += request.POST.values()
        if any("\0" in text for text in sent):
            return refused(request, "The request holds a null character.", 400)
        return respond(request)

    return check


def _may_upload(request: HttpRequest) -> bool:
    """The API checks its key before it reads a body."""
    if request.path.startswith(("/admin/", "/submit/")):
        return request.user.is_authenticated
    return request.path.startswith("/api/v1/submissions/")


def refused(request: HttpRequest, message: str, status: int) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": message}, status=status)
    return render(request, "portal/refused.html", {"message": message}, status=status)


class RefusalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, TooMany):
            response = refused(
                request, f"Too many tries. Wait {error.seconds // 60 + 1} minutes.", 429
            )
            response["Retry-After"] = error.seconds
            return response
        if isinstance(error, StoreUnavailable):
            logger.error("The file store cannot take a file", exc_info=error)
            return refused(request, f"{error} Tell the operator, and try again later.", 503)
        if isinstance(error, Unconfirmed):
            return confirmation_page(request, error)
        if isinstance(error, Refusal):
            return refused(request, str(error), 403 if isinstance(error, Forbidden) else 400)
        return None
