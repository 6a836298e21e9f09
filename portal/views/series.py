"""One series: its chart, averages, explanation, revisions and downloads."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessments.access.pages import valid
from assessments.catalogue.markets import Market
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.governance.methodology import describe
from assessments.intake.writing import XLSX_TYPE, xlsx_bytes
from assessments.ledger import prices
from assessments.ledger.models import Price
from assessments.ledger.prices import Horizon
from assessments.ledger.streams import csv_stream
from portal import conversions, published
from portal.accounts.entitlements import Access
from portal.limits import limit_form
from portal.views.base import attachment, day_field, reader_view
from portal.views.prices import chart_data
from reports.editions import data_table

SPANS = {"3m": ("3 months", 92), "1y": ("A year", 366), "5y": ("5 years", 1827), "all": ("All", 0)}
_RECENT = 15
_MOST_IN_XLSX = 50_000


class ViewForm(forms.Form):
    span = forms.ChoiceField(
        label="Show", required=False, choices=[(key, name) for key, (name, _) in SPANS.items()]
    )
    unit = forms.ChoiceField(required=False)
    compare = forms.ChoiceField(label="Compare with", required=False)
    as_of = day_field("As known on")
    day = day_field("Explain the day")

    def __init__(self, data: Any, market: Market, access: Access) -> None:
        super().__init__({"span": "1y", **data.dict()})
        self.fields["unit"].choices = [(unit, unit) for unit in conversions.units_for(market)]  # type: ignore[attr-defined]
        peers = [
            m
            for m in access.markets
            if m is not market
            and m.covered
            and (m.kind == "assessed" or m.group.code in ("joint", "benchmarks", "outside"))
        ]
        self.fields["compare"].choices = [("", "Nothing"), *((m.code, m.name) for m in peers)]  # type: ignore[attr-defined]

    def moment(self) -> datetime | None:
        day: date | None = valid(self)["as_of"]
        return datetime.combine(day, time.max, timezone.get_current_timezone()) if day else None


def _market(access: Access, code: str) -> Market:
    if code not in access.names.by_code:
        raise Http404
    return access.market(code)


@reader_view
def page(request: HttpRequest, access: Access, code: str) -> HttpResponse:
    market = _market(access, code)
    form = ViewForm(request.GET, market, access)
    asked, horizon = valid(form), Horizon.at(form.moment())
    latest = prices.latest([market], asked["day"] or date.max, horizon).get(market.id, [])
    version = market.nearest_version(latest[0].row.date if latest else timezone.localdate())
    context: dict[str, Any] = {
        "market": market,
        "form": form,
        "as_of": asked["as_of"],
        "latest": latest,
        "specification": describe(version) if version else {},
        "watched": access.user.watches.filter(series_id=market.id).exists(),
    }
    if latest:
        context |= _history(request, access, market, latest[0].row.date, form, horizon)
    return render(request, "portal/series.html", context)


def _history(
    request: HttpRequest,
    access: Access,
    market: Market,
    last: date,
    form: ViewForm,
    horizon: Horizon,
) -> dict[str, Any]:
    asked, as_of = valid(form), form.moment()
    unit, back = asked["unit"] or market.unit, SPANS[asked["span"] or "1y"][1]
    first = last - DAY * back if back else None

    def line(each: Market) -> list[tuple[date, Decimal]]:
        return conversions.convert(each, prices.history(each, first, last, horizon), unit, horizon)

    lines = {market.name: line(market)}
    if asked["compare"]:
        try:
            other = access.market(asked["compare"])
            lines[other.name] = line(other)
        except Refusal as refusal:
            messages.error(request, str(refusal))
    accounts = published.explanations(access, market, last, horizon)
    revised = Price.objects.filter(
        horizon.condition(), series_id=market.id, revision__gt=0
    ).order_by("-id")
    return {
        "unit": unit,
        "chart": chart_data(unit, lines),
        "recent": lines[market.name][: -_RECENT - 1 : -1],
        "averages": {
            length: published.averages(market, length, last - DAY * reach, last, horizon, as_of)[
                :-5:-1
            ]
            for length, reach in (("week", 28), ("month", 120), ("quarter", 366))
        },
        "account": next(
            (each for each in accounts if each["period"] == request.GET.get("period")), accounts[0]
        ),
        "revised": prices.rows(revised[:20]),
    }


class AlertForm(forms.Form):
    side = forms.ChoiceField(choices=[("above", "above"), ("below", "below")])
    level = forms.DecimalField(max_digits=12, decimal_places=4)


@require_POST
@reader_view
def follow(request: HttpRequest, access: Access, code: str) -> HttpResponse:
    market, user, step = _market(access, code), access.user, request.POST.get("do")
    if step == "alert":
        limit_form(request, "alert", 60)
        asked = valid(AlertForm(request.POST))
        alert = user.alerts.create(
            series_id=market.id,
            above=asked["side"] == "above",
            level=asked["level"],
            created_at=timezone.now(),
        )
        messages.success(
            request,
            f"You will get one email: {alert}."
            if user.email
            else "The alert is saved, but your account has no email address.",
        )
    elif step == "watch":
        user.watches.get_or_create(series_id=market.id)
    else:
        user.watches.filter(series_id=market.id).delete()
    return redirect("portal:series", code)


@reader_view
def history_file(
    request: HttpRequest, access: Access, code: str, extension: str
) -> HttpResponseBase:
    market, simulated = _market(access, code), access.known.agency.simulated
    chosen = prices.in_force(
        [market], horizon=Horizon.at(ViewForm(request.GET, market, access).moment())
    )
    if extension == "csv":
        disposition = {"Content-Disposition": f'attachment; filename="{code}.csv"'}
        return StreamingHttpResponse(
            csv_stream(chosen, simulated=simulated), content_type="text/csv", headers=disposition
        )
    if extension != "xlsx":
        raise Http404
    if chosen.count() > _MOST_IN_XLSX:
        raise Refusal(
            f"{code} has over {_MOST_IN_XLSX:,} prices, too many for a workbook. Download the CSV."
        )
    headers, rows = data_table([row.public(market) for row in prices.rows(chosen)], simulated)
    return attachment(xlsx_bytes(headers, rows, "Prices"), f"{code}.xlsx", XLSX_TYPE)
