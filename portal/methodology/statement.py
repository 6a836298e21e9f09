"""Every setting of a version, each in a sentence."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from assessments.catalogue.markets import Catalogue
from assessments.catalogue.models import Version
from assessments.core import derived
from assessments.governance.methodology import Terms, describe, differences
from freight.models import Carrier, Programme, Region
from portal.histories.lines import contract_name
from portal.methodology import dated
from portal.methodology.sentences import CHOICES, ROLES, SETTINGS, TERMS

_NAMED: dict[str, Any] = {"carrier": Carrier, "programme": Programme, "region": Region}


def stated(version: Version, known: Catalogue, day: date) -> Terms:
    """By heading. Dated figures are those of the version's day that is nearest to `day`."""
    day = max(version.valid_from, min(day, version.valid_to or day))
    return _ended(_own(version, known) | dated.figures(version, known, day))


def changes(old: Version, new: Version, known: Catalogue) -> list[tuple[str, str, str]]:
    """Each heading that differs, with the old and the new: briefly, where the heading says enough."""

    def brief(version: Version) -> Terms:
        terms = describe(version)
        return {name: terms.get(name, said) for name, said in _own(version, known).items()}

    before, after = brief(old), brief(new)
    return [
        (name, before.get(name, ""), after.get(name, ""))
        for name in before | after
        if before.get(name) != after.get(name)
    ] or differences(old, new)


def _ended(said: Terms) -> Terms:
    return {heading: text.removesuffix(".") + "." for heading, text in said.items()}


def _own(version: Version, known: Catalogue) -> Terms:
    said = {}
    for name, text in describe(version).items():
        kind, _, which = name.partition(": ")
        if kind == "Input":
            said[name] = _input(version, which, text, known)
        elif kind == "Constant":
            said[name] = f"In the formula, {which} is {text}"
        elif kind != "Setting":
            lower = text[0].lower() + text[1:]
            said[name] = TERMS.get(name, "{text}").format(text=text, lower=lower)
    if version.method == "range":
        by_type = (
            "the mean of each company type's mean" if version.survey_by_type else "plain means"
        )
        said["Survey"] = f"The survey's buying and selling prices are {by_type}"
    return said | _settings(version, known)


def _input(version: Version, role: str, text: str, known: Catalogue) -> str:
    code, _, contract = text.partition(" ")
    name = dated.series_name(known, code) + (f", at {contract_name(contract)}" if contract else "")
    sentence = ROLES.get(role) or ROLES.get(re.sub("-.*", "", role))
    if sentence is None or version.method == "formula":
        return f"In the formula, {role} is {name}"
    return sentence.format(name)


def _settings(version: Version, known: Catalogue) -> Terms:
    if (method := derived.METHODS.get(version.method)) is None:
        return {}
    settings, said = method.settings_of(version.recipe()), {}
    for name in settings.__struct_fields__:
        if (value := getattr(settings, name)) not in (None, ""):
            heading, sentence = SETTINGS[version.method][name]
            said[heading] = sentence.format(_value(name, value, known))
    return said


def _value(name: str, value: Any, known: Catalogue) -> str:
    if isinstance(value, int | Decimal):
        return dated.number(value)
    if name == "grade":
        return dated.series_name(known, value)
    if name in _NAMED:
        return str(_NAMED[name].objects.filter(code=value).first() or value)
    return CHOICES.get((name, value), str(value))
