from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from billing.payments.forms import RateForm
from billing.payments.models import InterestRate
from billing.payments.rates import remove_rate, save_rate
from connections.customers.models import Customer
from utility.records import history
from utility.web.columns import DayColumn, NumberColumn
from utility.web.lists import ListPage
from utility.web.pages import EditPage, Page, RecordFormPage
from utility.web.slots import Link


class _UnderRates(Page):
    def get_parent(self) -> Link:
        return Link(_("Late interest rates"), reverse("payments:rates"))


class RateTable(tables.Table):
    valid_from = DayColumn()
    note = tables.Column()
    percent = NumberColumn(2)


class EditableRateTable(RateTable):
    valid_from = DayColumn(linkify=lambda record: reverse("payments:rate", args=[record.pk]))

    class Meta:
        sequence = ("valid_from", "...")


class RateList(ListPage):
    title = _("Late interest rates")
    intro = _("Enter the rates that the Central Bank publishes. Each holds until the next.")
    template_name = "billing/payments/rates.html"
    queryset = InterestRate.objects.order_by("-valid_from")
    empty_hint = _("There are no rates yet, so no late interest is booked.")

    def get_table(self, rows: QuerySet[Any]) -> tables.Table:
        self.table_class = EditableRateTable if self.user.can_edit else RateTable
        return super().get_table(rows)

    def get_parent(self) -> Link:
        return Link(_("Payments"), reverse("payments:list"))

    def get_links(self) -> list[Link]:
        return [
            Link(_("Add a rate"), reverse("payments:new-rate"), primary=True, icon="plus"),
            Link(_("Import a file"), reverse("imports:create", query={"kind": "interest-rates"})),
            Link(_("History"), reverse("payments:rate-history")),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        waiting = Customer.objects.filter(reckoning__lacks_rate=True)
        return super().get_context_data(waiting=waiting[:5], waiting_count=waiting.count(), **kwargs)


class EditRate(_UnderRates, EditPage[InterestRate]):
    model = InterestRate
    form_class = RateForm
    new_title = _("Add a rate")
    intro = _("Interest that is already booked for these days is corrected.")

    def get_links(self) -> list[Link]:
        return (
            [Link(_("Remove"), reverse("payments:remove-rate", args=[self.record.pk]))] if self.record else []
        )

    def perform(self, form: Any) -> str:
        save_rate(form.instance, by=self.user, today=self.today)
        return reverse("payments:rates")


class RemoveRate(_UnderRates, RecordFormPage[InterestRate]):
    model = InterestRate
    intro = EditRate.intro
    submit_label = _("Remove")

    def get_title(self) -> str:
        return _("Remove the rate of %(rate)s") % {"rate": self.record}

    def perform(self, form: Any) -> str:
        remove_rate(self.record, by=self.user, today=self.today)
        return reverse("payments:rates")


class RateHistory(_UnderRates, TemplateView):
    title = _("History")
    template_name = "utility/web/history.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(changes=history.changes([InterestRate.history.all()]), **kwargs)
