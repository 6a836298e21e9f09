"""The settings of one methodology version, as the arithmetic sees them."""

from decimal import Decimal
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from msgspec import Struct
from msgspec.structs import replace

from assessments.core.arithmetic import EDITION
from assessments.core.clocks import CLOCKS

COMPANY_TYPES = ("producer", "consumer", "trader", "broker")


class Limit(Struct, frozen=True):
    """A rejection limit on one quality. The limit itself passes."""

    quality: str
    minimum: Decimal | None = None
    maximum: Decimal | None = None


class Rules(Struct, frozen=True, kw_only=True):
    """Weights and thresholds are percentages."""

    method: str = "blend"
    clock: str = "london-close"
    # The name of the clock's zone. It can be left out for one of the standard clocks.
    zone: str = ""
    # The first day of its week, Monday being 0.
    week_starts: int = 0
    places: int = 2

    bases: tuple[str, ...] = ()
    accepts_fps: bool = False
    min_size: Decimal | None = None
    max_size: Decimal | None = None
    size_applies_to_quotes: bool = False
    heat_value: Decimal | None = None
    heat_unit: str = "kcal/kg"
    heat_basis: str = "NAR"
    gar_to_nar_kcal: Decimal = Decimal(260)
    limits: tuple[Limit, ...] = ()

    formula: str = ""
    normalise: str = ""
    constants: tuple[tuple[str, Decimal], ...] = ()

    deal_weight: Decimal = Decimal(50)
    quote_weight: Decimal = Decimal(50)
    survey_by_type: bool = True
    survey_required: bool = True
    consensus_band: Decimal = Decimal(5)
    consensus_quorum: int = 4

    mismatch_minutes: int = 60
    outlier_band: Decimal | None = Decimal(3)
    large_multiple: Decimal = Decimal(3)
    concentration_limit: Decimal | None = None
    far_band: Decimal | None = Decimal(15)
    pull_band: Decimal | None = Decimal(3)
    move_band: Decimal | None = Decimal(10)

    edition: int = EDITION

    @property
    def local_zone(self) -> ZoneInfo:
        return ZoneInfo(self.zone) if self.zone else CLOCKS[self.clock].zone


class Ref(NamedTuple):
    """An input series. With no position, a strip is read at its first."""

    code: str
    # A position such as quarter-1, or in its place a contract such as 2024-Q3.
    position: str = ""

    @property
    def contract(self) -> str:
        return self.position if self.position[:1].isdigit() else ""


class Recipe(Struct, frozen=True):
    """A whole version: its rules, its input series by role, and its method's own settings."""

    code: str
    frequency: str
    rules: Rules
    inputs: dict[str, Ref] = {}
    settings: dict[str, Any] = {}

    def of_edition(self, edition: int) -> "Recipe":
        """The same version, under the arithmetic that made an older price."""
        if edition == self.rules.edition:
            return self
        return replace(self, rules=replace(self.rules, edition=edition))
