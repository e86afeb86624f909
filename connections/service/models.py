from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from utility.records.fields import QuantityField, validate_postcode
from utility.records.models import DERIVED_FIELDS, Searchable, search_index

NUMBER_PREFIX = "H"


class ServiceConnection(Searchable):
    class Line(models.TextChoices):
        CABLE = "cable", _("Underground cable")
        OVERHEAD = "overhead", _("Overhead line")

    number = models.CharField(_("number"), max_length=30, unique=True)
    address = models.CharField(_("address"), max_length=100)
    postcode = models.CharField(_("postcode"), max_length=10, blank=True, validators=[validate_postcode])
    is_temporary = models.BooleanField(_("temporary"), default=False)
    line = models.CharField(_("line"), max_length=10, choices=Line.choices, blank=True)
    amps = models.PositiveSmallIntegerField(_("main fuse (A)"), null=True, blank=True)
    phases = models.PositiveSmallIntegerField(
        _("phases"), choices=[(1, "1"), (2, "2"), (3, "3")], null=True, blank=True
    )
    kva = QuantityField(_("capacity (kVA)"), null=True, blank=True)
    connected_on = models.DateField(_("connected"), null=True, blank=True)
    removed_on = models.DateField(_("removed"), null=True, blank=True)
    taken_over = models.BooleanField(_("taken over from an earlier register"), default=False)

    history = HistoricalRecords(excluded_fields=DERIVED_FIELDS)

    class Meta:
        verbose_name = _("service connection")
        verbose_name_plural = _("service connections")
        ordering = ["sort_key", "id"]
        indexes = [search_index("connection_search")]

    def __str__(self) -> str:
        return f"{self.number} {self.address}"

    def get_absolute_url(self) -> str:
        return reverse("service:detail", args=[self.pk])

    def found_by(self) -> list[str]:
        return [self.number, self.address, self.postcode]

    def sorted_by(self) -> str:
        return self.address
