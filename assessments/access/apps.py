from django.apps import AppConfig


class AccessConfig(AppConfig):
    name = "assessments.access"
    verbose_name = "People and records"
