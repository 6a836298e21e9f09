"""Everything that one assessment is computed from, in a form that can be frozen and replayed."""

from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

from msgspec import Struct

from assessments.core.clocks import Hours
from assessments.core.names import folded
from assessments.core.periods import Period
from assessments.core.windows import Window

DEAL, QUOTE, SURVEY = "deal", "quote", "survey"
_folded = lru_cache(maxsize=4096)(folded)


class Party(Struct, frozen=True, omit_defaults=True):
    id: int
    name: str
    type: str
    group: str = ""

    @property
    def group_name(self) -> str:
        """A company with no group is its own, and so is in the group that bears its name."""
        return self.group or self.name

    @property
    def group_key(self) -> str:
        return _folded(self.group or self.name)


class Adjustment(Struct, frozen=True):
    """A reporter's terms for bringing in a deal that fails a test. The weight is a percentage."""

    amount: Decimal
    weight: Decimal
    # The reasons that it overrides. One that arises later still leaves the deal out.
    covers: tuple[str, ...] = ("quality",)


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
    # A series' code, and perhaps a contract. With it, the price is a differential to that one's.
    relative_to: str = ""

    excluded: bool = False
    accepted: tuple[str, ...] = ()
    adjustment: Adjustment | None = None
    # Excluded for repeating another deal, which says nothing against that one.
    excluded_as_repeat: bool = False
    set_aside: bool = False
    # By sequence: the report whose trade this one describes, and those that are other trades.
    same_as: int | None = None
    apart_from: tuple[int, ...] = ()
    # The id of the newest input that there was when its flags were last accepted.
    ruled_through: int | None = None

    @property
    def terms(self) -> tuple[object, ...]:
        return (self.price, self.volume, self.delivery, self.buyer, self.seller)


class Background(Struct, frozen=True, omit_defaults=True):
    """What the tests and flags need to know from beyond this worksheet."""

    median_volume: Decimal | None = None
    unseen_parties: tuple[int, ...] = ()
    two_way_deals: tuple[int, ...] = ()
    route_miles: Decimal | None = None
    # A close can split a day: these are that day's deals on the worksheet before.
    earlier_deals: tuple[Input, ...] = ()
    # Deals on the strip's other contracts that may describe a trade on this one.
    neighbours: tuple[Input, ...] = ()
    # Excluded deals that have since been amended or withdrawn, as they were.
    once_excluded: tuple[Input, ...] = ()
    # The last price that stands for each contract, or under "" for a spot price.
    last_prices: dict[str, Decimal] = {}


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
