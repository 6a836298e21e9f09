"""The report archive, web versions and files."""

from datetime import date

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.cache import get_conditional_response

from assessments.access.pages import download
from assessments.access.roles import DESK
from assessments.core.errors import Forbidden
from assessments.intake.writing import XLSX_TYPE
from portal import feeds
from portal.accounts.entitlements import Access
from portal.completeness import daily
from portal.views.base import attachment, reader_view
from reports import content
from reports.editions import superseded, withdrawn
from reports.models import Edition, EditionFile, Report

EXTENSIONS = {"pdf": "application/pdf", "csv": "text/csv", "xlsx": XLSX_TYPE}


def report_for(access: Access, code: str) -> Report:
    report = Report.objects.filter(code=code).first()
    if report is None:
        raise Http404(f"There is no report {code!r}.")
    access.require_report(report)
    return report


def require_open(access: Access, edition: Edition) -> None:
    closed = edition.withdrawals.filter(closed=True).first()
    if closed and access.user.role not in DESK:
        raise Forbidden(f"{edition} is withdrawn, and can no longer be read. {closed.reason}.")


@reader_view
def archive(request: HttpRequest, access: Access) -> HttpResponse:
    chosen = [
        report for report in access.reports if request.GET.get("report", "") in ("", report.code)
    ]
    issued = (
        Edition.objects.filter(report__in=chosen, files__extension="pdf")
        .annotate(superseded=superseded(), withdrawn=withdrawn(), closed=withdrawn(closed=True))
        .select_related("report")
        .defer("content", "prices")
    )
    page = Paginator(issued, 40).get_page(request.GET.get("page"))
    return render(
        request,
        "portal/reports.html",
        {"page": page, "reports": access.reports, "extensions": EXTENSIONS},
    )


@reader_view
def web_version(request: HttpRequest, access: Access, code: str, day: date) -> HttpResponse:
    issued = report_for(access, code).editions.filter(date=day)
    versions = list(issued.annotate(withdrawn=withdrawn()))
    if not versions:
        raise Http404
    edition = next(
        (each for each in versions if str(each.version) == request.GET.get("version")), versions[0]
    )
    if edition.withdrawn:
        require_open(access, edition)
    context = {
        "edition": edition,
        "withdrawal": edition.withdrawn and edition.withdrawals.last(),
        "newest": versions[0],
        "content": content.decode(edition.content),
        "files": edition.files.order_by("id"),
    }
    return render(request, "portal/edition.html", context)


def edition_file(
    request: HttpRequest, access: Access, code: str, day: date, version: int, extension: str
) -> HttpResponseBase:
    found = EditionFile.objects.filter(
        edition__report=report_for(access, code),
        edition__date=day,
        edition__version=version,
        extension=extension,
    ).first()
    if found is None:
        raise Http404(f"{code} has no {extension} file of version {version} for {day}.")
    require_open(access, found.edition)
    tag = f'"{found.file_id}"'
    response = get_conditional_response(request, etag=tag) or download(
        found.file, str(found), EXTENSIONS[extension]
    )
    response["ETag"] = tag
    return response


file = reader_view(edition_file)


@reader_view
def daily_file(request: HttpRequest, access: Access, day: date) -> HttpResponse:
    access.require_prices()
    headers = daily.headers(access, day, timezone.now())
    response = attachment(
        feeds.daily_file(access, day),
        f"{'simulated-' * access.known.agency.simulated}prices-{day:%Y%m%d}.csv",
    )
    for name, value in headers.items():
        response[name] = value
    return response


@reader_view
def dictionary(request: HttpRequest, access: Access) -> HttpResponse:
    return attachment(feeds.dictionary(access), "dictionary.csv")
