from django.apps import AppConfig


class ApprovalsConfig(AppConfig):
    name = "assessments.approvals"
    verbose_name = "Governance"
