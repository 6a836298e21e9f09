"""What a load would do, or did."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field

from assessments.approvals.models import Approval
from assessments.governance.models import Consultation
from assessments.governance.proposals import Proposal
from portal.rulebooks.fields import Change

ADD, CHANGE, PROPOSE, KEEP = "add", "change", "propose", "keep"


@dataclass
class Difference:
    action: str
    subject: str
    changes: list[Change] = field(default_factory=list)
    note: str = ""

    def __str__(self) -> str:
        details = "; ".join(f"{name} {old} → {new}" for name, old, new in self.changes)
        said = ". ".join(filter(None, (details, self.note)))
        return f"{self.action.capitalize():8}{self.subject}{': ' * bool(said)}{said}"


@dataclass
class Plan:
    differences: list[Difference] = field(default_factory=list)
    proposals: list[Proposal] = field(default_factory=list)
    # How many series are new, with their averages.
    added: int = 0
    opened: list[Consultation] = field(default_factory=list)
    # Changes to freight data that wait for another editor.
    asked: list[Approval] = field(default_factory=list)

    def add(
        self, action: str, subject: str, changes: list[Change] | None = None, note: str = ""
    ) -> None:
        self.differences.append(Difference(action, subject, changes or [], note))

    @property
    def does_anything(self) -> bool:
        return any(each.action != KEEP for each in self.differences)

    @property
    def token(self) -> str:
        return hashlib.sha256(repr(self.differences).encode()).hexdigest()

    @property
    def summary(self) -> str:
        counts = Counter(each.action for each in self.differences)
        if not self.does_anything:
            return "Nothing changes."
        return f"{counts[ADD]:,} added, {counts[CHANGE]:,} changed, {counts[PROPOSE]:,} proposed."
