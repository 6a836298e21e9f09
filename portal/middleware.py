import logging
import re
from collections.abc import Callable, Iterator
from tempfile import SpooledTemporaryFile
from typing import Any

from csp.middleware import CSPMiddleware
from django.contrib.admin.options import IncorrectLookupParameters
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
from portal.limits import LONGEST_ADDRESS, TOO_LONG, TooMany
from portal.submissions import MOST_BYTES

Respond = Callable[[HttpRequest], HttpResponse]
# Anyone may send a report to be checked against the log.
_REPORT_BYTES = 20 * 2**20
_FORM_OVERHEAD = 2**20
_PLAIN_FORM = "application/x-www-form-urlencoded"
_ENDLESS_NUMBER = re.compile(r"(?<!\d)\d{1000}")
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
    """Refuse what is too large before reading it, and text that PostgreSQL or int() cannot take."""

    def check(request: HttpRequest) -> HttpResponse:
        if _address_length(request) > LONGEST_ADDRESS:
            return refused(request, TOO_LONG, 414)
        # Java's clients say ISO-8859-1 unless told, and Django's own refusal of it fails.
        if request.content_type == _PLAIN_FORM and (request.encoding or "utf-8").lower() != "utf-8":
            return refused(request, "Send the form in UTF-8, and name no other charset.", 415)
        if "chunked" in request.headers.get("Transfer-Encoding", "").lower():
            from gunicorn.http.errors import ParseException

            try:
                _gather_chunks(request)
            except (OSError, ParseException):
                return refused(request, "The request's body was cut short or garbled.", 400)
        size = request.META.get("CONTENT_LENGTH") or "0"
        if size.isdecimal() and int(size) > _FORM_OVERHEAD:
            most = _upload_limit(request)
            if int(size) > most + _FORM_OVERHEAD:
                limit = (most or _FORM_OVERHEAD) // 2**20
                return refused(request, f"That is over the limit of {limit} MB.", 413)
        for text in _texts(request):
            if "\0" in text:
                return refused(request, "The request holds a null character.", 400)
            if _ENDLESS_NUMBER.search(text):
                return refused(request, "The request holds a number that is too long.", 400)
        return respond(request)

    return check


def _address_length(request: HttpRequest) -> int:
    """Less the cursor, so that an address which is taken gives a `next` which is taken too."""
    query = request.META.get("QUERY_STRING", "")
    return len(request.path) + len(re.sub(r"&?\b(cursor|after)=[^&]*", "", query))


def _texts(request: HttpRequest) -> Iterator[str]:
    yield request.path
    forms = [request.GET]
    if request.content_type == _PLAIN_FORM or (
        request.content_type == "multipart/form-data" and not request.path.startswith("/api/")
    ):
        forms.append(request.POST)
    for form in forms:
        for name, values in form.lists():
            yield from (name, *values)


def _gather_chunks(request: HttpRequest) -> None:
    """Django reads a body that states no length as empty. This stops just past the limit."""
    if request.META.get("CONTENT_LENGTH") or not request.META.get("wsgi.input_terminated"):
        return
    # The API has not checked its key yet, so it is given no more room than it could use.
    most = _upload_limit(request) + _FORM_OVERHEAD
    most = min(most, MOST_BYTES) if request.path.startswith("/api/") else most
    body = SpooledTemporaryFile(_FORM_OVERHEAD)  # noqa: SIM115
    while body.tell() <= most and (block := request.META["wsgi.input"].read(1 << 16)):
        body.write(block)
    request.META["CONTENT_LENGTH"] = str(body.tell())
    body.seek(0)
    request._stream = body  # type: ignore[assignment]


def _upload_limit(request: HttpRequest) -> int:
    if request.path == "/log/":
        return _REPORT_BYTES
    return MAX_BYTES if _may_upload(request) else 0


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
            logger.error("The file store is not available", exc_info=error)
            return refused(request, f"{error} Tell the operator, and try again later.", 503)
        if isinstance(error, Unconfirmed):
            return confirmation_page(request, error)
        if isinstance(error, IncorrectLookupParameters):
            return refused(request, "The filter in this address cannot be read.", 400)
        if isinstance(error, Refusal):
            return refused(request, str(error), 403 if isinstance(error, Forbidden) else 400)
        return None
