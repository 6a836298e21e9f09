"""What every API route shares: errors, paging, ETags and CSV."""

import base64
import binascii
import csv
import hashlib
import io
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, ClassVar
from urllib.parse import unquote, urlencode

import msgspec
from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response
from django.views.defaults import page_not_found
from rest_framework import exceptions, serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView, exception_handler

from assessments.access.actors import user_of
from assessments.catalogue.markets import Market
from assessments.core.errors import Forbidden, Refusal
from assessments.intake.imports.plans import BadRows
from assessments.intake.writing import csv_cell
from assessments.ledger.prices import Horizon
from portal.accounts.entitlements import Access

Key = tuple[Any, ...]
Rows = Iterable[tuple[Key, dict[str, Any]]]


def explain_error(error: Exception, context: dict[str, Any]) -> Response | None:
    """Every error has one `detail` sentence that names its cause."""
    if isinstance(error, BadRows):
        problems = [
            {"row": each.row, "field": each.column, "cause": each.explanation}
            for each in error.problems
        ]
        return Response(
            {"detail": f"Nothing was stored. {error.problems[0]}", "problems": problems}, 400
        )
    if isinstance(error, Refusal):
        return Response({"detail": str(error)}, 403 if isinstance(error, Forbidden) else 400)
    if isinstance(error, exceptions.Throttled):
        error.detail = exceptions.ErrorDetail(
            f"You are over the limit of {settings.API_REQUESTS_A_MINUTE} requests a minute. "
            "Retry-After gives the seconds to wait."
        )
    if isinstance(error, exceptions.ValidationError) and isinstance(error.detail, dict):
        causes = (
            f"{name}: {faults[0] if isinstance(faults, list) else faults}"
            for name, faults in error.detail.items()
        )
        return Response({"detail": " ".join(causes)}, 400)
    return exception_handler(error, context)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(
            {"detail": "There is no such route. /api/docs/ lists them."}, status=404
        )
    return page_not_found(request, exception)


class AnyAccept(DefaultContentNegotiation):
    def select_renderer(
        self, request: Request, renderers: Any, format_suffix: str | None = None
    ) -> Any:
        return renderers[0], renderers[0].media_type


class Route(APIView):
    content_negotiation_class: Any = AnyAccept
    access: Access

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.access = Access(user_of(request))
        self.access.require_current()

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        if hasattr(self, "access"):
            response["RateLimit-Policy"] = f"{settings.API_REQUESTS_A_MINUTE};w=60"
            if self.access.known.agency.simulated:
                response["Coalface-Simulated"] = "true"
        return super().finalize_response(request, response, *args, **kwargs)

    def market(self, code: str) -> Market:
        try:
            return self.access.market(code)
        except Forbidden:
            raise
        except Refusal as unknown:
            raise exceptions.NotFound(str(unknown)) from None


