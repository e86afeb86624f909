"""Making a backup, while the office works on."""

import gzip
import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from pathlib import Path
from tempfile import NamedTemporaryFile, SpooledTemporaryFile, TemporaryFile
from typing import IO

from django.conf import settings
from django.core.files.storage import default_storage

from utility.backups import archive, tables
from utility.backups.manifest import FORMAT, Manifest, Table
from utility.backups.schema import Schema, applied_migrations, is_named
from utility.environment import release
from utility.logs import events
from utility.verification import snapshot

_HELD_IN_MEMORY = 4_000_000


@dataclass
class Saved:
    rows: int = 0
    documents: int = 0
    faulty_documents: int = 0


def save_backup(path: Path, now: datetime, warn: Callable[[str], object]) -> Saved:
    """A document that is missing or changed is warned of, and does not stop the rest from being saved."""
    saved = Saved()
    with _whole_or_not_at_all(path) as file, archive.writing(file) as writer, TemporaryFile("w+") as listing:
        with snapshot():
            if not (migrations := applied_migrations()):
                raise archive.refusal("The database is not set up, so there is nothing to back up.")
            schema = Schema(migrations)
            saved.rows = _save_tables(writer, schema, migrations, now)
            listing.writelines(f"{json.dumps(document)}\n" for document in _documents(schema))
        # A file is stored before its row and never changes, so the snapshot need not wait for the copying.
        listing.seek(0)
        for name, digest in map(json.loads, listing):
            if fault := _save_document(writer, name, digest):
                warn(f"The stored document {name} {fault}.")
                saved.faulty_documents += 1
            else:
                saved.documents += 1
    events.info("A backup is written to %s.", path)
    return saved


def _save_tables(
    writer: archive.Writer, schema: Schema, migrations: list[tuple[str, str]], now: datetime
) -> int:
    kept = {
        name: model
        for name, model in sorted(schema.tables.items())
        if not is_named(model, settings.LEFT_OUT_OF_BACKUPS)
    }
    described = {
        name: Table(
            columns=tables.columns_of(model), rows=tables.count_rows(name), last_id=tables.last_id(model)
        )
        for name, model in kept.items()
    }
    manifest = Manifest(
        format=FORMAT, release=release(), made_at=now, migrations=migrations, tables=described
    )
    writer.add(archive.MANIFEST, BytesIO(manifest.model_dump_json(indent=1).encode()))
    for name, model in kept.items():
        for number, part in enumerate(tables.read_parts(model), 1):
            writer.add(f"{archive.TABLES}{name}/{number:06}.jsonl.gz", BytesIO(gzip.compress(part, 3)))
    return manifest.rows


def _documents(schema: Schema) -> Iterator[tuple[str, str]]:
    for model in schema.tables.values():
        if is_named(model, settings.STORED_FILE_MODELS):
            yield from model._base_manager.order_by("pk").values_list("path", "sha256").iterator(2000)


def _save_document(writer: archive.Writer, name: str, digest: str) -> str:
    """Says what is wrong with it, if anything."""
    if not archive.is_safe(name):
        return "has a name that a backup cannot hold"
    with SpooledTemporaryFile(_HELD_IN_MEMORY) as content:
        try:
            with default_storage.open(name) as stored:
                shutil.copyfileobj(stored, content)
        # Each storage has errors of its own.
        except Exception as error:
            return f"is missing or cannot be read ({error})"
        content.seek(0)
        # Left out, it cannot overwrite a good copy when this backup is restored.
        if archive.digest_of(content) != digest:
            return "has been changed, and is left out"
        writer.add(archive.DOCUMENTS + name, content)
    return ""


@contextmanager
def _whole_or_not_at_all(path: Path) -> Iterator[IO[bytes]]:
    """Only its owner can read the file, and an earlier one of that name stays until the new one is whole."""
    with NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False) as draft:
        try:
            yield draft
            draft.flush()
            os.fsync(draft.fileno())
            Path(draft.name).replace(path)
        finally:
            with suppress(FileNotFoundError):
                Path(draft.name).unlink()
