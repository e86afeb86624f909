from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate


class RecordsConfig(AppConfig):
    name = "utility.records"

    def ready(self) -> None:
        from utility.records import guards, turnstile

        # SQLite rebuilds a table to alter it, and loses its triggers. So they are put back after
        # every `migrate`, instead of living in one migration.
        post_migrate.connect(guards.install_after_migrate, sender=self)
        connection_created.connect(turnstile.install)
