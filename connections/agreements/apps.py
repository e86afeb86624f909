from django.apps import AppConfig


class AgreementsConfig(AppConfig):
    name = "connections.agreements"

    def ready(self) -> None:
        from connections.agreements.takeover import on_import
        from connections.installations.signals import installations_taken_over

        installations_taken_over.connect(on_import)
