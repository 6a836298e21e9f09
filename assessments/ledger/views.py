"""One published price as staff see it: its formula, its revisions and its release."""

from datetime import date

from django.http import Http404, HttpRequest, HttpResponse

from assessments.access.pages import page, staff_view
from assessments.catalogue.markets import catalogue
from assessments.core import evidence
from assessments.ledger.formulas import formula_of, method_of
from assessments.ledger.models import Price


@staff_view()
def price(request: HttpRequest, code: str, day: date) -> HttpResponse:
    key = {"series__code": code, "date": day, "period": request.GET.get("period", "")}
    revisions = list(
        Price.objects.filter(**key)
        .select_related("release__released_by", "trace__version")
        .order_by("revision")
    )
    if not revisions:
        raise Http404
    wanted = request.GET.get("revision", "")
    shown = next((each for each in revisions if str(each.revision) == wanted), revisions[-1])
    market, trace = catalogue()[code], shown.trace
    record = evidence.decode(trace.evidence) if trace else None
    points = list(record.reads.every_point()) if record else []
    formula = formula_of(shown)
    cited = {(term.code, term.day, term.period) for term in formula}
    inputs = {(p.code, p.date, p.period): p for p in points if (p.code, p.date, p.period) in cited}
    return page(
        request,
        "ledger/price.html",
        f"{market.name}, {day:%-d %B %Y}",
        market=market,
        price=shown,
        revisions=revisions,
        formula=formula,
        inputs=[(point, catalogue()[point.code]) for point in inputs.values()],
        facts=record.reads.facts if record else {},
        method=method_of(shown, market) or "Loaded from a file as history.",
    )
