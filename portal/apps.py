from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class PortalConfig(AppConfig):
    name = "portal"
    verbose_name = "Subscribers"
    default = True

    def ready(self) -> None:
        from portal import celery  # noqa: F401


class DeskAdminConfig(admin_apps.AdminConfig):
    default = False
    default_site = "portal.admin_site.DeskSite"
