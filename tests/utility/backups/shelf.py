"""A storage like an object store: it has no paths and no folders, and other processes can reach it."""

import sqlite3
from contextlib import closing

from django.core.files.base import ContentFile
from django.core.files.storage import Storage


class Shelf(Storage):
    def __init__(self, bucket):
        self._bucket = bucket
        self._ask("CREATE TABLE IF NOT EXISTS objects (name PRIMARY KEY, content)")

    def _ask(self, query, *values):
        with closing(sqlite3.connect(self._bucket)) as bucket, bucket:
            return bucket.execute(query, values).fetchone()

    def _open(self, name, mode):
        return ContentFile(self._ask("SELECT content FROM objects WHERE name = ?", name)[0])

    def _save(self, name, content):
        self._ask("INSERT INTO objects VALUES (?, ?)", name, b"".join(content.chunks()))
        return name

    def exists(self, name):
        return bool(self._ask("SELECT 1 FROM objects WHERE name = ?", name))

    def delete(self, name):
        self._ask("DELETE FROM objects WHERE name = ?", name)
