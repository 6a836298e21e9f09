"""Which of a version's fields each method uses. The market form shows only those."""

from assessments.catalogue.markets import FOLLOWERS
from assessments.catalogue.models import Version
from assessments.core import derived
from assessments.core.quality import LIMITED

_HOURS = {"due", "clock", "close_time"}
_GRADE = {"heat_value", "heat_unit", "heat_basis", "so2"}
_SAFEGUARDS = {"far_band", "pull_band", "move_band", "concentration_limit", "unchanged_days"}
_ASSESSED = _HOURS | _SAFEGUARDS | {"window", "window_days", "strip"}
_SIZE = {"min_size", "max_size", "size_applies_to_quotes"}
_CONSENSUS = {"consensus_band", "consensus_quorum"}
_CARGO = {"bases", *(f"{quality}_{end}" for quality in LIMITED for end in ("min", "max"))}
_DEALS = {
    *("normalise", "constants"),
    *("accepts_fps", "gar_to_nar_kcal"),
    *("outlier_band", "large_multiple", "mismatch_minutes"),
    *_CARGO,
    *_SIZE,
}
_WEIGHTS = {"deal_weight", "quote_weight", "survey_by_type", "survey_required"}
_BLEND = _ASSESSED | _GRADE | _DEALS | _CONSENSUS | _WEIGHTS
_OWN = {
    "outside": {"doubt_band", "carry_late"},
    "blend": _BLEND,
    "netback": _BLEND,
    "range": _ASSESSED | _GRADE | _SIZE | _CONSENSUS | {"survey_by_type"},
    "broker": _ASSESSED | _GRADE | {"consensus_band"},
    "trimmed": _ASSESSED | {"settings"},
    "curve": _HOURS | _GRADE | _DEALS | _SAFEGUARDS - {"pull_band"},
    "formula": _HOURS | _GRADE | {"formula", "constants"},
    "average": {"due"},
    "settlement": set(),
    "strip-difference": _HOURS | {"strip"},
}
# A field that is in none of these is used by every method.
_OPTIONAL = set().union(*_OWN.values(), {"inputs", "settings"})


def unused_by(method: str) -> set[str]:
    used = set(_OWN.get(method, _HOURS | _GRADE))
    if declared := derived.METHODS.get(method):
        used |= {"inputs"} if declared.takes else set()
        used |= {"settings"} if declared.settings.__struct_fields__ else set()
        used |= set() if method in FOLLOWERS else {"carry_late"}
    return (_OPTIONAL - used) & {field.name for field in Version._meta.fields}


def ignored_in(version: Version) -> set[str]:
    """The fields that bear neither on its prices nor on what is published about them."""
    method, declared = version.method, derived.METHODS.get(version.method)
    if declared and not declared.compute.__module__.startswith(derived.__name__):
        # An agency's own method may read any of them.
        return set()
    # Other series and reports read any market's hours and grade. The rest are checked with the method.
    ignored = unused_by(method) - _HOURS - _GRADE - {"inputs", "settings", "formula", "normalise"}
    if method == "range":
        # They are published, and say what is quoted for.
        ignored -= _CARGO
    if method == "broker":
        # Brokers are all of one type, so it moves no price, but it names a step of the working.
        ignored -= {"survey_by_type"}
    if method not in ("broker", "trimmed", "range"):
        ignored -= {"carry_late"}
    if method != "formula" and not version.normalise:
        ignored |= {"constants"}
    return ignored | ({"window_days"} if version.window != "days" else set())
