"""Curves as an editor checks them: against earlier days, the anchor, the quotes and the fit."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone

from assessments.access.pages import page, refusals_shown, staff_view
from assessments.catalogue.markets import Market, catalogue
from assessments.core.calendars import DAY
from assessments.core.derived.curve_links import as_months
from assessments.core.evidence import Evidence
from assessments.core.money import rounded
from assessments.core.periods import period_of
from assessments.desk import board, drafts, fits
from assessments.desk.charts import curve_chart
from assessments.desk.models import CurveFit
from assessments.ledger import prices
from assessments.ledger.charts import Line, line_chart

_EARLIER = {"The day before": 1, "A week ago": 7, "A month ago": 30}


@staff_view()
def every_curve(request: HttpRequest) -> HttpResponse:
    known = catalogue()
    curves = [market for market in known.markets if market.kind == "curve" and market.covered]
    latest = prices.latest(curves)
    newest = CurveFit.objects.order_by("version__series_id", "-date", "-id").distinct(
        "version__series_id"
    )
    fitted = {fit.version.series_id: fit for fit in newest.select_related("version")}
    today = board.default_day(known, timezone.now())
    rows = [
        {
            "market": market,
            "first": next(iter(latest.get(market.id, [])), None),
            "labels": Counter(each.row.method for each in latest.get(market.id, [])).most_common(),
            "fit": (fit := fitted.get(market.id)),
            "passes": fit and fits.passes(fit.r_squared, fit.version),
        }
        for market in curves
    ]
    return page(
        request,
        "desk/curves.html",
        "Forward curves",
        rows=rows,
        today=today,
        late=fits.late_curves(timezone.now()),
    )


@staff_view()
def curve(request: HttpRequest, code: str, day: date) -> HttpResponse:
    market = catalogue().by_code.get(code)
    if market is None or market.kind != "curve":
        raise Http404
    context: dict[str, Any] = {
        "market": market,
        "day": day,
        "previous": day - DAY,
        "following": day + DAY,
    }
    with refusals_shown(request):
        draft = drafts.one(market, day, "", timezone.now(), keep=False)
        out = prices.latest([market], day)[market.id] if draft.price else []
        points: list[Any] = [each.row for each in out] or draft.outcome.figures
        earlier = {
            label: prices.latest([market], day - DAY * gap).get(market.id, [])
            for label, gap in _EARLIER.items()
        }
        before = [{each.row.period: each.row.value for each in strip} for strip in earlier.values()]
        lines = {"This day": _line({point.period: point.value for point in points})}
        lines |= {label: _line(values) for label, values in zip(earlier, before, strict=True)}
        lines["Anchor"] = _anchor(market, day, draft.evidence)
        context |= {
            "draft": draft,
            "chart": curve_chart(lines, draft) if points else "",
            "earlier": list(earlier),
            "rows": [
                (point, [_move(point.value, each.get(point.period)) for each in before])
                for point in points
            ],
        }
    kept = list(
        CurveFit.objects.filter(version__series_id=market.id, date__lte=day).select_related(
            "version"
        )
    )
    history = [(fit.date, fit.r_squared) for fit in kept if fit.r_squared is not None]
    threshold = [(when, fits.settings_of(kept[-1].version).threshold) for when, _ in history]
    context |= {
        "fits": kept[::-1][:8],
        "fit_chart": line_chart({"r²": history, "Threshold": threshold}, "r²", 5, 2.2),
    }
    return page(request, "desk/curve.html", f"{market.name}, {day:%a %-d %B %Y}", **context)


def _line(values: dict[str, Decimal | None]) -> Line:
    months = ((period_of(label), value) for label, value in values.items() if label)
    return [
        (month.first, value)
        for month, value in months
        if month.length == "month" and value is not None
    ]


def _anchor(market: Market, day: date, evidence: Evidence) -> Line:
    code = market.recipe(market.version(day)).inputs["anchor"].code
    months, _ = as_months(evidence.reads.points.get(f"{code} strip", []), day)
    return [(month.first, rounded(price.value)) for month, price in months.items()]


def _move(value: Decimal | None, before: Decimal | None) -> Decimal | None:
    return None if value is None or before is None else value - before
