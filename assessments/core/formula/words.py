"""A formula as it would be read aloud."""

from collections.abc import Mapping

from assessments.core.formula.syntax import Call, Chain, Counted, Mean, Name, Named, Node, Number
from assessments.core.periods import Period, spoken

_SIGNS = {
    "+": "plus",
    "-": "less",
    "*": "times",
    "/": "divided by",
    "<": "is under",
    "<=": "is at most",
    ">": "is over",
    ">=": "is at least",
    "==": "equals",
}


def said(node: Node, labels: Mapping[str, str]) -> str:
    if isinstance(node, Number):
        return f"{node.value:f}"
    if isinstance(node, Named):
        label = labels.get(node.name, node.name)
        if isinstance(node, Mean):
            return f"the mean of {label} over {_period(node.period)}"
        return label if isinstance(node, Name) else f"the previous price of {label}"
    parts = [_part(each, node, labels) for each in node.parts]
    if isinstance(node, Chain):
        signs = (_SIGNS.get(sign, sign) for sign in node.signs)
        return " ".join([parts[0], *map(" ".join, zip(signs, parts[1:], strict=True))])
    assert isinstance(node, Call)
    return _call(node.function, parts)


def _part(node: Node, whole: Node, labels: Mapping[str, str]) -> str:
    """Words have no precedence, so brackets show where a part ends."""
    is_call = isinstance(node, Call) and node.function not in ("", "-")
    is_sum = isinstance(node, Chain) and not (node.is_test and not whole.is_test)
    is_bracketed = isinstance(whole, Call) and not whole.function
    text = said(node, labels)
    return f"({text})" if (is_call or is_sum) and not is_bracketed else text


def _call(function: str, parts: list[str]) -> str:
    listed = f"{', '.join(parts[:-1])} and {parts[-1]}"
    match function:
        case "-":
            return f"minus {parts[0]}"
        case "min":
            return f"the {'lower' if len(parts) == 2 else 'lowest'} of {listed}"
        case "max":
            return f"the {'higher' if len(parts) == 2 else 'highest'} of {listed}"
        case "abs":
            return f"{parts[0]} without its sign"
        case "round":
            return f"{parts[0]} rounded to {parts[1]} place{'s' * (parts[1] != '1')}"
        case "when":
            return f"{parts[1]} if {parts[0]}, and otherwise {parts[2]}"
    return f"({parts[0]})"


def _period(period: Period | Counted) -> str:
    if isinstance(period, Period):
        return spoken(period.label)
    kind, first, last = period.kind, period.first, period.last
    if kind == "days":
        if last == 0 and first < 0:
            return f"its last {1 - first} publication days"
        return f"its publication days {first} to {last}, 0 being the latest"
    if first == 0:
        return f"the same {kind}"
    side = "before" if first < 0 else "after"
    return f"the {kind} {side}" if abs(first) == 1 else f"the {kind} {abs(first)} {kind}s {side}"
