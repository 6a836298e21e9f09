from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class PortalConfig(AppConfig):
    name = "portal"
    verbose_name = "Subscribers"
    default = True

    def ready(self) -> None:
        from portal.operations import calendar_warnings, pruning  # noqa: F401


class DeskAdminConfig(admin_apps.SimpleAdminConfig):
    """The admin's pages are loaded with the URLs, which most commands never need."""

    default = False
    default_site = "portal.admin_site.DeskSite"
