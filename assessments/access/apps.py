from django.apps import AppConfig
from django.db.backends.signals import connection_created

from assessments.access.sql import read_times_quickly


class AccessConfig(AppConfig):
    name = "assessments.access"
    verbose_name = "People and records"

    def ready(self) -> None:
        connection_created.connect(read_times_quickly)
