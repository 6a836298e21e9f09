"""A version in words. Public pages and consultations are both made from this, never typed."""

from decimal import Decimal

from django.utils.text import capfirst

from assessments.catalogue import formulas
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Version
from assessments.core import derived
from assessments.core.methods import METHOD_NAMES
from assessments.core.money import grouped
from assessments.core.quality import LIMITED
from assessments.core.rolls import STRIPS
from assessments.core.schedule import due_in_words
from assessments.core.trimming import Trim
from assessments.core.windows import WINDOWS

Terms = dict[str, str]


def describe(version: Version) -> Terms:
    """Only the settings that its method uses."""
    terms = {"Method": METHOD_NAMES[version.method], **_formulas(version)}
    terms["Specification"] = version.specification
    if version.method != "outside":
        terms |= _timing(version) | _grade(version)
    if version.series.kind in ("assessed", "curve") and version.method != "outside":
        terms |= _eligibility(version) | _arithmetic(version)
    terms |= _outside_values(version)
    terms |= {f"Input: {role}": code for role, code in sorted(version.inputs.items())}
    if method := derived.METHODS.get(version.method):
        settings = method.settings_of(version.recipe())
        for name in settings.__struct_fields__:
            terms[f"Setting: {name.replace('_', ' ')}"] = str(getattr(settings, name) or "")
    return {name: text for name, text in terms.items() if text}


def differences(old: Version, new: Version) -> list[tuple[str, str, str]]:
    before, after = describe(old), describe(new)
    return [
        (name, before.get(name, "None"), after.get(name, "None"))
        for name in before | after
        if before.get(name) != after.get(name)
    ] or _undescribed(old, new)


def _undescribed(old: Version, new: Version) -> list[tuple[str, str, str]]:
    """Settings that no public page shows, such as an outside series' calendar, can be all that differs."""
    fields = (
        x for x in Version._meta.fields if x.editable and not x.name.startswith(("id", "valid_"))
    )
    pairs = ((x.verbose_name, getattr(old, x.name), getattr(new, x.name)) for x in fields)
    return [(capfirst(str(name)), str(was), str(now)) for name, was, now in pairs if was != now]


def _formulas(version: Version) -> Terms:
    constants = formulas.constants_of(version.constants)
    return {
        "Formula": " ".join(version.formula.split()),
        "In words": formulas.in_words(version.recipe(), catalogue().by_code)
        if version.formula or version.normalise
        else "",
        "A deal enters at": " ".join(version.normalise.split()),
        **{f"Constant: {name}": f"{value:f}" for name, value in constants},
    }


def _between(least: Decimal | None, most: Decimal | None) -> str:
    if least is not None and most is not None:
        return f"{grouped(least)} to {grouped(most)}"
    return (
        f"at least {grouped(least)}"
        if least is not None
        else f"at most {grouped(most)}"
        if most is not None
        else ""
    )


def _over(band: Decimal | None, what: str, subject: str) -> str:
    return "" if band is None else f"{subject} over {grouped(band)}% {what}"


def _outside_values(version: Version) -> Terms:
    doubt = version.doubt_band if version.method == "outside" else None
    return {
        "Doubtful values": _over(doubt, "from the last is used only once it is confirmed", "One"),
        "Late outside values": "The last one is carried, and the price says so"
        * version.carry_late,
    }


def _timing(version: Version) -> Terms:
    if version.method == "average":
        return {
            "Published": f"{version.frequency.capitalize()}, on the period's last assessment day"
        }
    if version.method == "settlement":
        return {"Published": "On the last trading day; for a broker index, on the roll day"}
    close = f" (closing at {version.close_time:%H:%M})" if version.close_time else ""
    return {
        "Published": f"{due_in_words(version.frequency, version.due)}, on the {version.calendar.code} calendar",
        "Hours": version.own_clock().hours().description + close,
        "Delivery": f"Starting within {version.window_days} days"
        if version.window == "days"
        else WINDOWS.get(version.window, ""),
        "Contracts": STRIPS.get(version.strip, ""),
    }


def _grade(version: Version) -> Terms:
    heat = version.heat_value
    return {
        "Heat value": f"{grouped(heat)} {version.heat_unit} {version.heat_basis}" if heat else "",
        "SO2": "" if version.so2 is None else f"{version.so2} lb/mmBtu",
    }


def _eligibility(version: Version) -> Terms:
    size = _between(version.min_size, version.max_size)
    whom = "deals and quotes" if version.size_applies_to_quotes else "deals"
    limits = (
        f"{LIMITED[each.quality]} {_between(each.minimum, each.maximum)}"
        for each in version.limits()
    )
    return {
        "Basis": " or ".join(version.bases),
        "Size": size and f"{size.capitalize()} {version.series.counted_in}, for {whom}",
        "Rejection limits": "; ".join(limits),
        "Flexible-tolerance deals": "They count" if version.accepts_fps else "",
        "Gross to net heat": f"{grouped(version.gar_to_nar_kcal)} kcal/kg, without an analysis"
        if version.heat_value
        else "",
    }


def _arithmetic(version: Version) -> Terms:
    band, limit = grouped(version.consensus_band), version.concentration_limit
    terms = {
        "Carried unchanged": ""
        if version.unchanged_days is None
        else f"On at most {version.unchanged_days} days a week",
        "Concentration review": ""
        if limit is None
        else f"When one group has over {grouped(limit)}% of the weight, or of the inputs",
        "Far inputs": _over(
            version.far_band, "from the other groups' median needs a ruling", "One"
        ),
        "Pull review": ""
        if version.method == "curve"
        else _over(version.pull_band, "from what it would be without one group", "For a price"),
        "Move review": _over(version.move_band, "from its last", "For a price"),
    }
    outlier = _over(version.outlier_band, "from the others, or", "A deal") or "A deal"
    if version.method == "trimmed":
        trim = Trim.of(version.settings)
        return terms | {
            "Trimming": f"{grouped(trim.trim_percent)}% of the answers at each end, rounded half up",
            "Answers needed": str(trim.least),
        }
    if version.method == "broker":
        return terms | {"Outlier band": f"Marks {band}% or more from the mean of all are dropped"}
    if version.method in ("blend", "netback"):
        terms |= {
            "Weight of deals": f"{grouped(version.deal_weight)}%, the rest being the survey's",
            "Weight of quotes": f"{grouped(version.quote_weight)}% when there are no deals",
            "Survey": "The mean of each company type's mean"
            if version.survey_by_type
            else "A plain mean",
            "With no survey": "It needs judgement"
            if version.survey_required and version.deal_weight < 100
            else "Deals or quotes set the price",
        }
    return terms | {
        "Consensus": f"With {version.consensus_quorum} or more answers, one over {band}% from their median is dropped",
        "Flags": (
            f"{outlier} over {grouped(version.large_multiple)} "
            f"times the usual volume; reports that differ within {version.mismatch_minutes} minutes"
        ),
    }
