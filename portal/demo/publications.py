"""The demo's reports, with a correction, a consultation and a complaint to look at."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from assessments.access.actors import named
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Version
from assessments.core.calendars import DAY
from assessments.governance import complaints, consultations, corrections
from assessments.governance.models import Comment, Correction
from assessments.ledger import prices
from portal.demo.trading import Desk
from reports import editions
from reports.briefing import brief
from reports.layouts import layouts
from reports.models import Report

NEWS = """# About this report
Every company, deal and price here is **simulated**. An editor writes this section in Markdown.

- Each price is signed by a second person before it is published.
- Each can be replayed from its recorded inputs.
"""


def add(desk: Desk, real: list[date], now: datetime) -> None:
    """The PDFs are left to the worker, so that the first page need not wait for them."""
    known = catalogue()
    for report in Report.objects.all():
        due = [day for day in real if layouts()[report.code].is_due(known, day)]
        for day in sorted({*due[:1], *due[-1:]}):
            editions.write(
                actor=desk.editor,
                report=report,
                day=day,
                commentary=_commentary(report, day),
                news=NEWS,
                revision=None,
                now=now,
            )
            editions.issue(actor=desk.editor, report=report, day=day, now=now)
    _correction(desk, now + timedelta(minutes=5))
    _consultation(desk, real, now)
    market = known["fob-rb-6000"]
    day = prices.latest([market])[market.id][0].row.date
    complaints.lodge(
        actor=named("subscriber"),
        series=market.series,
        day=day,
        text="This looks low against the offers that we saw.",
        now=now,
    )


def _commentary(report: Report, day: date) -> str:
    every = (move for moves in brief(report, day).moves.values() for move in moves)
    by_code = {move.latest.market.code: move.sentence for move in every}
    said = [by_code[code] for code in layouts()[report.code].key_prices if code in by_code]
    why = "The moves are simulated, and so have no cause. A real editor would explain them here."
    return f"{' '.join(said)}\n\n{why}".strip()


def _correction(desk: Desk, now: datetime) -> None:
    market = catalogue()["coking-fob-australia"]
    price = prices.in_force([market]).filter(trace__isnull=False).last()
    assert price is not None and price.value is not None
    proposed = Correction(
        price=price,
        way="value",
        value=price.value + Decimal("0.25"),
        cause="clerical",
        note="A survey answer was mistyped.",
    )
    proposed = corrections.propose(actor=desk.reporter, correction=proposed, now=now)
    editions.reissue_after(
        corrections.approve(actor=desk.editor, correction=proposed, now=now), now
    )


def _consultation(desk: Desk, real: list[date], now: datetime) -> None:
    case = consultations.propose(
        actor=desk.editor,
        kind="change",
        series=catalogue()["cif-ara-6000"].series,
        title="More weight for deals at ARA",
        proposal="Raise the weight of deals from 50% to 75%.",
        reasons="Deals have been reported on almost every day.",
        now=now,
    )
    Version.objects.filter(pk=case.version_id or 0).update(deal_weight=75)
    consultations.back_test(
        actor=desk.editor, consultation=case, first=real[0], last=real[-1], public=True, now=now
    )
    consultations.approve(actor=named("manager"), consultation=case, now=now)
    consultations.give_notice(
        actor=desk.editor,
        consultation=case,
        last_day=now.date() + DAY * 35,
        shortened_because="",
        now=now,
    )
    comment = Comment(
        name="Fuel procurement",
        organisation="Aldwater Energy",
        email="fuel@aldwater.example",
        text="We support this.",
    )
    consultations.comment(consultation=case, comment=comment, now=now)
