"""Read a message against the agency's own catalogue and companies."""

from datetime import date

from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.core.names import did_you_mean, folded
from assessments.intake.capture import reader
from assessments.intake.models import Company


def company_names() -> dict[str, str]:
    """Each company's name, by that name and by each alias."""
    listed = Company.objects.values_list("name", "aliases")
    return {each: name for name, aliases in listed for each in (*aliases, name)}


def company_named(typed: str) -> str:
    known = {folded(each): name for each, name in company_names().items()}
    if folded(typed) not in known:
        raise Refusal(f"There is no company {typed!r}.{did_you_mean(typed, known)}")
    return known[folded(typed)]


def read(text: str, day: date, source: str = "") -> reader.Reading:
    """Stores nothing."""
    return reader.read(text, day, catalogue(), company_names(), source)
