from argparse import ArgumentParser
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from django.db import transaction

from assessments.access.actors import Actor, named
from assessments.catalogue.markets import Market
from assessments.core.errors import Refusal
from assessments.desk import drafts, signoff
from assessments.desk.sheets import Due
from portal.management import ranges


class Command(ranges.RangeCommand):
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
        actor, note = named(editor), concentration_note
        if note and not market:
            raise Refusal("A review is of one market. Name it with --market.")
        if span := ranges.days_of(options):
            tally = ranges.Tally()
            work = partial(self.sign_days, actor, note)
            for day, report in self.each_day(span, market, "Signing", work):
                tally.add(day, report, must=bool(market))
            tally.tell(self, "Signed", must=bool(market))
            return
        report = self.sign(actor, date, self.markets(date, market), note)
        self.tell(report, "Signed", must=bool(market))
        if market and not (report.done or report.already):
            raise Refusal(f"{market} has nothing to sign for {date}.")

    @transaction.atomic
    def sign_days(self, actor: Actor, note: str | None, due: Due) -> dict[date, signoff.Report]:
        """Whether a day owes a review depends on the last one signed, so those go one by one."""
        if note:
            return {day: self.sign(actor, day, markets, note) for day, markets in due.items()}
        return signoff.sign_days(actor=actor, due=due, now=self.now)

    def sign(
        self, actor: Actor, day: date, markets: Sequence[Market], note: str | None
    ) -> signoff.Report:
        step: dict[str, Any] = {"actor": actor, "day": day, "now": self.now}
        for draft in drafts.refresh(day, markets, self.now) if note else ():
            if draft.row.review_due and draft.is_open:
                period = draft.contract.period
                signoff.review(
                    **step, market=draft.market, period=period, note=note or "", token=None
                )
        return signoff.sign(**step, markets=markets)
