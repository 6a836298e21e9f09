"""The catalogue, reports, notices, the calendar, and the files for trading systems."""

import heapq
from datetime import date, datetime
from operator import itemgetter
from typing import Annotated, Any

import msgspec
from django.db.models import QuerySet
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.catalogue.markets import Market
from assessments.catalogue.timetable import occasions
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.governance.methodology import describe
from assessments.governance.models import Notice
from assessments.ledger.prices import timestamp
from assessments.ledger.replaced import replaced
from portal import feeds, published
from portal.api import shapes
from portal.api.base import Key, ListRoute, Route, Rows
from portal.api.schema import ERRORS, listed
from portal.completeness import daily, declarations
from portal.completeness.status import ended_on
from portal.views.reports import EXTENSIONS, edition_file, report_for
from reports.editions import withdrawn
from reports.models import Edition

_DAY = OpenApiParameter("day", OpenApiTypes.DATE, OpenApiParameter.PATH)
_CSV: dict[Any, Any] = {(200, "text/csv"): OpenApiTypes.STR, **ERRORS}
LONGEST_CALENDAR = DAY * 731
Moment = Annotated[datetime, msgspec.Meta(tz=True)]


def _series(market: Market) -> dict[str, Any]:
    today = market.catalogue.today()
    described = {version: describe(version) for version in market.versions}
    running = market.nearest_version(today)
    return {
        "code": market.code,
        "name": market.name,
        "kind": market.kind,
        "group": market.group.code,
        "unit": market.unit,
        "places": market.places,
        "notes": market.series.notes,
        "ended": ended_on(market, today) is not None,
        "ends_on": market.ends_on,
        "specification": described[running] if running else {},
        "versions": [
            {
                name: getattr(version, name)
                for name in ("valid_from", "valid_to", "method", "frequency")
            }
            | {"specification": terms}
            for version, terms in described.items()
        ],
    }


@listed("series")
class SeriesList(ListRoute):
    """The series that you may see, with their specifications and versions."""

    query, row, key_type = shapes.CodeQuery, shapes.Series, tuple[str]

    def rows(self, after: Key | None) -> Rows:
        codes = sorted(
            market.code for market in self.markets if not after or market.code > after[0]
        )
        return (((code,), _series(self.access.known[code])) for code in codes)


class OneSeries(Route):
    @extend_schema(operation_id="one_series", responses={200: shapes.Series, **ERRORS})
    def get(self, request: Request, code: str) -> Response:
        """One series, with its specification and versions."""
        return Response(_series(self.market(code)))


@listed("reports")
class Reports(ListRoute):
    """Issued editions, every version, in the order issued, with links to their files."""

    query, row, key_type = shapes.ReportQuery, shapes.Edition, tuple[int]

    def prepare(self) -> None:
        self.access.require_reports()
        self.reports = self.access.reports
        if code := self.asked.get("code"):
            self.reports = [report_for(self.access, code)]

    def rows(self, after: Key | None) -> Rows:
        span = (self.asked.get("from", date.min), self.asked.get("to", date.max))
        issued = Edition.objects.filter(
            report__in=self.reports,
            date__range=span,
            files__extension="pdf",
            pk__gt=after[0] if after else 0,
        ).annotate(withdrawn=withdrawn(), closed=withdrawn(closed=True))
        for each in (
            issued.select_related("report").defer("content", "prices").order_by("pk").iterator(1000)
        ):
            links = {
                extension: self.request.build_absolute_uri(
                    reverse(
                        "api:report-file",
                        args=[each.report.code, each.date, each.version, extension],
                    )
                )
                for extension in EXTENSIONS
            }
            about = {
                "code": each.report.code,
                "name": each.report.name,
                "date": each.date,
                "version": each.version,
            }
            status = "closed" if each.closed else "withdrawn" if each.withdrawn else "issued"
            issued_at = timestamp(each.issued_at)
            yield (each.pk,), {**about, "issued_at": issued_at, **links, "status": status}


