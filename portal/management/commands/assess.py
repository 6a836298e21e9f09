import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from assessments.access.actors import named
from assessments.desk import drafts, signoff
from assessments.desk.drafts import Draft
from assessments.desk.sheets import Due
from portal.management import base, ranges


class Command(ranges.RangeCommand):
    help = "Compute a day's drafts, and with --submit-as pass them to the editors."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--json", action="store_true")
        parser.add_argument("--submit-as", metavar="USER")

    def handle(
        self, *, date: date, market: str | None, submit_as: str | None, **options: Any
    ) -> None:
        if span := ranges.days_of(options):
            self.over(span, market, submit_as, options["json"])
            return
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
                self.stdout.write(_line(each))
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

    def over(
        self, span: list[date], code: str | None, submit_as: str | None, as_json: bool
    ) -> None:
        """Days are written as they are done, so that a long range takes no more memory."""
        actor, tally, listed = named(submit_as) if submit_as else None, ranges.Tally(), 0

        def work(due: Due) -> dict[date, signoff.Report]:
            if actor:
                return signoff.submit_days(actor=actor, due=due, now=self.now)
            fresh = drafts.refresh_days(due, self.now)
            return {day: signoff.Report(already=each) for day, each in fresh.items()}

        for day, report in self.each_day(span, code, "Assessing", work):
            tally.add(day, report, must=bool(code))
            found = [*report.done, *report.already, *(draft for draft, _ in report.refused)]
            for each in (each for draft in found for each in _described(draft)):
                if as_json:
                    self.stdout.write(f"{',' if listed else '['}\n{json.dumps(each)}", ending="")
                    listed += 1
                elif code or each["inputs"] or each["value"] is not None:
                    ranges.result(self, f"{day}  {_line(each)}")
        if as_json:
            self.stdout.write("\n]" if listed else "[]")
        if actor:
            tally.tell(self, "Submitted", must=bool(code))


def _line(each: dict[str, Any]) -> str:
    key, value = f"{each['code']} {each['period']}".strip(), each["value"] or "needs judgement"
    return f"{key}  {value}  {each['cause'] or each['rung']}  {each['state']}"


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
