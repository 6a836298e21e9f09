"""What a method returns: a price, or the cause for having none, and the trace behind it."""

from decimal import Decimal

from msgspec import Struct

from assessments.core.arithmetic import FIRST_EDITION

REASONS = {
    "not-physical": "Not a fixed-price physical deal",
    "basis": "Another delivery basis",
    "outside-hours": "Outside the hours",
    "late": "Received after the close",
    "size": "Outside the size limits",
    "delivery": "Outside the delivery window",
    "quality": "Past a rejection limit",
    "unverified": "Not yet confirmed",
    "affiliates": "Buyer and seller are in one group",
    "duplicate": "Already reported",
    "mismatch": "Sources disagree",
    "superseded": "Replaced by a later one",
    "off-consensus": "Far from the other answers",
    "trimmed": "Among the highest or the lowest answers",
    "excluded": "Excluded by an editor",
    "set-aside": "A report that an editor set aside",
    "opt-out": "Declined to answer",
    "not-used": "Not used by this method",
}
FLAGS = (
    "affiliates",
    "duplicate",
    "mismatch",
    "outlier",
    "outside-range",
    "linked",
    "large",
    "challenged",
    "unusual",
    "far",
)
JUDGEMENT = "judgement"


class Verdict(Struct, omit_defaults=True):
    """Whether one input counts (no reason) and at what price, to four places."""

    id: int
    reference: str
    reason: str = ""
    detail: str = ""
    price: Decimal | None = None
    # For a further report of a trade: the id of the report that stands for it.
    under: int | None = None


class Flag(Struct, frozen=True):
    id: int
    reference: str
    flag: str
    detail: str
    open: bool


class Step(Struct, frozen=True):
    """One line of the arithmetic."""

    label: str
    working: str
    result: str


class Share(Struct, frozen=True):
    """A reporting group's weight in the price, as a percentage."""

    company: str
    share: Decimal


class Figure(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One price, rounded and ready for the ledger."""

    value: Decimal
    period: str = ""
    position: str = ""
    low: Decimal | None = None
    high: Decimal | None = None
    method: str = "derived"
    # The formula with its numbers, in which `cite` has marked each input price.
    working: str = ""
    # What the next day's curve needs to know of how this point was made.
    since: str = ""


class Outcome(Struct, kw_only=True, omit_defaults=True):
    rung: str
    value: Decimal | None = None
    low: Decimal | None = None
    high: Decimal | None = None
    cause: str = ""
    verdicts: list[Verdict] = []
    flags: list[Flag] = []
    steps: list[Step] = []
    weights: dict[str, Decimal] = {}
    shares: list[Share] = []
    concentrated: bool = False
    missing_types: list[str] = []
    # A derived series or a curve gives figures; an assessment gives the one value above.
    figures: list[Figure] = []
    warnings: list[str] = []
    public_notes: list[str] = []
    # The prices that differentials were added to.
    levels: dict[str, Decimal] = {}
    # A trace that names no edition is of the first.
    edition: int = FIRST_EDITION

    @property
    def open_flags(self) -> list[Flag]:
        return [flag for flag in self.flags if flag.open]
