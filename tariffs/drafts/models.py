from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext as _

from tariffs.price_lists import storing
from tariffs.price_lists.layout import name_of
from tariffs.price_lists.models import PublishedVersion
from tariffs.rating.schema import Version
from utility import formats

APPROVAL_KIND = "price-list"


class Draft(models.Model):
    """Always a sound version, though it may lack prices. Nothing is billed from it."""

    data = models.TextField()
    digest = models.CharField(max_length=64)
    copied_from = models.ForeignKey(PublishedVersion, models.PROTECT, null=True, related_name="+")
    # The version with the same first day that it is meant to take the place of.
    replaces = models.ForeignKey(PublishedVersion, models.PROTECT, null=True, related_name="+")
    published = models.OneToOneField(PublishedVersion, models.PROTECT, null=True, related_name="draft")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return _("Draft: %(name)s") % {"name": name_of(self.version)}

    def get_absolute_url(self) -> str:
        return reverse("drafts:detail", args=[self.pk])

    @property
    def version(self) -> Version:
        return storing.parsed(self.data)


class Edit(models.Model):
    """Who did what to a draft. None of them may approve it."""

    draft = models.ForeignKey(Draft, models.CASCADE, related_name="edits")
    summary = models.JSONField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return formats.say(self.summary)
