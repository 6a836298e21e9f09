"""Small hand-made cases for the arithmetic, with no database."""

import itertools
from datetime import UTC, date, datetime
from decimal import Decimal

from assessments.core.clocks import CLOCKS
from assessments.core.inputs import Background, Case, Input, Party
from assessments.core.methods import assess
from assessments.core.periods import period_of
from assessments.core.reading import Reader
from assessments.core.rules import Recipe, Rules
from assessments.core.windows import window_on

DAY = date(2024, 3, 15)
_TYPES = {"P": "producer", "C": "consumer", "T": "trader", "B": "broker"}
_ids = itertools.count(1)


def at(clock):
    return datetime.fromisoformat(f"{DAY}T{clock}").replace(tzinfo=UTC)


def party(name):
    """P1 is a producer, C1 a consumer, and so on. Those that end in 9 are one group."""
    return name and Party(int(name, 36), name, _TYPES[name[0]], "Nines" * name.endswith("9"))


def _input(kind, source, time, received=None, delivery="2024-04", **fields):
    number = next(_ids)
    for name in ("price", "volume", "buy", "sell", "price_cv", "tariff_miles"):
        if fields.get(name) is not None:
            fields[name] = Decimal(str(fields[name]))
    return Input(
        id=number,
        reference=f"R{number}",
        kind=kind,
        source=party(source),
        occurred_at=at(time),
        received_at=at(received or time),
        delivery=delivery and period_of(delivery),
        **fields,
    )


def deal(
    price,
    volume=50_000,
    source="C1",
    time="12:00",
    buyer=None,
    seller=None,
    sleeve=None,
    analysis=None,
    **fields,
):
    parties = {"buyer": party(buyer), "seller": party(seller), "sleeve": party(sleeve)}
    qualities = {name: Decimal(str(value)) for name, value in (analysis or {}).items()}
    return _input(
        "deal", source, time, price=price, volume=volume, qualities=qualities, **parties, **fields
    )


def quote(side, price, source="T1", time="12:00", **fields):
    return _input("quote", source, time, side=side, price=price, **fields)


def answer(price, source="T1", time="16:00", **fields):
    return _input("survey", source, time, **{"price": price, "delivery": None, **fields})


def case(*inputs, background=None):
    hours = CLOCKS["london-day"].hours(DAY, at("18:00"), at("00:00"))
    window = window_on(DAY, "fifteenth")
    return Case(
        day=DAY, hours=hours, inputs=inputs, window=window, background=background or Background()
    )


def recipe(**rules):
    return Recipe("test", "daily", Rules(clock="london-day", **rules))


def outcome(*inputs, background=None, **rules):
    return assess(case(*inputs, background=background), recipe(**rules), Reader(DAY, None))


def reasons(*inputs, **rules):
    """In the order given; a dash for one that counts."""
    found = {each.id: each.reason or "-" for each in outcome(*inputs, **rules).verdicts}
    return [found[item.id] for item in inputs]


def flags(*inputs, **rules):
    raised = outcome(*inputs, **rules).open_flags
    return [" ".join(flag.flag for flag in raised if flag.id == item.id) for item in inputs]
