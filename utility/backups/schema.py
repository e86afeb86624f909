"""The tables as a given set of migrations leaves them, whatever this release's models look like.

A backup names its migrations. So a later release builds just those tables, fills them, and migrates on.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from django.apps.registry import Apps
from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model

from utility.backups.archive import refusal

_Key = tuple[str, str]


def applied_migrations() -> list[_Key]:
    # Those of an app that has been taken out of the product stay on record for ever.
    installed = MigrationLoader(None).migrated_apps
    return sorted(key for key in MigrationRecorder(connection).applied_migrations() if key[0] in installed)


class Schema:
    def __init__(self, migrations: Iterable[_Key]) -> None:
        self._migrations = _in_order(set(migrations))
        self.apps = _models_after(tuple(self._migrations))
        self.tables: dict[str, type[Model]] = {
            model._meta.db_table: model
            for model in self.apps.get_models(include_auto_created=True)
            if model._meta.managed and not model._meta.proxy
        }

    def build(self) -> None:
        """In a database without tables."""
        plan = [(migration, False) for migration in self._migrations]
        MigrationExecutor(connection, _settle).migrate(None, plan)


def is_named(model: type[Model], labels: Iterable[str]) -> bool:
    """A label is an app's or a model's. The table of a many-to-many field goes with its model."""
    owner: Any = model._meta.auto_created or model
    return bool({owner._meta.app_label, owner._meta.label}.intersection(labels))


@lru_cache(maxsize=2)
def _models_after(migrations: tuple[Migration, ...]) -> Apps:
    state = ProjectState()
    for migration in migrations:
        state = migration.mutate_state(state, preserve=False)
    return state.apps


def _in_order(wanted: set[_Key]) -> list[Migration]:
    loader = MigrationLoader(None)
    for key, squashed in loader.replacements.items():
        if wanted.issuperset(squashed.replaces):
            wanted = wanted.difference(squashed.replaces) | {key}
    graph = loader.graph
    if unknown := sorted(wanted.difference(graph.nodes)):
        raise refusal(
            f"This release does not know the migration {'.'.join(unknown[0])}. "
            "The data is from a later release, so use that one."
        )
    order = dict.fromkeys(key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf))
    return [migration for key in order if key in wanted and (migration := graph.nodes[key])]


def _settle(action: str, *args: Any) -> None:
    # All migrations share one transaction here, and PostgreSQL alters no table that has checks pending.
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()
