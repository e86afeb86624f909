import re
from typing import Any

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from connections.installations.models import Installation
from tariffs.price_lists.naming import shown_code
from utility import formats


class Group(models.Model):
    """A set of installations. The same ones are cut off day after day, so each set is stored once."""

    digest = models.CharField(max_length=64, unique=True)
    size = models.PositiveIntegerField(_("installations"))
    installations = models.ManyToManyField(Installation, related_name="cutoff_groups")

    def __str__(self) -> str:
        return str(self.size)


class Cutoff(models.Model):
    class Cause(models.TextChoices):
        LOAD_CONTROL = "load-control", _("Load control")
        OVERLOAD = "overload", _("Overload")
        FAULT = "fault", _("Fault")
        FORCE_MAJEURE = "force-majeure", _("Force majeure")
        SUPPLIER = "supplier", _("Curtailed by the supplier")

    class State(models.TextChoices):
        WITHIN = "within", _("Within the limits")
        BREACH = "breach", _("Breach")
        REVIEWED = "reviewed", _("Breach, dealt with")

    start = models.DateTimeField(_("off"), db_index=True)
    end = models.DateTimeField(_("on again"))
    group = models.ForeignKey(Group, models.PROTECT, related_name="cutoffs", verbose_name=_("installations"))
    # How the group was chosen.
    label = models.CharField(_("group"), max_length=200)
    cause = models.CharField(_("cause"), max_length=20, choices=Cause.choices, default=Cause.LOAD_CONTROL)
    notified_at = models.DateTimeField(_("notified"), null=True, blank=True)
    # Each is a stored message, with the ids of the installations that it concerns.
    breaches: "models.JSONField[Any, list[dict[str, Any]]]" = models.JSONField(default=list)
    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.WITHIN)
    review = models.CharField(_("what was done"), max_length=200, blank=True)

    history = HistoricalRecords(excluded_fields=["breaches", "state"])

    class Meta:
        verbose_name = _("cut-off")
        ordering = ["-start", "-id"]
        constraints = [
            models.CheckConstraint(condition=Q(end__gt=F("start")), name="cutoff_ends_after_its_start"),
            models.UniqueConstraint(fields=["group", "start", "end"], name="each_cutoff_once"),
        ]

    def __str__(self) -> str:
        end = f"{self.end:%H:%M}" if self.end.date() == self.start.date() else formats.moment(self.end)
        return f"{formats.moment(self.start)}–{end}"

    def get_absolute_url(self) -> str:
        return reverse("cutoffs:detail", args=[self.pk])

    @property
    def shown_label(self) -> str:
        return re.sub(r"[^\s,]+", lambda word: shown_code(word[0]), self.label)

    @property
    def tone(self) -> str:
        return {"within": "success", "breach": "danger"}.get(self.state, "secondary")