class ListRoute(Route):
    """A page is cut after a row's key, and every page of one listing reads the same release,
    so nothing repeats or is skipped while releases go on."""

    query: ClassVar[type[serializers.Serializer[Any]]]
    row: ClassVar[type[serializers.Serializer[Any]]]
    key_type: ClassVar[Any]
    # The reply follows from the ledger and the catalogue alone, so its ETag is known beforehand.
    from_ledger: ClassVar[bool] = False
    asked: dict[str, Any]
    horizon: Horizon

    def rows(self, after: Key | None) -> Rows:
        """In key order. Rows at or before `after` may be left in, and are then dropped."""
        raise TypeError(f"{type(self).__name__} must define rows")

    def columns(self) -> list[str]:
        return list(self.row().fields)

    def csv(self, after: Key | None) -> Iterator[bytes]:
        columns, text = self.columns(), io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(columns)
        for _, row in self._rows_after(after):
            writer.writerow(self._flat(name, row[name]) for name in columns)
            if text.tell() > 1 << 16:
                yield text.getvalue().encode()
                text.seek(0)
                text.truncate()
        yield text.getvalue().encode()

    def get(self, request: Request) -> HttpResponseBase:
        self.asked = self._read_query(request)
        release, after = self._read_cursor(self.asked.get("cursor"))
        self.horizon = Horizon.at(self.asked.get("as_of")) if release is None else Horizon(release)
        self.prepare()
        tag = self._etag(request) if self.from_ledger else None
        if tag and (unchanged := get_conditional_response(request, etag=tag)):
            response: HttpResponseBase = unchanged
        else:
            response = self.reply(request, after)
        if tag:
            response["ETag"] = tag
        return response

    def reply(self, request: Request, after: Key | None) -> HttpResponseBase:
        if self.asked["format"] == "csv":
            return StreamingHttpResponse(self.csv(after), content_type="text/csv; charset=utf-8")
        page = msgspec.json.encode(self.page(request, after))
        return HttpResponse(page, content_type="application/json")

    def codes(self) -> list[str]:
        given = self.request.query_params.getlist("code")
        codes = (code.strip() for each in given for code in each.split(","))
        return list(dict.fromkeys(filter(None, codes)))

    def prepare(self) -> None:
        """Make every refusal here, before a streamed reply has begun."""
        self.markets = [self.market(code) for code in self.codes()]
        if not self.markets:
            if "code" in self.asked:
                raise Refusal("code: Give one or more codes.")
            self.access.require_prices()
            self.markets = self.access.markets

    def page(self, request: Request, after: Key | None) -> dict[str, Any]:
        limit = self.asked["limit"]
        found = list(islice(self._rows_after(after), limit + 1))
        following = None
        if len(found) > limit:
            cursor = base64.urlsafe_b64encode(
                msgspec.json.encode((self.horizon.release, found[limit - 1][0]))
            )
            following = self.link(request, cursor=cursor.decode().rstrip("="))
        return {"results": [row for _, row in found[:limit]], "next": following}

    def link(self, request: Request, **changes: str) -> str:
        """The rest of the query stays as it was sent: escaping each comma could make it too long."""
        sent = request.META.get("QUERY_STRING", "").split("&")
        kept = [each for each in sent if each and unquote(each.partition("=")[0]) not in changes]
        return request.build_absolute_uri(f"{request.path}?{'&'.join([*kept, urlencode(changes)])}")

    def _rows_after(self, after: Key | None) -> Rows:
        return (each for each in self.rows(after) if after is None or each[0] > after)

    def _flat(self, name: str, value: Any) -> Any:
        if isinstance(value, dict | list | bool):
            return msgspec.json.encode(value).decode()
        is_figure = name in ("value", "low", "high", "change", "published_value")
        return value if is_figure else csv_cell(value)

    def _read_query(self, request: Request) -> dict[str, Any]:
        query = self.query(data=request.query_params)
        if unknown := set(request.query_params) - set(query.fields):
            raise Refusal(
                f"There is no parameter {min(unknown)!r}. This route takes: {', '.join(query.fields)}."
            )
        for name, given in request.query_params.lists():
            if len(given) > 1 and name != "code":
                raise Refusal(f"{name} is given twice.")
        query.is_valid(raise_exception=True)
        asked: dict[str, Any] = query.validated_data
        if asked.get("from") and asked.get("to") and asked["from"] > asked["to"]:
            raise Refusal("from is after to.")
        return asked

    def _read_cursor(self, cursor: str | None) -> tuple[int | None, Key | None]:
        if not cursor:
            return None, None
        try:
            text = base64.urlsafe_b64decode(cursor + "==")
            release, key = msgspec.json.decode(text, type=tuple[int, self.key_type])  # type: ignore[name-defined]
            if b"\\u0000" not in text:
                return release, key
        except (ValueError, binascii.Error, msgspec.MsgspecError):
            pass
        raise Refusal("This cursor was not given by this route. Follow `next`, or start again.")

    def _etag(self, request: Request) -> str:
        parts = (
            request.get_full_path(),
            self.horizon.release,
            self.access.known.stamp,
            [m.id for m in self.markets],
        )
        return f'"{hashlib.sha256(repr(parts).encode()).hexdigest()[:32]}"'
