from decimal import Decimal
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import F, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from billing.repricing import queries
from billing.repricing.correcting import installations_to_correct
from billing.repricing.models import Outcome
from billing.repricing.operations import start_impact
from billing.repricing.reach import Repriced, bills_reached, reprice
from connections.installations.models import Terms
from tariffs.drafts.models import Draft
from tariffs.drafts.queries import overlap
from tariffs.price_lists.layout import name_of
from tariffs.price_lists.listing import TariffColumn, TariffFilter
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.naming import shown_code
from tariffs.price_lists.queries import book_with, price_book
from tariffs.rating.book import PriceBook
from utility import formats
from utility.periods import Period, add_months
from utility.staff.access import Access
from utility.web.columns import DayColumn, MessageColumn, MoneyColumn, NumberColumn
from utility.web.fields import DayInput
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import RecordFormPage, link_to
from utility.web.slots import Link

_BILLS_AT_A_TIME = 50


class YearForm(forms.Form):
    start = DayInput(
        label=_("First day"), help_text=_("Twelve months are priced, from the start of this month.")
    )


class StartImpact(RecordFormPage[Draft]):
    access = Access.MANAGER
    model = Draft
    title = _("Effect on a year's use")
    intro = _("Real use is priced twice: with the draft, and without it. No bill is touched.")
    form_class = YearForm
    submit_label = _("Calculate")
    done_message = ""

    def get_initial(self) -> dict[str, Any]:
        return {"start": queries.latest_year(self.today).start}

    def perform(self, form: Any) -> str:
        start = form.cleaned_data["start"].replace(day=1)
        return start_impact(
            self.record, Period(start, add_months(start, 12)), by=self.user
        ).job.get_absolute_url()


class _DraftList(ListPage):
    @cached_property
    def draft(self) -> Draft:
        return get_object_or_404(Draft, pk=self.kwargs["pk"])

    def get_parent(self) -> Link:
        return link_to(self.draft)


class OutcomeTable(tables.Table):
    customer = tables.Column(
        _("Customer"), "tenancy__customer", order_by="tenancy__customer__sort_key", linkify=True
    )
    installation = tables.Column(
        _("Installation"), "tenancy__installation", order_by="tenancy__installation__number", linkify=True
    )
    tariff = TariffColumn()
    kwh = NumberColumn(verbose_name=_("Use (kWh)"))
    before = MoneyColumn()
    after = MoneyColumn()
    difference = MoneyColumn()
    percent = NumberColumn(places=1, verbose_name="%")
    reason = MessageColumn(verbose_name=_("Why not priced"))

    class Meta:
        model = Outcome
        fields = [
            "customer",
            "installation",
            "tariff",
            "kwh",
            "before",
            "after",
            "difference",
            "percent",
            "reason",
        ]


class OutcomeFilter(django_filters.FilterSet):
    q = SearchFilter("tenancy__customer", "tenancy__installation")
    tariff = TariffFilter()
    priced = django_filters.ChoiceFilter(
        label=_("State"), choices=[("yes", _("Priced")), ("no", _("Not priced"))], method="by_state"
    )

    def by_state(self, rows: QuerySet[Outcome], name: str, value: str) -> QuerySet[Outcome]:
        return rows.filter(reason__isnull=value == "yes")


class OutcomeList(_DraftList):
    title = _("Effect on each installation")
    table_class = OutcomeTable
    filterset_class = OutcomeFilter

    def get_intro(self) -> str:
        if not (impact := queries.impact_of(self.draft)):
            return ""
        stale = _("The prices have changed since this was worked out.") if queries.is_stale(impact) else ""
        return f"{_('What the customer pays, with VAT.')} {impact}. {stale}"

    def get_queryset(self) -> QuerySet[Outcome]:
        rows = Outcome.objects.filter(impact__draft=self.draft, impact__job__state="done")
        related = rows.select_related("tenancy__customer", "tenancy__installation")
        return related.order_by(F("difference").desc(nulls_last=True), "id")


class TermsTable(tables.Table):
    installation = tables.Column(linkify=True, order_by="installation__number")
    tariff = TariffColumn()
    start = DayColumn()

    class Meta:
        model = Terms
        fields = ["installation", "tariff", "start"]


class InstallationList(_DraftList):
    """Those on the tariff in the address, or else those that the draft leaves without one."""

    table_class = TermsTable
    empty_hint = _("No installation is on it.")

    def get_title(self) -> str:
        if code := self.request.GET.get("tariff"):
            return _("Installations on %(tariff)s") % {"tariff": shown_code(code)}
        return str(_("Installations on retired tariffs"))

    def get_queryset(self) -> QuerySet[Terms]:
        version, code = self.draft.version, self.request.GET.get("tariff")
        rows = (
            queries.terms_in_use(version).filter(tariff=code)
            if code
            else queries.left_without_tariff(version)
        )
        return rows.select_related("installation").order_by("tariff", "installation__number", "id")


