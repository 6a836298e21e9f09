from django.apps import AppConfig


class ProofsConfig(AppConfig):
    name = "assessments.proofs"
    verbose_name = "Proofs"
