"""Putting a backup back. The whole file is checked first, and the database changes in one transaction."""

import gzip
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from pydantic import ValidationError

from utility.backups import archive, tables
from utility.backups.manifest import FORMAT, Manifest
from utility.backups.schema import Schema, applied_migrations, is_named
from utility.logs import events
from utility.messages import Refusal
from utility.records import guards, text_index

_LARGEST_PART = 256_000_000


def check_backup(file: IO[bytes]) -> tuple[Manifest, Schema]:
    """Reads all of it, and refuses one that this release cannot restore. It needs no database."""
    manifest, rows = None, {}
    for name, content, _digest in archive.members(file):
        if manifest is None:
            manifest = _manifest(name, content)
            rows = dict.fromkeys(manifest.tables, 0)
        elif not name.startswith(archive.DOCUMENTS):
            if (table := _table_of(name)) not in rows:
                raise archive.damaged(f"its manifest does not know {name}")
            rows[table] += _unpacked(name, content).count(b"\n")
    if manifest is None:
        raise archive.damaged("it has no manifest")
    schema = Schema(manifest.migrations)
    for name, described in manifest.tables.items():
        if name not in schema.tables or tables.columns_of(schema.tables[name]) != described.columns:
            raise archive.damaged(f"the table {name!r} is not as its migrations make it")
        if rows[name] != described.rows:
            raise archive.damaged(f"{name} has {rows[name]} rows, not {described.rows}")
    return manifest, schema


def restore_backup(file: IO[bytes], *, replace: bool, report: Callable[[str], object]) -> Manifest:
    if not replace and not _is_empty():
        raise archive.refusal(
            "The database is not empty. To throw away all that is in it, restore with --replace."
        )
    report("Checking the backup.")
    manifest, schema = check_backup(file)
    report("Restoring.")
    with _all_or_nothing():
        text_index.remove(connection)
        tables.drop_all()
        schema.build()
        # A migration may have put in rows, which the backup holds too.
        for table in manifest.tables:
            tables.empty(table)
        for name, content, digest in archive.members(file):
            if name.startswith(archive.TABLES):
                tables.write_part(schema.tables[_table_of(name)], _unpacked(name, content))
            elif name.startswith(archive.DOCUMENTS):
                _restore_document(name.removeprefix(archive.DOCUMENTS), content, digest)
        for table, described in manifest.tables.items():
            tables.set_last_id(schema.tables[table], described.last_id)
        connection.check_constraints()
        guards.install(connection)
    ContentType.objects.clear_cache()
    # From here on it is an ordinary upgrade. If that is cut short, `setup` finishes it.
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
    events.info("The backup of %s is restored.", manifest.made_at)
    return manifest


def _is_empty() -> bool:
    """It holds nothing but what `setup` puts in by itself. A table that is not ours counts as something."""
    present = set(connection.introspection.table_names()) - {MigrationRecorder.Migration._meta.db_table}
    try:
        known = Schema(applied_migrations()).tables
    except Refusal:
        return False
    routine = [*settings.FILLED_BY_SETUP, *settings.LEFT_OUT_OF_BACKUPS]
    return all(
        name in known and (is_named(known[name], routine) or not known[name]._base_manager.exists())
        for name in present
        if not text_index.is_part_of_an_index(name)
    )


@contextmanager
def _all_or_nothing() -> Iterator[None]:
    # SQLite changes tables only with its checks of foreign keys off, and that cannot be set in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '30s'")
        yield


def _manifest(name: str, content: IO[bytes]) -> Manifest:
    if name != archive.MANIFEST:
        raise archive.damaged("it does not start with a manifest")
    try:
        manifest = Manifest.model_validate_json(content.read(10_000_000))
    except ValidationError as error:
        raise archive.damaged("its manifest cannot be read") from error
    if manifest.format != FORMAT:
        raise archive.refusal(f"The backup is in the format of release {manifest.release}, so use that one.")
    return manifest


def _table_of(name: str) -> str:
    return name.removeprefix(archive.TABLES).rpartition("/")[0]


def _unpacked(name: str, content: IO[bytes]) -> bytes:
    part = bytearray()
    try:
        with gzip.open(content) as packed:
            while more := packed.read(1_000_000):
                part += more
                if len(part) > _LARGEST_PART:
                    raise archive.damaged(f"{name} unpacks to more than any backup's part")
    except (OSError, EOFError, zlib.error) as error:
        raise archive.damaged(f"{name} cannot be unpacked") from error
    return bytes(part)


def _restore_document(name: str, content: IO[bytes], digest: str) -> None:
    """Other files in the store stay. They do no harm, and a later backup may need them."""
    try:
        if default_storage.exists(name):
            if _stored_digest(name) == digest:
                return
            default_storage.delete(name)
        if default_storage.save(name, File(content, name)) != name or _stored_digest(name) != digest:
            raise OSError("it does not read back as it was written")
    # Each storage has errors of its own.
    except Exception as error:
        raise archive.refusal(f"{name} cannot be stored: {error}. The database is as it was.") from error


def _stored_digest(name: str) -> str:
    with default_storage.open(name) as stored:
        return archive.digest_of(stored)
