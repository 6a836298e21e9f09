"""Prices in a report's words: references to the ledger, and typed figures that may be slips."""

import re
from collections.abc import Iterator
from decimal import Decimal

from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.core.periods import spoken
from assessments.ledger.prices import Horizon, Latest
from reports.content import CARRIED, CORRECTED, REFERENCE, WITHDRAWN, Content
from reports.tables import View

NEAR = Decimal("0.02")
_CHANGE = "change"
_FIGURE = re.compile(
    r"(?<![\w.,/])([$€£]?)(\d{1,3}(?:,\d{3})+|\d{1,12})(\.\d{1,6})?"
    r"(?![.,]?\d|\s?(?:%|(?:pc|per ?cent|mn|million|bn|billion|kcal|Btu|mph)\b))"
)


def reference(latest: Latest, change: bool = False) -> str:
    parts = (latest.market.code, latest.row.position and latest.row.period, _CHANGE * change)
    return "{{" + " ".join(filter(None, parts)) + "}}"


def quote(content: Content, horizon: Horizon) -> set[int]:
    """Give each reference that lacks one its figure. Returns the ids of the prices quoted."""
    view = View(catalogue(), content.date, horizon, change_over=content.change_over)
    for text in _references(content):
        if text not in content.quoted and (figure := _figure(view, text)):
            content.quoted = content.quoted | {text: figure}
    return view.carried


def unresolved(content: Content) -> list[str]:
    return [
        f"{text} is no published price that this day's report may print."
        for text in _references(content)
        if text not in content.quoted
    ]


def require_resolved(content: Content) -> None:
    if faults := unresolved(content):
        raise Refusal(f"{content.title}: {' '.join(faults)} Publish it, or change the words.")


def _references(content: Content) -> list[str]:
    return list(dict.fromkeys(REFERENCE.findall(f"{content.commentary}\n{content.news}")))


def _figure(view: View, text: str) -> str:
    code, *rest = text[2:-2].split() or [""]
    periods = [each for each in rest if each != _CHANGE]
    for market in view.markets(codes=[code]):
        for latest in view.standing(market):
            if periods in ([], [latest.row.period], [latest.row.position]):
                cell = view.cell(latest)
                marks = CORRECTED * cell.corrected + CARRIED * cell.carried
                if _CHANGE not in rest or cell.text == WITHDRAWN:
                    return cell.text + marks
                return cell.change and cell.change + marks
    return ""


def queries(content: Content) -> list[str]:
    """Each typed figure that is within 2% of a price, or has its digits in another order.

    One that the report prints somewhere passes, unless it is near the price that its sentence names.
    """
    known, printed = catalogue(), set(_printed(content))
    prices = [
        (known[row["code"]].name, row["period"], Decimal(row["value"]))
        for row in content.data
        if row["value"]
    ]
    own: dict[str, set[Decimal]] = {}
    for row in content.data:
        figures = {Decimal(row[name]) for name in ("value", "low", "high") if row[name]}
        own.setdefault(known[row["code"]].name, set()).update(figures)
        printed |= figures
    found = []
    words = REFERENCE.sub(" ", f"{content.commentary}\n{content.news}")
    for sentence in re.split(r"(?<=[.!?;])\s|\n", words):
        for currency, whole, decimals in _FIGURE.findall(sentence):
            if not (currency or decimals):
                continue
            typed = Decimal(whole.replace(",", "") + decimals)
            near = [each for each in prices if _is_near(typed, each[2])]
            named = [each for each in near if each[0].casefold() in sentence.casefold()]
            right = set().union(*(own[name] for name, _, _ in named)) if named else printed
            if near and typed not in right:
                name, period, value = min(named or near, key=lambda each: abs(each[2] - typed))
                label = ", ".join(filter(None, (name, spoken(period))))
                found.append(f"{whole}{decimals} is close to {label}, which is {value:,}")
    return list(dict.fromkeys(found))


def _is_near(typed: Decimal, price: Decimal) -> bool:
    swapped = sorted(f"{typed}") == sorted(f"{price}") and abs(typed - price) <= abs(price) / 4
    return swapped or abs(typed - price) <= abs(price) * NEAR


def _printed(content: Content) -> Iterator[Decimal]:
    for table in content.tables:
        for row in table.rows:
            for cell in row.cells[table.words :]:
                for _, whole, decimals in _FIGURE.findall(f"{cell.text} {cell.change}"):
                    yield Decimal(whole.replace(",", "") + decimals)
