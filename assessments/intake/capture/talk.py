"""What has been heard so far in one message."""

import re
from dataclasses import dataclass, field
from datetime import date

from assessments.intake.capture.names import Names
from assessments.intake.capture.passages import Passage
from assessments.intake.capture.proposals import Proposal
from assessments.intake.capture.subject import Subject


@dataclass
class Reading:
    proposals: list[Proposal] = field(default_factory=list)
    # Sentences with a figure that gave no input, each with why.
    passed_over: list[tuple[str, str]] = field(default_factory=list)


@dataclass
class Talk:
    names: Names
    day: date
    # Who "we" is.
    source: str
    reading: Reading = field(default_factory=Reading)
    subject: Subject = field(default_factory=Subject)
    passage: Passage = field(default_factory=lambda: Passage(""))
    # What the latest sentence to propose anything proposed, and how many have come since.
    last: list[Proposal] = field(default_factory=list)
    since: int = 0

    def propose(self, found: list[Proposal]) -> None:
        self.reading.proposals += found
        self.last, self.since = found, 0

    def pass_over(self, why: str) -> None:
        entry = (self.passage.text, why)
        if re.search(r"\d", self.passage.text) and entry not in self.reading.passed_over[-3:]:
            self.reading.passed_over.append(entry)

    def take_back(self, made: Proposal, why: str) -> None:
        self.reading.proposals = [each for each in self.reading.proposals if each is not made]
        self.reading.passed_over.append((made.words, why))

    def add_words(self, made: Proposal) -> None:
        """The present sentence is shown and archived with it."""
        if self.passage.text not in made.words:
            made.words += f"\n{self.passage.text}"
