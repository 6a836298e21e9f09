from argparse import ArgumentParser
from datetime import date
from typing import Any

from assessments.access.actors import named
from assessments.core.errors import Refusal
from assessments.desk import drafts, signoff
from portal.management import base


class Command(base.DayCommand):
    help = "Sign what is submitted and has no open flag."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--as", required=True, dest="editor", metavar="USER")
        parser.add_argument(
            "--review-note",
            "--concentration-note",
            dest="concentration_note",
            metavar="TEXT",
            help="Record this as the market's pull, move or concentration review.",
        )

    def handle(
        self,
        *,
        date: date,
        market: str | None,
        editor: str,
        concentration_note: str | None,
        **options: Any,
    ) -> None:
        actor, markets = named(editor), self.markets(date, market)
        if concentration_note and not market:
            raise Refusal("A review is of one market. Name it with --market.")
        for draft in drafts.refresh(date, markets, self.now) if concentration_note else ():
            if draft.row.review_due and draft.is_open:
                where: dict[str, Any] = {
                    "market": draft.market,
                    "day": date,
                    "period": draft.contract.period,
                }
                signoff.review(
                    actor=actor, **where, note=concentration_note or "", token=None, now=self.now
                )
        report = signoff.sign(actor=actor, day=date, markets=markets, now=self.now)
        self.tell(report, "Signed", must=bool(market))
        if market and not (report.done or report.already):
            raise Refusal(f"{market} has nothing to sign for {date}.")
