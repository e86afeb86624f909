from django.db import models

from utility.records.models import AppendOnly

INVOICE = "invoice"


class Document(AppendOnly):
    """A file as it was first made. It lies in the default storage, and the digest vouches for it."""

    kind = models.SlugField(max_length=30, db_index=False)
    # Which one of its kind. For an invoice or credit note, the number.
    subject = models.CharField(max_length=60)
    path = models.CharField(max_length=200, unique=True)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveIntegerField()
    made_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["kind", "subject"], name="one_document_per_subject")]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject}"
