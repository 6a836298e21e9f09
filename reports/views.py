"""The editors' pages for reports, and the auditor's for evidence packs."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessments.access.actors import actor_of
from assessments.access.pages import DayInput, download, has_role, page, refusals_shown, staff_view
from assessments.access.roles import EDITORS, REPORTERS
from assessments.catalogue.markets import catalogue
from assessments.core.calendars import DAY
from assessments.desk.board import default_day
from assessments.jobs.models import Job
from assessments.ledger.prices import Horizon
from reports import awaited, briefing, editions, evidence, references
from reports.assembly import unpublished
from reports.content import Content
from reports.layouts import layout_of
from reports.models import Copy, Edition, EvidencePack, Report


@staff_view()
def of_day(request: HttpRequest, day: date | None = None) -> HttpResponse:
    known, rows = catalogue(), []
    day = day or default_day(known, timezone.now())
    if request.method == "POST":
        with refusals_shown(request):
            _issue_ticked(request, day)
        return redirect("reports:day", day)
    copies = {each.report_id: each for each in Copy.objects.filter(date=day)}
    newest = Edition.objects.filter(~editions.superseded(), date=day).defer("content", "prices")
    issued = {each.report_id: each for each in newest.annotate(withdrawn=editions.withdrawn())}
    with refusals_shown(request):
        rows = [
            (each, issued.get(each.pk))
            for each in known.passing(
                Report.objects.all(), lambda each: layout_of(each).is_due(known, day), day
            )
        ]
    title = f"Reports, {day:%A %-d %B %Y}"
    return page(
        request,
        "reports/day.html",
        title,
        day=day,
        rows=rows,
        listed=[
            (report, edition, copy, None if edition else _as_read(report, day, copy))
            for report, edition in rows
            for copy in [copies.get(report.pk, Copy())]
        ],
        any_unissued=any(edition is None for _, edition in rows),
        is_editor=has_role(request, EDITORS),
        empty={each.pk for each, _ in rows} - awaited.with_prices(known, day, dict(rows)),
        previous=day - DAY,
        following=day + DAY,
    )


def _as_read(report: Report, day: date, copy: Copy) -> dict[str, Any] | None:
    """The words with their figures, without the cost of assembling the tables."""
    if not (copy.commentary or copy.news):
        return None
    content = Content(
        agency="",
        title=report.name,
        date=day,
        simulated=False,
        commentary=copy.commentary,
        news=copy.news,
        change_over=layout_of(report).change_over,
    )
    references.quote(content, Horizon.at(None))
    return {"content": content, "faults": references.unresolved(content)}


def _issue_ticked(request: HttpRequest, day: date) -> None:
    seen = {}
    for ticked in request.POST.getlist("issue"):
        code, _, revision = ticked.partition(":")
        seen[get_object_or_404(Report, code=code)] = _revision(revision)
    issued = editions.issue_together(
        actor=actor_of(request), seen=seen, day=day, now=timezone.now()
    )
    messages.success(request, f"Issued: {', '.join(str(each.report) for each in issued)}.")


def _revision(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 10 else -1


@staff_view()
@require_POST
def live(request: HttpRequest, code: str, day: date) -> HttpResponse:
    """The words as they would be printed, with any queries. Nothing is stored."""
    commentary, news = (
        request.POST.get(name, "")[: editions.LONGEST_COPY] for name in ("commentary", "news")
    )
    report = get_object_or_404(Report, code=code)
    content, _ = editions.worded(report, day, Horizon.at(None), commentary, news)
    doubts = {"faults": references.unresolved(content), "queries": references.queries(content)}
    return render(request, "reports/live.html", {"content": content, **doubts})


@staff_view()
def edit(request: HttpRequest, code: str, day: date) -> HttpResponse:
    report, now, post = get_object_or_404(Report, code=code), timezone.now(), request.POST
    if request.method == "POST":
        who: dict[str, Any] = {"actor": actor_of(request), "now": now}
        words: dict[str, Any] = {
            name: post.get(name, "").replace("\r\n", "\n") for name in ("commentary", "news")
        }
        revision = _revision(post.get("revision", ""))
        with refusals_shown(request):
            copy = editions.write(**who, report=report, day=day, revision=revision, **words)
            if post.get("do") == "preview":
                editions.ask_for_preview(**who, copy=copy)
            elif post.get("do") == "issue":
                [issued] = editions.issue_together(**who, seen={report: copy.revision}, day=day)
                messages.success(request, f"{issued} is issued.")
            return redirect("reports:edit", code, day)
    saved = Copy.objects.filter(report=report, date=day).first() or Copy()
    versions = list(
        report.editions.filter(date=day)
        .defer("content", "prices")
        .prefetch_related("files", "withdrawals")
    )
    typed = tuple(post.get(name, "").replace("\r\n", "\n") for name in ("commentary", "news"))
    keys = [f"{saved.pk}.{saved.previews_asked}", *(str(edition.pk) for edition in versions)]
    return page(
        request,
        "reports/edit.html",
        f"{report}, {day:%A %-d %B %Y}",
        report=report,
        day=day,
        copy=saved,
        versions=versions,
        saved_differs=bool(post and saved.revision) and typed != (saved.commentary, saved.news),
        unpublished=[] if versions else [market.code for market in unpublished(report, day)],
        trouble=Job.objects.filter(kind__in=("preview", "render"), key__in=keys)
        .exclude(error="")
        .first(),
        is_editor=has_role(request, EDITORS),
        is_writer=has_role(request, REPORTERS),
        briefing=None if versions else briefing.brief(report, day),
    )


@staff_view(EDITORS)
def preview(request: HttpRequest, code: str, day: date) -> FileResponse:
    copy = get_object_or_404(Copy, report__code=code, date=day)
    if copy.preview is None:
        raise Http404
    return download(copy.preview, f"DRAFT-{code}-{day}.pdf", "application/pdf")


class PackForm(forms.Form):
    code = forms.CharField(label="Market or series", help_text="Its code.")
    first = forms.DateField(label="From", widget=DayInput)
    last = forms.DateField(label="To", widget=DayInput)


@staff_view()
def packs(request: HttpRequest) -> HttpResponse:
    form = PackForm(request.POST or None, initial=request.GET.dict())
    if form.is_valid():
        asked = form.cleaned_data
        with refusals_shown(request):
            market = catalogue()[asked["code"]]
            evidence.ask(
                actor=actor_of(request),
                market=market,
                first=asked["first"],
                last=asked["last"],
                now=timezone.now(),
            )
            return redirect("reports:evidence")
    recent = list(EvidencePack.objects.select_related("series", "asked_by")[:30])
    failed = set(Job.objects.filter(kind="evidence", state="failed").values_list("key", flat=True))
    rows = [(pack, str(pack.pk) in failed) for pack in recent]
    return page(request, "reports/packs.html", "Evidence packs", form=form, rows=rows)


@staff_view()
def pack_file(request: HttpRequest, pk: int) -> FileResponse:
    pack = get_object_or_404(EvidencePack, pk=pk)
    if pack.file is None:
        raise Http404
    return download(
        pack.file, f"evidence-{pack.series}-{pack.first}-{pack.last}.zip", "application/zip"
    )
