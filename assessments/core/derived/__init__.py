"""Methods that make a price from other published prices. Each is one function with typed settings."""

from assessments.core.derived import (
    averages,
    curves,
    formulas,
    generating,
    netbacks,
    transport,
    written,
)
from assessments.core.derived.method import METHODS

__all__ = [
    "METHODS",
    "averages",
    "curves",
    "formulas",
    "generating",
    "netbacks",
    "transport",
    "written",
]
