from importlib import import_module

from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "billing.runs"

    def ready(self) -> None:
        import_module("billing.runs.logs")
