"""What a statement stores. It is read for good, so a field may be added, with a default, and none changed."""

from datetime import date
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct


class State(StrEnum):
    FINAL = "final"
    PROVISIONAL = "provisional"
    UNPRICED = "unpriced"


class Clause(Struct, frozen=True, kw_only=True):
    """How a price is made. Each name in the formula that is not an input comes with the cargo."""

    formula: str
    # Each series' code, by its name in the formula.
    inputs: dict[str, str]
    places: int = 2
    # Where a period has no price, the last one published before it stands in.
    fallback: bool = False
    unit: str = ""
    # What `cv` is in, and the heat value that the index is for.
    heat_unit: str = ""
    heat_basis: str = ""
    standard_heat: Decimal | None = None

    @property
    def currency(self) -> str:
        return self.unit.partition("/")[0] if "/" in self.unit else ""

    @property
    def measure(self) -> str:
        return self.unit.partition("/")[2]

    @property
    def heat_label(self) -> str:
        return f"{self.heat_unit} {self.heat_basis}".strip()


class PriceRead(Struct, frozen=True, order=True, array_like=True):
    """The first four fields are its key in the ledger."""

    code: str
    date: date
    period: str
    revision: int
    value: Decimal


class Step(Struct, frozen=True):
    """One thing that the formula asked for, as it is written there, in words, and the answer."""

    term: str
    meaning: str
    value: str


class Result(Struct, frozen=True, kw_only=True):
    value: Decimal | None
    final: bool
    # Why there is no value, or why it is not final.
    reason: str = ""
    steps: list[Step] = []
    # The formula with each term's answer in its place, and its value before rounding.
    arithmetic: str = ""
    prices: list[PriceRead] = []
    warnings: list[str] = []

    @property
    def state(self) -> State:
        if self.value is None:
            return State.UNPRICED
        return State.FINAL if self.final else State.PROVISIONAL

    @property
    def working(self) -> str:
        lines = [f"{step.term} = {step.value}: {step.meaning}" for step in self.steps]
        ending = "" if self.value is None else f"{self.arithmetic}, rounded to {self.value:f}"
        return "\n".join(filter(None, [*lines, ending, self.reason]))


class Settlement(Struct, frozen=True, kw_only=True):
    """A statement's own copy of all that it says."""

    contract: str
    clause: Clause
    reference: str
    bill_of_lading: date
    quantity: Decimal
    figures: dict[str, Decimal]
    result: Result
    amount: Decimal | None
