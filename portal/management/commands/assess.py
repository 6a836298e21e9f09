import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from assessments.access.actors import named
from assessments.desk import drafts, signoff
from assessments.desk.drafts import Draft
from portal.management import base


class Command(base.DayCommand):
    help = "Compute a day's drafts, and with --submit-as pass them to the editors."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--json", action="store_true")
        parser.add_argument("--submit-as", metavar="USER")

    def handle(
        self, *, date: date, market: str | None, submit_as: str | None, **options: Any
    ) -> None:
        markets = self.markets(date, market)
        if submit_as:
            report = signoff.submit(actor=named(submit_as), day=date, markets=markets, now=self.now)
            self.tell(report, "Submitted", must=bool(market))
        found = [
            each for draft in drafts.refresh(date, markets, self.now) for each in _described(draft)
        ]
        if options["json"]:
            self.stdout.write(json.dumps(found, indent=2))
            return
        empty = [
            each["code"]
            for each in found
            if not market and not each["inputs"] and each["value"] is None
        ]
        for each in found:
            if market or each["inputs"] or each["value"] is not None:
                key = f"{each['code']} {each['period']}".strip()
                self.stdout.write(
                    f"{key}  {each['value'] or 'needs judgement'}  {each['cause'] or each['rung']}  {each['state']}"
                )
                for name, key in (("left_out", "reason"), ("flags", "flag")):
                    if each[name]:
                        listed = ", ".join(
                            f"{item['reference']} {item[key]}" for item in each[name]
                        )
                        self.stdout.write(f"  {name.replace('_', ' ')}: {listed}")
                if each["reviews"]:
                    self.stdout.write(f"  reviews: {', '.join(each['reviews'])}")
        if empty and not submit_as:
            self.say(f"No inputs: {base.some(list(dict.fromkeys(empty)))}.")


def _described(draft: Draft) -> list[dict[str, Any]]:
    """`flags` are those that still await a ruling."""
    outcome = draft.outcome
    common = {
        "flags": [{"reference": each.reference, "flag": each.flag} for each in outcome.open_flags],
        "left_out": [
            {"reference": each.reference, "reason": each.reason}
            for each in outcome.verdicts
            if each.reason
        ],
        "state": str(draft.row.state),
        "cause": "" if draft.figures else outcome.cause,
        "inputs": len(outcome.verdicts),
        "reviews": [each.name for each in draft.owed],
        "concentration_review": any(each.name == "concentration" for each in draft.owed),
    }
    points: list[tuple[Any, ...]] = [
        (each.period, each.value, each.low, each.high, each.method) for each in draft.figures
    ]
    if draft.price and draft.market.kind != "curve":
        points = [
            (
                draft.price.period,
                draft.price.value,
                draft.price.low,
                draft.price.high,
                draft.price.method,
            )
        ]
    return [
        {
            "code": draft.market.code,
            "date": draft.row.date.isoformat(),
            "period": period,
            **{
                name: None if figure is None else f"{figure:f}"
                for name, figure in zip(("value", "low", "high"), figures, strict=True)
            },
            "rung": rung,
            **common,
        }
        for period, *figures, rung in points
        or [(draft.contract.period, None, None, None, outcome.rung)]
    ]