class ReachedTable(tables.Table):
    """Reprices its rows a batch at a time, as they are shown or exported. So they keep their order."""

    number = tables.Column(_("Invoice"), linkify=True)
    customer = tables.Column(_("Customer"), linkify=True)
    period = tables.Column(_("Period"), attrs={"td": {"class": "text-nowrap"}})
    billed = MoneyColumn(verbose_name=_("Billed"), accessor="pk")
    repriced = MoneyColumn(verbose_name=_("At the new prices"), accessor="pk")
    change = MoneyColumn(verbose_name=_("Difference"), accessor="pk")
    reason = tables.Column(_("Why not priced"), accessor="pk")
    correct = tables.Column(_("Correction"), accessor="number", exclude_from_export=True)

    class Meta:
        orderable = False

    def __init__(
        self, bills: QuerySet[Invoice], book: PriceBook, correcting: PublishedVersion | None
    ) -> None:
        self._bills, self._book = bills.select_related("customer", "tenancy").defer("details"), book
        self._batch: dict[int, Repriced] = {}
        self._correcting = correcting
        super().__init__(self._bills, exclude=() if correcting else ("correct",))

    def _repriced(self, bill: Invoice) -> Repriced:
        if bill.pk not in self._batch:
            following = self._bills.filter(number__gt=bill.number)[: _BILLS_AT_A_TIME - 1]
            self._batch = reprice([bill, *following], self._book)
        return self._batch[bill.pk]

    def render_period(self, value: Period) -> str:
        return formats.days(value.start, value.end)

    def value_billed(self, record: Invoice) -> Decimal:
        return self._repriced(record).billed

    def value_repriced(self, record: Invoice) -> Decimal | None:
        return self._repriced(record).total

    def value_change(self, record: Invoice) -> Decimal | None:
        return self._repriced(record).difference

    def render_billed(self, record: Invoice) -> str:
        return _kronur(self.value_billed(record))

    def render_repriced(self, record: Invoice) -> str:
        return _kronur(self.value_repriced(record))

    def render_change(self, record: Invoice) -> str:
        return _kronur(self.value_change(record))

    def render_reason(self, record: Invoice) -> str:
        reason = self._repriced(record).reason
        return formats.say(reason) if reason else ""

    def render_correct(self, record: Invoice) -> str:
        if not (self._correcting and record.tenancy and record.period):
            return ""
        url = reverse("repricing:correct-one", args=[self._correcting.pk, record.number])
        return format_html('<a href="{}">{}</a>', url, _("Correct"))


def _kronur(amount: Decimal | None) -> str:
    return "—" if amount is None else formats.kronur(amount)


class _Reached(ListPage):
    title = _("Bills it would change")
    intro = _(
        "Each stays as it was issued until someone corrects it. The amounts leave out estimates taken back."
    )
    empty_hint = _("No issued bill would change.")

    def get_book(self) -> PriceBook:
        return price_book()

    def get_published(self) -> PublishedVersion | None:
        raise NotImplementedError

    def get_links(self) -> list[Link]:
        if (published := self.get_published()) and installations_to_correct(published).exists():
            return [Link(_("Correct them all"), reverse("repricing:correct-all", args=[published.pk]))]
        return []

    def get_table(self, rows: QuerySet[Any]) -> tables.Table:
        return ReachedTable(rows, self.get_book(), self.get_published() if self.user.can_edit else None)


class ReachedByDraft(_Reached, _DraftList):
    def get_published(self) -> PublishedVersion | None:
        return self.draft.published

    def get_book(self) -> PriceBook:
        is_to_come = not self.draft.published and not overlap(self.draft)
        return book_with(price_book(), self.draft.version) if is_to_come else price_book()

    def get_queryset(self) -> QuerySet[Invoice]:
        if not self.draft.published and overlap(self.draft):
            return Invoice.objects.none()
        return bills_reached(self.draft.version, self.draft.published)


class ReachedByVersion(_Reached):
    @cached_property
    def published(self) -> PublishedVersion:
        return get_object_or_404(PublishedVersion, pk=self.kwargs["pk"])

    def get_published(self) -> PublishedVersion:
        return self.published

    def get_parent(self) -> Link:
        return Link(name_of(self.published.version), self.published.get_absolute_url())

    def get_queryset(self) -> QuerySet[Invoice]:
        return bills_reached(self.published.version, self.published)
