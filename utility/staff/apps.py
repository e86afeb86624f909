from importlib import import_module

from django.apps import AppConfig


class StaffConfig(AppConfig):
    name = "utility.staff"

    def ready(self) -> None:
        import_module("utility.staff.logs")
