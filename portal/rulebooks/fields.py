"""A rulebook's keys are the models' own fields, so a new field needs no code here."""

import re
from collections.abc import Iterable
from datetime import date, time
from decimal import Decimal
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models

from assessments.catalogue.method_fields import ignored_in
from assessments.catalogue.models import Series, Version
from portal.rulebooks.document import Entry, Faults

# A name, what it was, and what it becomes.
Change = tuple[str, str, str]
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
# Python would read 16.30 as 16:00 and a fraction of a second, and drop the zone of 16:00+05:30.
_TIME = re.compile(r"[0-9]{1,2}(:[0-9]{2}){1,2}")


def _editable(model: type[models.Model], *but: str) -> list[str]:
    return [f.name for f in model._meta.fields if f.editable and f.name not in ("id", *but)]


SERIES_KEYS = _editable(Series)
VERSION_KEYS = _editable(Version, "series")
DAYS = ("valid_from", "valid_to")
RULE_KEYS = [key for key in VERSION_KEYS if key not in DAYS]


def fill(
    row: models.Model, entry: Entry, keys: Iterable[str], subject: str, faults: Faults
) -> set[str]:
    """Set each of these that the entry gives. Returns those that were wrong, and are left as they were."""
    wrong = set()
    for key in (key for key in keys if key in entry):
        try:
            setattr(row, key, cleaned(row._meta.get_field(key), entry[key]))
        except ValidationError as error:
            faults.add(entry.line_of(key), subject, f"{key}: {' '.join(error.messages)}")
            wrong.add(key)
    return wrong


def cleaned(field: Any, given: Any) -> Any:
    if given is None or given == "":
        if field.null:
            return None
        if not field.blank:
            raise ValidationError("Give it a value.")
        return field.get_default()
    if isinstance(field, ArrayField):
        items = given if isinstance(given, list) else [given]
        if field.name == "bases" and any(re.search(r"[,;]", str(each)) for each in items):
            raise ValidationError("Give a list, as in [cif, des].")
        return [cleaned(field.base_field, each) for each in items]
    if isinstance(field, models.JSONField):
        if not isinstance(given, dict):
            raise ValidationError("Give names with their values, as in {name: value}.")
        return {name: setting(each) for name, each in given.items()}
    if isinstance(given, dict | list):
        raise ValidationError("Give one value.")
    return _single(field, setting(given))


def _single(field: Any, text: str) -> Any:
    if isinstance(field, models.BooleanField):
        if text.lower() not in _TRUTH:
            raise ValidationError(f"{text!r} is neither true nor false.")
        return _TRUTH[text.lower()]
    if isinstance(field, models.DateField):
        return day_of(text)
    if isinstance(field, models.TimeField) and not _TIME.fullmatch(text):
        raise ValidationError(f"{text[:40]!r} is not a time such as 16:30.")
    if field.choices and text not in (choices := [code for code, _ in field.choices]):
        raise ValidationError(f"{text!r} is not one of: {', '.join(choices)}.")
    value = field.clean(text, None)
    if isinstance(value, Decimal) and not value.is_finite():
        raise ValidationError(f"{text!r} is not a number.")
    return value


def day_of(given: Any) -> date:
    try:
        if 1900 <= (day := date.fromisoformat(str(given))).year < 2100:
            return day
    except ValueError:
        pass
    raise ValidationError(f"{str(given)[:40]!r} is not a date such as 2024-03-15.")


def setting(value: Any) -> Any:
    """As the admin would store it: a single value as text."""
    if isinstance(value, dict):
        return {name: setting(each) for name, each in value.items()}
    if isinstance(value, list):
        return [setting(each) for each in value]
    if value is None:
        return None
    return str(value).lower() if isinstance(value, bool) else str(value).strip()


def value_of(row: models.Model, key: str) -> Any:
    """In the form that two rows are compared in, and a rulebook is written in."""
    value = getattr(row, key)
    if isinstance(value, models.Model):
        return value.code  # type: ignore[attr-defined]
    return setting(value) if isinstance(value, str | dict | list) else value


def shown(value: Any) -> str:
    if isinstance(value, dict):
        value = [f"{name} = {each}" for name, each in sorted(value.items())]
    if isinstance(value, list):
        return ", ".join(map(str, value)) or "none"
    if isinstance(value, time):
        return value.isoformat("seconds" if value.second else "minutes")
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "none" if value in (None, "") else str(setting(value))


def changes(old: models.Model, new: models.Model, keys: Iterable[str]) -> list[Change]:
    """Between two versions, a setting that neither uses is no change."""
    pairs = ((key, value_of(old, key), value_of(new, key)) for key in keys)
    made = [(key, shown(was), shown(now)) for key, was, now in pairs if was != now]
    if made and isinstance(old, Version) and isinstance(new, Version):
        ignored = ignored_in(old) & ignored_in(new)
        return [change for change in made if change[0] not in ignored]
    return made
