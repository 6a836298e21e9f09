"""The closures that a calendar starts from: a country's or an exchange's, by the holidays package."""

import warnings
from datetime import date

from assessments.catalogue.models import Calendar, Holiday
from assessments.core.errors import Refusal


def published(calendar: Calendar) -> dict[date, str]:
    """Those on its working days, with their names."""
    if calendar.exchange and (calendar.country or calendar.subdivision):
        raise Refusal("Give a country or an exchange, not both.")
    if calendar.subdivision and not calendar.country:
        raise Refusal("A subdivision needs its country.")
    if not (calendar.country or calendar.exchange):
        return {}
    import holidays

    years = range(calendar.first_year, calendar.last_year + 1)
    if calendar.exchange:
        _require("exchange", calendar.exchange, list(holidays.list_supported_financial()))
        source = holidays.financial_holidays(calendar.exchange)
    else:
        try:
            source = holidays.country_holidays(calendar.country)
        except (NotImplementedError, TypeError):
            raise Refusal(f"{calendar.country!r} is not a country's code, such as IN.") from None
        if calendar.subdivision:
            _require("subdivision", calendar.subdivision, list(source.subdivisions))
    # The package would otherwise name them in the language of the machine, or of the country.
    language = "en_US" if "en_US" in source.supported_languages else None
    if (source.default_language or "").startswith("en"):
        language = source.default_language
    with warnings.catch_warnings(action="ignore"):
        found = type(source)(years=years, subdiv=calendar.subdivision or None, language=language)
    weekend, longest = calendar.weekend_days, Holiday._meta.get_field("name").max_length
    return {
        day: name[:longest]
        for day, name in sorted(found.items())
        if day.weekday() not in weekend and day.year in years
    }


def fill(calendar: Calendar, but: range = range(0)) -> None:
    """Add its published closures, except in the years that it had already."""
    Holiday.objects.bulk_create(
        (
            Holiday(calendar=calendar, date=day, name=name)
            for day, name in published(calendar).items()
            if day.year not in but
        ),
        ignore_conflicts=True,
    )


def _require(what: str, code: str, known: list[str]) -> None:
    if code not in known:
        raise Refusal(f"{code!r} is not a known {what}. These are: {', '.join(known) or 'none'}.")
