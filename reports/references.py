"""Prices in a report's words, as references to the ledger."""

import re

from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.ledger.prices import Horizon, Latest
from reports import doubts
from reports.content import CARRIED, CORRECTED, REFERENCE, WITHDRAWN, Content
from reports.doubts import NEAR  # noqa: F401
from reports.tables import View

_CHANGE = "change"
# Each whole reference is replaced by this before the rest is searched.
_MARK = "\N{OBJECT REPLACEMENT CHARACTER}"
_BROKEN = re.compile(r"\{\{|\}\}|\{ *[a-z0-9]+[-.][^{}\n]*\}")
_RUN_TOGETHER = re.compile(rf"(?:[\d{_MARK}]\.?|(?<![^\s(])[+−-]){_MARK}|{_MARK}\.?\d")


def reference(latest: Latest, change: bool = False) -> str:
    parts = (latest.market.code, latest.row.position and latest.row.period, _CHANGE * change)
    return "{{" + " ".join(filter(None, parts)) + "}}"


def quote(content: Content, horizon: Horizon) -> set[int]:
    """Give each reference that lacks one its figure. Returns the ids of the prices quoted."""
    view, kept = _view(content, horizon), content.quoted
    made = {text: kept.get(text) or _figure(view, text) for text in _references(content)}
    content.quoted = {text: figure for text, figure in made.items() if figure}
    return view.carried


def unresolved(content: Content) -> list[str]:
    faults = [
        f"{text} is no published price that this day's report may print."
        for text in _references(content)
        if text not in content.quoted
    ]
    for line in REFERENCE.sub(_MARK, f"{content.commentary}\n{content.news}").splitlines():
        for pattern, fault in (
            (_BROKEN, "has a broken reference, which would print as it is typed"),
            (_RUN_TOGETHER, "runs a reference into another figure or a sign"),
        ):
            if found := pattern.search(line):
                around = line[max(0, found.start() - 25) : found.end() + 25]
                faults.append(f"“{around.replace(_MARK, '{{…}}')}” {fault}.")
    return faults


def require_resolved(content: Content) -> None:
    if faults := unresolved(content):
        raise Refusal(f"{content.title}: {' '.join(faults)} Publish it, or change the words.")


def queries(content: Content, horizon: Horizon | None = None) -> list[str]:
    """What to ask of its figures, typed or quoted, before it is issued."""
    view = _view(content, horizon or Horizon(content.release))
    referred = {text: latest for text in _references(content) if (latest := _price(view, text))}
    return doubts.in_words(content, view, referred)


def _view(content: Content, horizon: Horizon) -> View:
    view = View(catalogue(), content.date, horizon, change_over=content.change_over)
    # Read together, rather than one reference at a time.
    view.markets(codes={code for text in _references(content) for code in text[2:-2].split()[:1]})
    return view


def _references(content: Content) -> list[str]:
    return list(dict.fromkeys(REFERENCE.findall(f"{content.commentary}\n{content.news}")))


def _price(view: View, text: str) -> Latest | None:
    code, *rest = text[2:-2].split() or [""]
    periods = [each for each in rest if each != _CHANGE]
    for market in view.markets(codes=[code]):
        for latest in view.standing(market):
            row = latest.row
            # With no period it means the prompt, for which no later contract stands in.
            is_prompt = not periods and row.position in ("", market.first_position(row.date))
            if is_prompt or periods in ([row.period], [row.position]):
                return latest
    return None


def _figure(view: View, text: str) -> str:
    if (latest := _price(view, text)) is None:
        return ""
    cell = view.cell(latest)
    marks = CORRECTED * cell.corrected + CARRIED * cell.carried
    if _CHANGE not in text[2:-2].split()[1:] or cell.text == WITHDRAWN:
        return cell.text + marks
    return cell.change and cell.change + marks
