from typing import Any

from django.db import models

from utility.icelandic import SORT_KEY_LENGTH, fold, sort_key


class Counter(models.Model):
    """The last number given out in a series."""

    name = models.CharField(max_length=40, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return self.name


class AppendOnly(models.Model):
    """A record that is never changed or deleted. The database enforces it: see `guards`."""

    class Meta:
        abstract = True


class Searchable(models.Model):
    """A record that can be found without accents, and sorted in Icelandic order."""

    search_text = models.TextField(editable=False, default="")
    sort_key = models.CharField(max_length=SORT_KEY_LENGTH, editable=False, default="")

    indexed_text = "search_text"

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.index()
        super().save(*args, **kwargs)

    def index(self) -> None:
        """Bring the derived columns up to date. Bulk writes must call this themselves."""
        self.search_text = fold(" ".join(self.found_by()))
        self.sort_key = sort_key(self.sorted_by())

    def found_by(self) -> list[str]:
        raise NotImplementedError

    def sorted_by(self) -> str:
        raise NotImplementedError


# Derived columns are left out of the audit trail.
DERIVED_FIELDS = ["search_text", "sort_key"]


def search_index(name: str) -> models.Index:
    """For a `Searchable` model's Meta. A list, or a search for short words, reads it alone and in order."""
    return models.Index(fields=["sort_key", "id", "search_text"], name=name)
