from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from simple_history.models import HistoricalRecords

from utility.records.fields import KennitalaField, validate_postcode
from utility.records.models import DERIVED_FIELDS, Searchable, search_index


class Channel(models.TextChoices):
    EMAIL = "email", pgettext_lazy("way of delivery", "E-mail")
    PAPER = "paper", _("Paper")
    EINVOICE = "e-invoice", _("E-invoice")


class Customer(Searchable):
    kennitala = KennitalaField(
        _("kennitala"), unique=True, error_messages={"unique": _("A customer already has this kennitala.")}
    )
    name = models.CharField(_("name"), max_length=150)
    address = models.CharField(_("address"), max_length=100)
    postcode = models.CharField(_("postcode"), max_length=10, validators=[validate_postcode])
    town = models.CharField(_("town"), max_length=60, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    phone = models.CharField(_("phone"), max_length=30, blank=True)
    language = models.CharField(
        _("language of documents"), max_length=2, choices=settings.LANGUAGES, default="is"
    )
    delivery = models.CharField(
        _("delivery"),
        max_length=10,
        choices=[("", _("E-mail if there is an address, else paper")), *Channel.choices],
        blank=True,
        default="",
    )

    history = HistoricalRecords(excluded_fields=DERIVED_FIELDS)

    class Meta:
        verbose_name = _("customer")
        verbose_name_plural = _("customers")
        ordering = ["sort_key", "id"]
        indexes = [search_index("customer_search"), models.Index(Lower("email"), name="customers_by_email")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("customers:detail", args=[self.pk])

    def clean(self) -> None:
        if self.delivery == Channel.EMAIL and not self.email:
            raise ValidationError({"delivery": _("Delivery by e-mail needs an e-mail address.")})

    @property
    def invoice_channel(self) -> Channel:
        return Channel.EINVOICE if self.delivery == Channel.EINVOICE else self.letter_channel

    @property
    def letter_channel(self) -> Channel:
        return Channel.EMAIL if self.email and self.delivery != Channel.PAPER else Channel.PAPER

    def found_by(self) -> list[str]:
        return [self.name, self.kennitala, self.address, self.postcode, self.town, self.email, self.phone]

    def sorted_by(self) -> str:
        return self.name


class Note(models.Model):
    """What was said on the phone, and the like."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="notes")
    text = models.TextField(_("note"), max_length=4000)
    written_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    written_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text
