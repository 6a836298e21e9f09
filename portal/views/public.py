"""Pages that need no login: methodology, consultations and the calendar. And complaints, which do."""

import hashlib
from datetime import UTC, datetime, time, timedelta
from itertools import groupby

import icalendar
from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import refusals_shown, valid
from assessments.catalogue.markets import catalogue
from assessments.catalogue.timetable import occasions
from assessments.core.calendars import DAY
from assessments.core.outcome import REASONS
from assessments.governance import backtests, complaints, consultations
from assessments.governance.models import Comment
from portal.accounts.entitlements import Access
from portal.limits import limit_form
from portal.methodology.statement import changes, stated
from portal.views.base import day_field, reader_view


def methodologies(request: HttpRequest) -> HttpResponse:
    """Derived series run to a thousand, so a group of them is listed only when it is asked for."""
    ours = [market for market in catalogue().markets if market.covered and market.kind != "outside"]
    groups = [
        (group, list(markets)) for group, markets in groupby(ours, key=lambda market: market.group)
    ]
    context = {"groups": groups, "reasons": REASONS, "base_url": reverse("portal:methodologies")}
    return render(request, "portal/methodologies.html", context)


def methodology(request: HttpRequest, code: str) -> HttpResponse:
    market = catalogue().by_code.get(code)
    if market is None or not market.covered or market.kind == "outside":
        raise Http404
    today, versions = timezone.localdate(), market.versions
    history = [
        (
            version,
            stated(version, market.catalogue, today),
            changes(versions[number - 1], version, market.catalogue) if number else [],
            version is market.nearest_version(today),
        )
        for number, version in enumerate(versions)
    ]
    context = {
        "market": market,
        "history": history[::-1],
        "today": today,
        "consultations": consultations.public().filter(series_id=market.id),
    }
    return render(request, "portal/methodology.html", context)


def consultation_list(request: HttpRequest) -> HttpResponse:
    now = timezone.now()
    listed = [(each, consultations.is_open(each, now)) for each in consultations.public()]
    return render(request, "portal/consultations.html", {"consultations": listed})


class CommentForm(forms.ModelForm):
    class Meta:
        model = Comment
        fields = ["name", "organisation", "email", "text", "confidential"]
        widgets = {"text": forms.Textarea({"rows": 6})}


def consultation(request: HttpRequest, pk: int) -> HttpResponse:
    case, now = get_object_or_404(consultations.public(), pk=pk), timezone.now()
    limit_form(request, "comment")
    form = CommentForm(request.POST or None)
    if form.is_valid():
        with refusals_shown(request):
            consultations.comment(consultation=case, comment=form.save(commit=False), now=now)
            messages.success(request, "Thank you. Your comment is received.")
            return redirect("portal:consultation", pk)
    context = {
        "consultation": case,
        "differences": case.differences,
        "is_open": consultations.is_open(case, now),
        "comments": consultations.published_comments(case, now),
        "chart": backtests.chart(case.backtest)
        if case.backtest and case.backtest_is_public
        else "",
        "form": form,
    }
    return render(request, "portal/consultation.html", context)


class FromForm(forms.Form):
    first = day_field("From")


def calendar(request: HttpRequest) -> HttpResponse:
    form = FromForm(request.GET)
    first = valid(form)["first"] or timezone.localdate()
    found = occasions(catalogue(), first, first + DAY * 92)
    closes = [each for each in found if each.kind == "close" and each.date < first + DAY * 14]
    context = {
        "form": form,
        "closes": closes,
        "events": [each for each in found if each.kind != "close"],
    }
    return render(request, "portal/calendar.html", context)


def calendar_feed(request: HttpRequest) -> HttpResponse:
    """A year of holidays and rolls, and a quarter of closes."""
    known, today = catalogue(), timezone.localdate()
    name = f"{known.agency.name} publication schedule" + " (simulated)" * known.agency.simulated
    feed = icalendar.Calendar()
    for key, value in (
        ("prodid", "-//Coalface//Schedule//EN"),
        ("version", "2.0"),
        ("x-wr-calname", " ".join(name.split())),
    ):
        feed.add(key, value)
    stamp = datetime.combine(today, time(), UTC)
    for each in occasions(known, today - DAY * 7, today + DAY * 366):
        if each.at and each.date > today + DAY * 92:
            continue
        start, length = (
            (each.at.astimezone(UTC), timedelta(minutes=1)) if each.at else (each.date, DAY)
        )
        event = icalendar.Event()
        event.add(
            "uid", hashlib.sha256(f"{start} {each.kind} {each.title}".encode()).hexdigest()[:32]
        )
        details = {
            "summary": f"{each.kind.capitalize()}: {each.title}",
            "description": ", ".join(each.codes),
            "transp": "TRANSPARENT",
        }
        for key, detail in {
            "dtstamp": stamp,
            "dtstart": start,
            "dtend": start + length,
            **details,
        }.items():
            event.add(key, detail)
        feed.add_component(event)
    return HttpResponse(feed.to_ical(), content_type="text/calendar; charset=utf-8")


def logo(request: HttpRequest) -> HttpResponse:
    if file := catalogue().agency.logo:
        return HttpResponse(file.read(), content_type="image/png")
    raise Http404


class ComplaintForm(forms.Form):
    code = forms.CharField(label="Series code", required=False, help_text="If it concerns a price.")
    day = day_field("The price's date")
    text = forms.CharField(
        label="Your complaint", max_length=20_000, widget=forms.Textarea({"rows": 6})
    )


@reader_view
def complain(request: HttpRequest, access: Access) -> HttpResponse:
    limit_form(request, "complaint")
    now, appealed = timezone.now(), request.POST.get("appeal", "")
    form = ComplaintForm(None if appealed else request.POST or None, initial=request.GET.dict())
    with refusals_shown(request):
        if appealed.isdecimal():
            case = get_object_or_404(access.user.complaints, pk=appealed)
            complaints.appeal(
                actor=actor_of(request),
                complaint=case,
                text=request.POST.get("text", "")[:20_000],
                now=now,
            )
            return redirect("portal:complaints")
        if form.is_valid():
            asked = form.cleaned_data
            series = access.names[asked["code"]].series if asked["code"] else None
            made = complaints.lodge(
                actor=actor_of(request),
                series=series,
                day=asked["day"],
                text=asked["text"],
                now=now,
            )
            messages.success(
                request, f"{made} is acknowledged. We will answer by {made.due_date:%-d %B %Y}."
            )
            return redirect("portal:complaints")
    mine = [
        (each, complaints.may_appeal(each, now))
        for each in access.user.complaints.select_related("series")
    ]
    return render(request, "portal/complaints.html", {"form": form, "complaints": mine})
