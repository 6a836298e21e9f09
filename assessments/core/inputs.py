"""Everything that one assessment is computed from, in a form that can be frozen and replayed."""

from datetime import date, datetime
from decimal import Decimal

from msgspec import Struct

from assessments.core.clocks import Hours
from assessments.core.periods import Period
from assessments.core.windows import Window

DEAL, QUOTE, SURVEY = "deal", "quote", "survey"


class Party(Struct, frozen=True, omit_defaults=True):
    id: int
    name: str
    type: str
    group: str = ""


class Adjustment(Struct, frozen=True):
    """A reporter's terms for bringing in an off-specification deal. The weight is a percentage."""

    amount: Decimal
    weight: Decimal


class Input(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One revision of a deal, quote or survey answer, with the desk's decisions on it."""

    id: int
    reference: str
    kind: str
    source: Party
    occurred_at: datetime
    received_at: datetime
    # Settles which of two inputs with the same time came first. Revisions share it.
    sequence: int = 0
    price: Decimal | None = None
    volume: Decimal | None = None
    delivery: Period | None = None

    side: str = ""
    buy: Decimal | None = None
    sell: Decimal | None = None
    opt_out: bool = False
    tariff_miles: Decimal | None = None

    buyer: Party | None = None
    seller: Party | None = None
    sleeve: Party | None = None
    deal_kind: str = "physical"
    basis: str = ""
    verified: bool = True
    confirmed_by: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
    qualities: dict[str, Decimal] = {}
    cv_basis: str = ""
    price_cv: Decimal | None = None

    excluded: bool = False
    accepted: tuple[str, ...] = ()
    adjustment: Adjustment | None = None


class Background(Struct, frozen=True, omit_defaults=True):
    """What the tests and flags need to know from beyond this worksheet."""

    median_volume: Decimal | None = None
    unseen_parties: tuple[int, ...] = ()
    two_way_deals: tuple[int, ...] = ()
    route_miles: Decimal | None = None
    # A close can split a day: these are that day's deals on the worksheet before.
    earlier_deals: tuple[Input, ...] = ()


class Case(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One market, day and contract. A strip's case has a contract; a spot price's has a window."""

    day: date
    hours: Hours
    inputs: tuple[Input, ...] = ()
    contract: Period | None = None
    window: Window | None = None
    background: Background = Background()
    # On a curve: a reporter's values inside wide markets, by contract.
    choices: dict[str, Decimal] = {}
