from django.apps import AppConfig


class CatalogueConfig(AppConfig):
    name = "assessments.catalogue"
    verbose_name = "Catalogue"
