from django.apps import AppConfig


class GovernanceConfig(AppConfig):
    name = "assessments.governance"
    verbose_name = "Governance"
