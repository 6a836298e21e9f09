"""All that a price was made from, frozen with it so that it can be replayed."""

from decimal import Decimal

import msgspec
from msgspec import Struct, field

from assessments.core.explanation import Judgement
from assessments.core.inputs import Case
from assessments.core.outcome import JUDGEMENT, Figure, Outcome
from assessments.core.reading import Reads


class Evidence(Struct, kw_only=True, omit_defaults=True):
    """Stored as JSON for good: a field may be added, with a default, but never changed."""

    outcome: Outcome
    case: Case | None = None
    judgement: Judgement | None = None
    reads: Reads = field(default_factory=Reads)
    # Set by a correction that gave the value by hand, or withdrew it. Keyed by period.
    given: dict[str, Decimal | None] = {}
    # Set by a correction that recomputed it: the release as of which it read the ledger.
    horizon: int = 0

    def figures(self, period: str = "", position: str = "") -> list[Figure]:
        """The prices that stand: a judgement outranks the computed value."""
        if self.outcome.figures:
            return self.outcome.figures
        final = self.judgement or self.outcome
        if final.value is None:
            return []
        method = JUDGEMENT if self.judgement else self.outcome.rung
        return [
            Figure(
                value=final.value,
                low=final.low,
                high=final.high,
                period=period,
                position=position,
                method=method,
            )
        ]

    def encode(self) -> str:
        return msgspec.json.encode(self).decode()


decode = msgspec.json.Decoder(Evidence).decode