class ReportFile(Route):
    @extend_schema(
        operation_id="report_file",
        parameters=[
            _DAY,
            OpenApiParameter("extension", str, OpenApiParameter.PATH, enum=list(EXTENSIONS)),
        ],
        responses={**{(200, kind): OpenApiTypes.BINARY for kind in EXTENSIONS.values()}, **ERRORS},
    )
    def get(
        self, request: Request, code: str, day: date, version: int, extension: str
    ) -> HttpResponseBase:
        """One version of an edition, as PDF, CSV or XLSX."""
        return edition_file(request, self.access, code, day, version, extension)


@listed("notices")
class Notices(ListRoute):
    """Corrections, days not assessed, consultations, decisions and other notices, oldest first."""

    # The key is the time, then 0 for a written notice or 1 for a day not assessed, then its number.
    query, row, key_type = shapes.SpanQuery, shapes.Notice, tuple[Moment, int, int]

    def prepare(self) -> None:
        """A reader of reports alone has notices too."""

    def rows(self, after: Key | None) -> Rows:
        first, last = self.asked.get("from", date.min), self.asked.get("to", date.max)
        written = published.notices(self.access).filter(published_at__date__range=(first, last))
        gaps = declarations.announced(self.access.markets, first, last)
        if after:
            written = written.filter(published_at__gte=after[0])
            gaps = gaps.filter(declared_at__gte=after[0])
        by_id = self.access.known.by_id
        declared: Rows = (
            ((each.declared_at, 1, each.pk), declarations.notice(by_id[each.series_id], each))
            for each in gaps.iterator(1000)
        )
        return heapq.merge(self._written(written), declared, key=itemgetter(0))

    def _written(self, chosen: QuerySet[Notice]) -> Rows:
        for each in chosen.order_by("published_at", "pk"):
            rows = published.corrected_rows(self.access, each)
            before = replaced([row for _, row in rows])
            revised = [
                row.public(market)
                | {"was": before[row.id].public(market)["value"] if row.id in before else None}
                for market, row in rows
            ]
            about = {name: getattr(each, name) for name in ("id", "kind", "title", "body")}
            yield (
                (each.published_at, 0, each.pk),
                {**about, "published_at": timestamp(each.published_at), "prices": revised}
                | {"code": None, "date": None},
            )


@listed("calendar")
class Calendar(ListRoute):
    """Closes, roll dates and holidays; by default for the next 31 days."""

    query, row, key_type = shapes.CalendarQuery, shapes.Occasion, tuple[date, int]

    def prepare(self) -> None:
        self.first = self.asked.get("from") or min(
            self.access.known.today(), self.asked.get("to", date.max)
        )
        self.last = self.asked.get("to") or self.first + DAY * 31
        if self.last - self.first > LONGEST_CALENDAR:
            raise Refusal("Ask for at most two years of the calendar at a time.")
        only = []
        if "code" in self.asked:
            super().prepare()
            only = self.markets
        self.occasions = occasions(self.access.known, self.first, self.last, only)

    def rows(self, after: Key | None) -> Rows:
        for number, each in enumerate(self.occasions):
            at = each.at and timestamp(each.at)
            yield (
                (each.date, number),
                {
                    "date": each.date,
                    "kind": each.kind,
                    "title": each.title,
                    "at": at,
                    "codes": list(each.codes),
                },
            )


class DailyFile(Route):
    @extend_schema(operation_id="daily_file", parameters=[_DAY], responses=_CSV)
    def get(self, request: Request, day: date) -> HttpResponse:
        """One weekday's prices in the ten-column layout, with corrections since the file before.

        The header `Coalface-Complete` is true once nothing more is awaited. A future day is a 404.
        """
        self.access.require_prices()
        headers = daily.headers(self.access, day, timezone.now())
        return HttpResponse(
            feeds.daily_file(self.access, day), "text/csv; charset=utf-8", headers=headers
        )


class Dictionary(Route):
    @extend_schema(operation_id="dictionary", responses=_CSV)
    def get(self, request: Request) -> HttpResponse:
        """What each code and number in the daily file means."""
        self.access.require_prices()
        return HttpResponse(feeds.dictionary(self.access), content_type="text/csv; charset=utf-8")
