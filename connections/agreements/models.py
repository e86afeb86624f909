from datetime import date
from typing import Any, ClassVar, Self

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from simple_history.models import HistoricalRecords

from connections.installations.models import FactsField, Installation, Tenancy
from tariffs.price_lists.fields import ScheduleField, TariffField
from tariffs.rating.book import PriceBook
from utility import formats
from utility.periods import ONE_DAY
from utility.records.fields import QuantityField
from utility.records.models import AppendOnly


class EndField(models.DateField):
    """The first day that is not included. People read the day before it."""

    def describe(self, value: date) -> str:
        return formats.day(value - ONE_DAY)


class ListField(models.JSONField):
    def describe(self, value: list[Any]) -> str:
        return ", ".join(map(str, value))


class Undertaking(models.Model):
    """An agreement or a contract: drafted by a clerk, and in force once a manager has approved it."""

    # What a tariff's `needs` calls it. It is also its kind of approval.
    NEED: ClassVar[str]
    NUMBER_PREFIX: ClassVar[str]
    PLURAL: ClassVar[StrOrPromise]
    # Whether it ends by itself when the installation goes to another tariff, or must be ended first.
    GIVES_WAY: ClassVar[bool]
    # Whether it also holds for the next customer.
    PASSES_ON: ClassVar[bool]

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        WAITING = "waiting", _("Waiting")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    number = models.CharField(_("number"), max_length=30, unique=True)
    installation = models.ForeignKey(
        Installation, models.PROTECT, related_name="%(class)ss", verbose_name=_("installation")
    )
    tenancy = models.ForeignKey(Tenancy, models.PROTECT, related_name="+", verbose_name=_("customer"))
    schedule = ScheduleField(_("price list"), max_length=40)
    tariff = TariffField(_("tariff"), max_length=40)
    facts = FactsField(_("facts"), default=dict, blank=True)
    start = models.DateField(_("from"))
    end = EndField(_("last day"), null=True, blank=True)
    # The ids of the price list's conditions that the clerk has confirmed.
    conditions_met = ListField(_("conditions met"), default=list, blank=True)
    note = models.TextField(_("further terms"), max_length=4000, blank=True)
    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.DRAFT)
    taken_over = models.BooleanField(_("taken over"), default=False)
    end_reason = models.CharField(_("why it ended"), max_length=200, blank=True)
    # Set while issued bills from this day on may be out of step with it.
    rework_from = models.DateField(_("reaches into billed time from"), null=True, blank=True)
    authors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")

    objects: ClassVar[models.Manager[Self]] = models.Manager()
    history = HistoricalRecords(inherit=True)

    class Meta:
        abstract = True
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=Q(end__gte=F("start")), name="%(class)s_ends_after_its_start")
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.title}"

    def get_absolute_url(self) -> str:
        return self.url("detail")

    def url(self, page: str, *more: int) -> str:
        return reverse(f"{self._meta.app_label}:{page}", args=[self.pk, *more])

    @classmethod
    def as_taken_over(cls, book: PriceBook, **fields: Any) -> Self:
        return cls(state=cls.State.APPROVED, taken_over=True, **fields)

    @property
    def title(self) -> StrOrPromise:
        raise NotImplementedError

    @property
    def stops(self) -> date:
        """The first day on which it no longer holds."""
        return self.end or date.max

    @property
    def is_open(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.WAITING)

    def allows(self, book: PriceBook, schedule: str, tariff: str) -> bool:
        return (schedule, tariff) == (self.schedule, self.tariff)

    def trails(self) -> list[models.QuerySet[Any]]:
        return [self.history.all()]

    def standing_on(self, today: date) -> tuple[StrOrPromise, str]:
        """Its state in a word, and that word's colour."""
        if self.state != self.State.APPROVED:
            tone = {"waiting": "warning", "rejected": "danger"}.get(self.state, "secondary")
            return self.State(self.state).label, tone
        if self.stops <= max(today, self.start):
            return _("Ended"), "secondary"
        return (_("In force"), "success") if self.start <= today else (_("Not yet begun"), "info")


class Agreement(Undertaking):
    """It is about the installation's equipment, so it passes to the next customer."""

    NEED = "interruptible-agreement"
    NUMBER_PREFIX = "R"
    PLURAL = _("Interruptible supply")
    GIVES_WAY = PASSES_ON = True

    applied_on = models.DateField(_("written application received"), null=True)
    premises = models.CharField(_("premises"), max_length=10, choices=Installation.Premises.choices)
    installed_kw = QuantityField(_("installed kW"), null=True)
    yearly_kwh = QuantityField(_("expected yearly use (kWh)"), null=True)

    class Meta(Undertaking.Meta):
        verbose_name = _("agreement")

    @property
    def title(self) -> StrOrPromise:
        return _("Interruptible supply")

    def allows(self, book: PriceBook, schedule: str, tariff: str) -> bool:
        """Also a tariff that the price list moves it to by yearly use."""
        if schedule != self.schedule or tariff == self.tariff:
            return schedule == self.schedule
        own = [one.tariffs[self.tariff] for one in book.versions(schedule) if self.tariff in one.tariffs]
        return any(tariff in move.to for one in own for move in one.moves)


class Attachment(models.Model):
    """These are few and small, so they lie in the database and share its transactions and backups."""

    # The number of the agreement or contract.
    owner = models.CharField(max_length=30, db_index=True)
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    data = models.BinaryField()
    added_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Printed(AppendOnly):
    """The PDF of an approved agreement or contract, as it was first made."""

    owner = models.CharField(max_length=30, unique=True)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.owner


class SubsidyDecision(models.Model):
    """Why a subsidy began or ended on a day. The installation's terms hold the days that are billed."""

    class Grounds(models.TextChoices):
        NO_DISTRICT_HEATING = "no-district-heating", _("A home outside any district-heating area")
        DEARER = "dearer", _("A home where district heating would cost more over ten years")
        SECOND_HOME = "second-home", _("A second home, kept for work or study")
        COMMUNITY = "community", _("A church, museum, community hall or rescue team's building")
        TAKEN_OVER = "taken-over", _("Taken over from an earlier register")

    installation = models.ForeignKey(Installation, models.PROTECT, related_name="subsidy_decisions")
    day = models.DateField(_("from"))
    # Empty where the subsidy ends.
    grounds = models.CharField(_("grounds"), max_length=20, choices=Grounds.choices, blank=True)
    reference = models.CharField(_("reference"), max_length=200, blank=True)
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    recorded_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["day", "id"]

    def __str__(self) -> str:
        return f"{self.installation_id} {self.day}"
