from typing import Any

import django_filters
import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.payments.adjustments import APPROVALS, ask_for_adjustment, most_allowed
from billing.payments.forms import RefundForm, WriteOffForm
from billing.payments.models import Adjustment
from billing.payments.views import OnAccountPage
from connections.customers.models import Customer
from utility.approvals.queries import approvals_of
from utility.staff.access import Access, allow
from utility.web.columns import BadgeColumn, DayColumn, MoneyColumn
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import RecordFormPage
from utility.web.slots import Link


class AdjustmentTable(tables.Table):
    kind = tables.Column(linkify=lambda record: reverse("payments:adjustment", args=[record.pk]))
    customer = tables.Column(linkify=True, order_by="customer__sort_key")
    reason = tables.Column()
    bank_account = tables.Column(attrs={"td": {"class": "text-nowrap"}})
    state = BadgeColumn(_("State"), orderable=False)
    date = DayColumn()
    amount = MoneyColumn()


class AdjustmentFilter(django_filters.FilterSet):
    q = SearchFilter("customer", label=_("Customer"))
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Adjustment.Kind.choices)


class AdjustmentList(ListPage):
    title = _("Refunds and write-offs")
    intro = _("An approved refund is booked as paid. Make the transfer itself in the bank.")
    queryset = Adjustment.objects.select_related("customer")
    table_class = AdjustmentTable
    filterset_class = AdjustmentFilter
    empty_hint = _("There are none. Ask for one on the customer's page.")

    def get_parent(self) -> Link:
        return Link(_("Payments"), reverse("payments:list"))


class _Asking(RecordFormPage[Customer]):
    model = Customer
    kind: str
    submit_label = _("Ask a manager")
    done_message = _("The request waits for a manager.")

    def get_initial(self) -> dict[str, Any]:
        return {"amount": most_allowed(Adjustment(kind=self.kind, customer=self.record))}

    def perform(self, form: Any) -> str:
        adjustment = Adjustment(kind=self.kind, customer=self.record, **form.cleaned_data)
        return ask_for_adjustment(adjustment, by=self.user).get_absolute_url()


class AskForRefund(_Asking):
    kind = Adjustment.Kind.REFUND
    title = _("Refund the credit")
    intro = _("Credit that is not refunded goes to the next bill.")
    form_class = RefundForm


class AskForWriteOff(_Asking, OnAccountPage):
    kind = Adjustment.Kind.WRITE_OFF
    title = _("Write off")
    intro = _("Interest that is not booked yet is dropped along with the invoice that bears it.")
    form_class = WriteOffForm


@allow(Access.READ)
def adjustment(request: HttpRequest, pk: int) -> HttpResponse:
    """Its approval shows all that there is to it."""
    found = get_object_or_404(Adjustment, pk=pk)
    return redirect(approvals_of(APPROVALS[found.kind], found)[0])
