from assessments.catalogue.models.agency import Agency
from assessments.catalogue.models.calendars import Calendar, Holiday
from assessments.catalogue.models.clocks import Clock
from assessments.catalogue.models.series import Authorisation, Conflict, Group, Series
from assessments.catalogue.models.stamp import Stamp
from assessments.catalogue.models.versions import Version

__all__ = [
    "Agency",
    "Authorisation",
    "Calendar",
    "Clock",
    "Conflict",
    "Group",
    "Holiday",
    "Series",
    "Stamp",
    "Version",
]
