from datetime import date
from decimal import Decimal
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from connections.agreements.models import EndField, ListField, Undertaking
from tariffs.rating.book import PriceBook
from tariffs.rating.schema import Text
from tariffs.rating.undertakings import kinds_for
from utility import formats
from utility.records.fields import QuantityField


class PricesField(models.JSONField):
    def describe(self, value: dict[str, str]) -> str:
        return "; ".join(f"{name}: {formats.price(Decimal(price))}" for name, price in sorted(value.items()))


class Contract(Undertaking):
    """It copies all that its bills depend on, so a later version's rules for its kind cannot change them."""

    NEED = "special-contract"
    NUMBER_PREFIX = "S"
    PLURAL = _("Special contracts")
    GIVES_WAY = PASSES_ON = False

    kind = models.CharField(_("kind"), max_length=40)
    name_is = models.TextField(_("name in Icelandic"))
    name_en = models.TextField(_("name in English"))
    # `end` is the same until the contract is ended early.
    agreed_end = EndField(_("agreed last day"), null=True, blank=True)
    prices = PricesField(_("agreed prices"), default=dict, blank=True)
    discount_percent = QuantityField(_("discount (%)"), null=True, blank=True)
    discount_energy_only = models.BooleanField(_("discount on energy only"), default=False)
    # Its first and last day, as MM-DD.
    discount_season = ListField(_("season of the discount"), default=list, blank=True)
    peaks = models.PositiveSmallIntegerField(_("monthly peaks in the mean"), null=True, blank=True)
    peak_months = ListField(_("months whose peaks count"), default=list, blank=True)
    # The charges that bills name it on even at their list price.
    covers = ListField(_("charges under the contract"), default=list, blank=True)
    notice_months = models.PositiveSmallIntegerField(_("months of notice"), null=True, blank=True)
    notice_on = models.DateField(_("notice given"), null=True, blank=True)
    renews = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="renewals", verbose_name=_("renews")
    )

    class Meta(Undertaking.Meta):
        verbose_name = _("contract")
        constraints = [
            *Undertaking.Meta.constraints,
            models.CheckConstraint(
                condition=Q(discount_percent__gt=0, discount_percent__lte=100), name="discount_is_a_share"
            ),
        ]

    @classmethod
    def as_taken_over(cls, book: PriceBook, **fields: Any) -> Self:
        contract = super().as_taken_over(book, agreed_end=fields["end"], **fields)
        versions = [one for one in book.versions(contract.schedule) if contract.tariff in one.tariffs]
        version = next(
            one for one in reversed(versions) if one.tariffs[contract.tariff].eligibility.needs == cls.NEED
        )
        contract.kind, kind = next(iter(kinds_for(version, contract.tariff).items()))
        contract.name_is, contract.name_en = kind.name.is_, kind.name.en
        contract.notice_months = kind.notice_months
        return contract

    @property
    def name(self) -> Text:
        return Text.of(self.name_is, self.name_en)

    @property
    def title(self) -> str:
        return self.name.pick(get_language())

    @property
    def stops(self) -> date:
        """A contract is the customer's own, so it lapses when they leave."""
        return min(self.end or date.max, self.tenancy.end or date.max)

    def trails(self) -> list[models.QuerySet[Any]]:
        return [*super().trails(), Consent.history.filter(contract=self)]


class Consent(models.Model):
    """The word of a body outside the utility, which the price list asks for."""

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="consents", verbose_name=_("contract")
    )
    body = models.CharField(_("given by"), max_length=40)
    given_on = models.DateField(_("date"))
    reference = models.CharField(_("reference"), max_length=200)

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("consent")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "body"], name="one_consent_from_each_body")
        ]

    def __str__(self) -> str:
        return self.reference
