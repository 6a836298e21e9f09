"""One series: its chart, averages, explanation, revisions and downloads."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessments.access.pages import valid
from assessments.catalogue.markets import Market
from assessments.core.calendars import DAY
from assessments.ledger import prices
from assessments.ledger.models import Price
from assessments.ledger.prices import Horizon
from portal import published
from portal.accounts.entitlements import Access
from portal.conversions import Conversion, units_for
from portal.histories import charts, downloads
from portal.histories.forms import SPANS as SPANS
from portal.histories.forms import ViewForm as ViewForm
from portal.histories.lines import Line
from portal.histories.views import table_file
from portal.limits import limit_form
from portal.methodology.statement import stated
from portal.views.base import reader_view

_RECENT = 15
_AVERAGED = (("week", 28), ("month", 120), ("quarter", 366), ("year", 366))


def _market(access: Access, code: str) -> Market:
    if code not in access.names.by_code:
        raise Http404
    return access.market(code)


def _latest(form: ViewForm, horizon: Horizon) -> list[prices.Latest]:
    """The strip on the day asked for, or on the chosen contract's last day if that is earlier."""
    market, line, day = form.market, form.line(), valid(form)["day"] or date.max
    if line.contract:
        stored = prices.in_force([market], None, day, horizon).filter(**line.lookup)
        day = stored.values_list("date", flat=True).last() or day
    return prices.latest([market], day, horizon).get(market.id, [])


@reader_view
def page(request: HttpRequest, access: Access, code: str) -> HttpResponse:
    market = _market(access, code)
    form = ViewForm(request.GET, market, access)
    asked, horizon = valid(form), Horizon.at(form.moment())
    latest = _latest(form, horizon)
    day = latest[0].row.date if latest else access.today
    version = market.nearest_version(day)
    context: dict[str, Any] = {
        "market": market,
        "form": form,
        "line": form.line(),
        "unit": asked["unit"] or market.unit,
        "as_of": asked["as_of"],
        "latest": latest,
        "specification": stated(version, access.known, day) if version else {},
        "watched": access.user.watches.filter(series_id=market.id).exists(),
    }
    if latest:
        context |= _history(form, latest, horizon)
    return render(request, "portal/series.html", context)


def _history(form: ViewForm, latest: list[prices.Latest], horizon: Horizon) -> dict[str, Any]:
    access, market, asked, newest = form.access, form.market, valid(form), latest[0].row.date
    quote = next((each for each in latest if form.line().holds(each.row)), latest[0])
    first, last = form.days(newest)
    drawing = charts.drawing(form, first, last, horizon)
    conversion = Conversion(market, asked["unit"], horizon, access, newest - DAY * 740)
    accounts = published.explanations(access, market, newest, horizon)
    revised = Price.objects.filter(
        horizon.condition(), series_id=market.id, revision__gt=0
    ).order_by("-id")
    shown = {name: asked.get(name) for name in ("unit", "period", "as_of")}
    shown |= {"from": first, "to": last}
    compared = {name: asked.get(name) for name in ("compare", "compare_period", "draw")}
    beside = shown | {"period": "", "code": ",".join(each.key for each in drawing.columns[:2])}
    if (other := form.compared()) and asked["unit"] not in units_for(other.market, access):
        beside["unit"] = ""
    return {
        "quote": quote,
        "chart": drawing.chart(),
        "notes": drawing.notes,
        "zoomed": bool(asked["from"] or asked["to"]),
        "download": _query(shown),
        "compared_download": _query(shown | compared) if asked["compare"] else "",
        "side_by_side": _query(beside),
        "recent": drawing.own[: -_RECENT - 1 : -1],
        "averages": {
            length: published.averages(
                market, length, newest - DAY * reach, newest, horizon, form.moment(), conversion
            )[:-5:-1]
            for length, reach in _AVERAGED
        },
        "account": next(
            (each for each in accounts if each["period"] == quote.row.period), accounts[0]
        ),
        "revised": prices.rows(revised[:20]),
    }


def _query(values: dict[str, Any]) -> str:
    return urlencode({name: value for name, value in values.items() if value})


class AlertForm(forms.Form):
    side = forms.ChoiceField(choices=[("above", "above"), ("below", "below")])
    level = forms.DecimalField(max_digits=12, decimal_places=4)
    unit = forms.CharField(required=False, max_length=40)
    period = forms.CharField(required=False, max_length=20)


@require_POST
@reader_view
def follow(request: HttpRequest, access: Access, code: str) -> HttpResponse:
    market, user, step = _market(access, code), access.user, request.POST.get("do")
    if step == "alert":
        limit_form(request, "alert", 60)
        asked = valid(AlertForm(request.POST))
        line, today = Line.of(market, asked["period"]), access.today
        conversion = Conversion(market, asked["unit"], Horizon.at(None), access, today, today)
        alert = user.alerts.create(
            unit=conversion.unit if conversion.changes else "",
            contract=line.contract,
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
    # Back to the view that it was sent from.
    return redirect(
        f"{reverse('portal:series', args=[code])}?{request.GET.urlencode()}".rstrip("?")
    )


@reader_view
def history_file(
    request: HttpRequest, access: Access, code: str, extension: str
) -> HttpResponseBase:
    """The whole history, unless a range is asked for. With a comparison, the lines side by side."""
    form = ViewForm(request.GET, _market(access, code), access)
    asked, horizon = valid(form), Horizon.at(form.moment())
    first, last = asked["from"], asked["to"]
    if "span" in request.GET and (latest := _latest(form, horizon)):
        first, last = form.days(latest[0].row.date)
    if asked["compare"]:
        table = charts.drawing(form, first, last or date.max, horizon).table()
        return table_file(table, f"{code}-and-{asked['compare']}", extension)
    return downloads.price_file(form, first, last, horizon, extension)
