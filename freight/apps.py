from django.apps import AppConfig


class FreightConfig(AppConfig):
    name = "freight"
    verbose_name = "Freight"

    def ready(self) -> None:
        from freight import facts  # noqa: F401
