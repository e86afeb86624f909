import uuid
from pathlib import Path

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from utility.jobs.models import Job


def upload_folder() -> Path:
    return Path(settings.HOME, "uploads")


class Import(models.Model):
    """A file on its way in, and afterwards the record of who brought it in."""

    class State(models.TextChoices):
        CHECKING = "checking", _("Being checked")
        AMBIGUOUS = "ambiguous", _("Needs a choice")
        READY = "ready", _("Ready to import")
        IMPORTING = "importing", _("Being imported")
        IMPORTED = "imported", _("Imported")
        REFUSED = "refused", _("Refused")
        DISCARDED = "discarded", _("Discarded")

    # Only these still have their file.
    OPEN = (State.CHECKING, State.AMBIGUOUS, State.READY, State.IMPORTING)

    kind = models.CharField(_("kind"), max_length=40)
    file_name = models.CharField(_("file"), max_length=255)
    token = models.UUIDField(default=uuid.uuid4, editable=False)
    # How the user has chosen to read the file: the reader's arguments.
    options = models.JSONField(default=dict)
    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.CHECKING)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    new = models.PositiveIntegerField(_("new rows"), null=True)
    skipped = models.PositiveIntegerField(_("already stored"), null=True)
    # `Outcome.to_json()`, or a `refusal` of the whole file with any choices that would lift it.
    report = models.JSONField(default=dict)
    # Who uploaded the file and when, until someone confirms it. Empty for the command line.
    by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("user")
    )
    at = models.DateTimeField(_("time"), default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("imports:detail", args=[self.pk])

    @property
    def path(self) -> Path:
        return upload_folder() / self.token.hex

    @property
    def tone(self) -> str:
        tones = {"imported": "success", "refused": "danger", "ambiguous": "warning", "discarded": "secondary"}
        return tones.get(self.state, "info")
