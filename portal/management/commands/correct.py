from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.db import transaction

from assessments.access.actors import named
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.governance import corrections, late
from assessments.governance.models import Correction
from assessments.ledger import prices
from assessments.ledger.models import NotAssessed
from portal.management import base


class Command(base.Command):
    help = "Correct a published price, or price a day that was not assessed, with all that follows from it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--code", required=True)
        add("--date", required=True, type=base.day)
        add("--period", default="")
        way = parser.add_mutually_exclusive_group(required=True)
        way.add_argument("--value", type=base.figure)
        way.add_argument("--recompute", action="store_true")
        way.add_argument("--withdraw", action="store_true")
        add("--low", type=base.figure)
        add("--high", type=base.figure)
        add("--cause", required=True, help="clerical, calculation or misapplied.")
        add("--note", required=True, help="Private.")
        add("--public-note", default="", help="Published in the notice.")
        add("--as", required=True, dest="proposer", metavar="USER")
        add("--approved-by", required=True, metavar="USER")
        base.add_confirm_names(parser)
        add("--dry-run", action="store_true", help="List what would change, and change nothing.")

    def handle(self, *, code: str, date: date, period: str, dry_run: bool, **given: Any) -> None:
        market = catalogue()[code]
        that_day = list(prices.in_force([market], date, date))
        is_partial = NotAssessed.objects.filter(series_id=market.id, date=date).exists()
        # A day's only price, such as an average's, needs no period to name it.
        found = [
            price
            for price in that_day
            if price.period == period or (not period and len(that_day) == 1 and not is_partial)
        ]
        if not found and is_partial:
            found = [late.gap(market, date, period)]
        if not found:
            hint = (
                f" Its periods are: {base.some([price.period or 'none' for price in that_day])}."
                if that_day
                else ""
            )
            raise Refusal(f"{code} has no published price for {f'{date} {period}'.strip()}.{hint}")
        way = next((name for name in ("recompute", "withdraw") if given[name]), "value")
        fields = {
            name: given[name] for name in ("value", "low", "high", "cause", "note", "public_note")
        }
        with transaction.atomic():
            made = corrections.propose(
                actor=named(given["proposer"], *given["confirm_names"]),
                correction=Correction.of(found[0], way=way, **fields),
                now=self.now,
            )
            release = corrections.approve(
                actor=named(given["approved_by"]), correction=made, now=self.now
            )
            revised = prices.rows(release.prices.order_by("id"))
            transaction.set_rollback(dry_run)
        known = catalogue()
        for row in revised:
            key = f"{known.by_id[row.series_id]} {row.date} {row.period}".strip()
            self.stdout.write(f"{key}  {'withdrawn' if row.value is None else row.value}")
        self.say(
            f"{len(revised)} prices would be revised."
            if dry_run
            else f"{len(revised)} prices are revised in {release}."
        )
        self.follow_through()
