"""A panel's fixing: the mean of its answers, less the highest and the lowest."""

from collections.abc import Mapping
from decimal import Decimal
from math import lcm
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from assessments.core.answers import answers_of
from assessments.core.blend import combine
from assessments.core.components import survey_component
from assessments.core.eligibility import Line
from assessments.core.errors import Refusal
from assessments.core.inputs import SURVEY
from assessments.core.money import grouped, percent, rounded
from assessments.core.outcome import JUDGEMENT, Outcome, Step
from assessments.core.rules import Recipe
from assessments.core.screening import counted


class Trim(Struct, frozen=True, forbid_unknown_fields=True):
    trim_percent: Decimal
    least: int = 1

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Trim":
        wanted = "A trimmed mean takes trim_percent, from 0 to under 50, and least, 1 or more."
        try:
            trim = msgspec.convert(settings, cls, strict=False)
        except msgspec.ValidationError as error:
            raise Refusal(f"Method settings: {error}. {wanted}") from None
        if not (trim.trim_percent.is_finite() and 0 <= trim.trim_percent < 50 and trim.least > 0):
            raise Refusal(wanted)
        return trim

    def at_each_end(self, answers: int) -> int:
        """15% of 10 is 1.5, so 2."""
        return int(rounded(percent(self.trim_percent) * answers, 0))


def trimmed_mean(lines: list[Line], recipe: Recipe) -> Outcome:
    rules, trim = recipe.rules, Trim.of(recipe.settings)
    for line in lines:
        if line.input.kind != SURVEY:
            line.leave_out("not-used", "A trimmed mean is made from the panel's answers")
    answers = answers_of(counted(lines, SURVEY), rules)
    count, cut = len(answers), trim.at_each_end(len(answers))
    if count < trim.least:
        return Outcome(rung=JUDGEMENT, cause=f"Too few answers: {count}, and it needs {trim.least}")
    # Compared as whole numbers, and by group among equals, so that the order of answering decides nothing.
    ratios = [each.price.as_integer_ratio() for each in answers]
    whole = lcm(*{bottom for _, bottom in ratios})
    ranked = sorted(
        (top * (whole // bottom), each.lines[0].input.source.group_key, place)
        for place, ((top, bottom), each) in enumerate(zip(ratios, answers, strict=True))
    )
    answers = [answers[place] for _, _, place in ranked]
    for end, dropped in (("lowest", answers[:cut]), ("highest", answers[count - cut :])):
        detail = f"Among the {cut} {end} of {count}"
        for answer in dropped:
            answer.leave_out("trimmed", detail)
    kept = survey_component(counted(lines, SURVEY), replace(rules, survey_by_type=False))
    if kept is None:
        return Outcome(rung=JUDGEMENT, cause=f"Trimming leaves none of the {count} answers")
    outcome = combine({"survey": (kept, percent(100))}, rules)
    share = f"{grouped(trim.trim_percent)}% of {count} answers"
    outcome.steps.insert(0, Step("Dropped at each end", share, str(cut)))
    return outcome
