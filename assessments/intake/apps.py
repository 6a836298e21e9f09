from django.apps import AppConfig


class IntakeConfig(AppConfig):
    name = "assessments.intake"
    verbose_name = "Market data"
