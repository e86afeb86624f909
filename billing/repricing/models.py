from django.db import models
from django.utils.translation import gettext_lazy as _

from connections.installations.models import Tenancy
from tariffs.drafts.models import Draft
from tariffs.price_lists.models import PublishedVersion
from utility import formats
from utility.jobs.models import Job
from utility.periods import Period
from utility.records.fields import MoneyField, QuantityField

JOB_KIND = "price-impact"


class Impact(models.Model):
    """A year's real use, priced with and without a draft. Only the latest is kept."""

    draft = models.OneToOneField(Draft, models.CASCADE, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    # What was compared. It is out of date once either differs.
    digest = models.CharField(max_length=64)
    baseline = models.ForeignKey(PublishedVersion, models.PROTECT, null=True, related_name="+")
    start = models.DateField()
    end = models.DateField()

    def __str__(self) -> str:
        return formats.days(self.start, self.end)

    @property
    def period(self) -> Period:
        return Period(self.start, self.end)


class Outcome(models.Model):
    """One tenancy's year on one tariff. With a `reason`, at least one side has no price."""

    impact = models.ForeignKey(Impact, models.CASCADE, related_name="outcomes")
    tenancy = models.ForeignKey(Tenancy, models.CASCADE, related_name="+")
    tariff = models.CharField(_("tariff"), max_length=40)
    kwh = models.BigIntegerField("kWh", default=0)
    # What the utility gets: without VAT, and with the subsidy that the state pays.
    revenue_before = MoneyField(null=True)
    revenue_after = MoneyField(null=True)
    # What the customer pays.
    before = MoneyField(_("Before"), null=True)
    after = MoneyField(_("After"), null=True)
    difference = MoneyField(_("Difference"), null=True)
    percent = QuantityField(_("per cent"), max_digits=18, decimal_places=1, null=True)
    reason = models.JSONField(_("reason"), null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.tenancy}: {self.tariff}"
