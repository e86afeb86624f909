from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.bank import operations
from billing.bank.models import BankRow
from billing.bank.queries import suggestions, unmatched
from billing.payments.forms import PayerForm, ReasonForm
from utility.staff.access import Access
from utility.web.columns import BadgeColumn, DayColumn, KennitalaColumn, MessageColumn, MoneyColumn
from utility.web.lists import DayFilter, ListPage
from utility.web.pages import HistoryPage, RecordFormPage
from utility.web.slots import Link


class QueueTable(tables.Table):
    date = DayColumn(linkify=True)
    payer = tables.Column()
    kennitala = KennitalaColumn()
    reference = tables.Column()
    reason = MessageColumn()
    amount = MoneyColumn()


class RowTable(QueueTable):
    outcome = BadgeColumn()

    class Meta:
        sequence = ("...", "outcome", "reason", "amount")


class RowFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Search"), method="search")
    outcome = django_filters.ChoiceFilter(label=_("Outcome"), choices=BankRow.Outcome.choices)
    first = DayFilter("date", "gte", label=_("From"))
    last = DayFilter("date", "lte", label=_("To"))

    def search(self, rows: QuerySet[BankRow], name: str, typed: str) -> QuerySet[BankRow]:
        words = Q(payer__icontains=typed) | Q(reference__icontains=typed) | Q(slip__contains=typed)
        return rows.filter(words | Q(kennitala=typed.replace("-", "")))


class RowList(ListPage):
    title = _("All bank rows")
    queryset = BankRow.objects.all()
    table_class: Any = RowTable
    filterset_class: Any = RowFilter
    empty_hint = _("No file of payments has been imported yet.")

    def get_parent(self) -> Link:
        return Link(_("Payments"), reverse("payments:list"))


class Queue(RowList):
    title = _("Unmatched payments")
    intro = _("Open one to see whose it may be. It counts from the day that it came in.")
    queryset = unmatched().order_by("date", "id")
    table_class = QueueTable
    filterset_class = None
    empty_hint = _("Every payment has found its customer.")

    def get_links(self) -> list[Link]:
        return [Link(_("All bank rows"), reverse("bank:rows"))]


class RowPage(RecordFormPage[BankRow]):
    access = Access.READ
    model = BankRow
    template_name = "billing/bank/row.html"
    form_class = PayerForm
    done_message = _("The payment is recorded.")

    @property
    def waits(self) -> bool:
        return self.record.outcome == BankRow.Outcome.UNMATCHED

    def get_title(self) -> str:
        return str(self.record)

    def get_parent(self) -> Link:
        if self.waits:
            return Link(_("Unmatched payments"), reverse("bank:unmatched"))
        return Link(_("All bank rows"), reverse("bank:rows"))

    def get_links(self) -> list[Link]:
        row, links = self.record, []
        if self.waits:
            links.append(Link(_("Set it aside"), reverse("bank:set-aside", args=[row.pk])))
        elif row.outcome != BankRow.Outcome.OUTGOING and not hasattr(row.payment, "reversal"):
            links.append(Link(_("Put it in the queue"), reverse("bank:requeue", args=[row.pk])))
        if row.history.exists():
            links.append(Link(_("History"), reverse("bank:history", args=[row.pk])))
        return links

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        suggested = suggestions([self.record])[self.record.pk] if self.waits else []
        return super().get_context_data(row=self.record, waits=self.waits, suggestions=suggested, **kwargs)

    def perform(self, form: Any) -> str:
        payment = operations.match_row(
            self.record, *form.cleaned_data["payer"], by=self.user, today=self.today
        )
        return reverse("bank:unmatched") if unmatched().exists() else payment.get_absolute_url()


class RowHistory(HistoryPage[BankRow]):
    model = BankRow


class SetAside(RecordFormPage[BankRow]):
    model = BankRow
    title = submit_label = _("Set it aside")
    intro = _("For money that is no customer's payment, or that has been sent back. It leaves these books.")
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        operations.set_aside(self.record, form.cleaned_data["reason"], by=self.user, today=self.today)
        return reverse("bank:unmatched")


class Requeue(RecordFormPage[BankRow]):
    model = BankRow
    title = submit_label = _("Put it in the queue")
    intro = _("The money then waits to be matched. If a customer has it now, that payment is reversed.")
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        operations.return_to_queue(self.record, form.cleaned_data["reason"], by=self.user, today=self.today)
        return self.record.get_absolute_url()
