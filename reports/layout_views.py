"""Make or edit a report, and see it before saving."""

import json
from contextlib import suppress
from datetime import date
from typing import Any

from django.contrib import messages
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import page, refusals_shown, staff_view
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import Catalogue, catalogue
from assessments.core.calendars import DAY, UncoveredYear, days
from assessments.ledger import prices
from assessments.ledger.models import Price
from reports import definitions
from reports.assembly import assemble
from reports.content import Content
from reports.layout_forms import LayoutForms
from reports.layouts import layout_of
from reports.models import Report


@staff_view(EDITORS)
def design(request: HttpRequest, code: str = "") -> HttpResponse:
    known, report = catalogue(), get_object_or_404(Report, code=code) if code else None
    saved = definitions.mapping_of(report, known) if report else None
    start = {**saved, "code": code, "seen": json.dumps(saved)} if saved else _new(known)
    data = request.POST.copy() if request.method == "POST" else None
    seen = _seen(request) if report else None
    form, content, faults = LayoutForms(data, start, known), None, []
    if data and form.is_valid():
        code, mapping = form.whole.cleaned_data["code"], form.mapping()
        faults = definitions.problems(code, mapping, known)
        with refusals_shown(request):
            if not faults and data.get("do") == "save":
                # If this is refused for another's change, the editor is told once.
                data["seen"] = start.get("seen", "")
                made = definitions.design(
                    actor=actor_of(request),
                    code=code,
                    mapping=mapping,
                    seen=seen,
                    now=timezone.now(),
                )
                messages.success(request, f"{made} is saved. Issued editions keep their layout.")
                return redirect("admin:reports_report_changelist")
            if not faults:
                trial = Report(
                    pk=report.pk if report else None,
                    name=mapping["name"],
                    layout=json.dumps(mapping),
                )
                content = _preview(trial, form.whole.cleaned_data["day"], known)
    return page(
        request,
        "reports/layout.html",
        f"Layout of {report}" if report else "New report",
        form=form,
        faults=faults,
        preview=content,
        series=known.markets,
        groups=known.groups.values(),
    )


def _new(known: Catalogue) -> dict[str, Any]:
    calendars = [calendar.code for calendar in known.calendars.values()]
    return {"calendars": calendars[:1], "sections": [{"title": "Prices", "table": "prices"}]}


def _seen(request: HttpRequest) -> Any:
    try:
        return json.loads(request.POST.get("seen", "")) or {}
    except (ValueError, RecursionError):
        return {}


def _preview(report: Report, day: date | None, known: Catalogue) -> Content:
    """With no day given, the last on which it would have been due with the newest prices."""
    if day is None:
        day = min(Price.objects.aggregate(last=Max("date"))["last"] or date.max, known.today())
        layout, recent = layout_of(report), days(day - DAY * 100, day)[::-1]
        with suppress(UncoveredYear):
            day = next((each for each in recent if layout.is_due(known, each)), day)
    day = min(max(day, date(1900, 1, 1)), known.today())
    return assemble(report, day, prices.Horizon(prices.newest_release()))[0]
