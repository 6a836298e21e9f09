from django.apps import AppConfig


class DeskConfig(AppConfig):
    name = "assessments.desk"
    verbose_name = "Desk"
