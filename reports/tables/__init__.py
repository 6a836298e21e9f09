"""Builders that turn a report's section into tables."""

from reports.tables import means, prices, transport
from reports.tables.view import BUILDERS, View

__all__ = ["BUILDERS", "View", "means", "prices", "transport"]
