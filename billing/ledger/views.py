from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from billing.ledger import queries
from billing.ledger.jobs import CheckBooks
from billing.ledger.models import Account, Entry
from connections.customers.models import Customer
from utility.jobs.models import Job
from utility.jobs.operations import start_job
from utility.staff.access import Access
from utility.web.columns import DayColumn, KennitalaColumn, MessageColumn, MoneyColumn
from utility.web.lists import DayFilter, ListPage, SearchFilter
from utility.web.pages import Page
from utility.web.slots import Link


class EntryTable(tables.Table):
    date = DayColumn(accessor="transaction__date")
    transaction_id = tables.Column(_("Transaction"))
    description = MessageColumn(accessor="transaction__description")
    account = tables.Column()
    customer = tables.Column(linkify=True, order_by="customer__sort_key")
    amount = MoneyColumn(verbose_name=_("Debit (+) or credit (−)"))


class EntryFilter(django_filters.FilterSet):
    q = SearchFilter("customer", label=_("Customer"))
    account = django_filters.ChoiceFilter(label=_("Account"), choices=Account.choices)
    first = DayFilter("transaction__date", "gte", label=_("From"))
    last = DayFilter("transaction__date", "lte", label=_("To"))


class EntryList(ListPage):
    title = _("Ledger")
    queryset = Entry.objects.select_related("transaction", "customer").order_by("-id")
    table_class = EntryTable
    filterset_class = EntryFilter
    empty_hint = _("Nothing has been booked yet. Month end books each invoice as it is issued.")

    def get_links(self) -> list[Link]:
        return [
            Link(_("Balances"), reverse("ledger:balances")),
            Link(_("Check the books"), reverse("ledger:verify")),
        ]


class BalanceTable(tables.Table):
    name = tables.Column(linkify=True, order_by="sort_key")
    kennitala = KennitalaColumn()
    address = tables.Column()
    balance = MoneyColumn(verbose_name=_("Balance"))


class BalanceFilter(django_filters.FilterSet):
    q = SearchFilter()
    show = django_filters.ChoiceFilter(
        label=_("Show"), method="choose", choices=[("gt", _("Those who owe")), ("lt", _("Those in credit"))]
    )

    def choose(self, customers: QuerySet[Customer], name: str, comparison: str) -> QuerySet[Customer]:
        return customers.filter(**{f"balance__{comparison}": 0})


class BalanceList(ListPage):
    title = _("Balances")
    queryset = queries.with_balance(Customer.objects.all())
    table_class = BalanceTable
    filterset_class = BalanceFilter

    def get_parent(self) -> Link:
        return Link(_("Ledger"), reverse("ledger:entries"))


class Verification(Page, TemplateView):
    # A check changes nothing in the books, so an auditor may ask for one too.
    access = Access.SELF
    title = CheckBooks.label
    template_name = "billing/ledger/verification.html"

    def get_parent(self) -> Link:
        return Link(_("Ledger"), reverse("ledger:entries"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if job := Job.objects.filter(kind=CheckBooks.name, state=Job.State.DONE).first():
            found = job.result or {}
            accounts = {
                account: Decimal(found["accounts"][account])
                for account in Account
                if account in found["accounts"]
            }
            kwargs.update(results=found["results"], accounts=accounts, total=sum(accounts.values()))
        return super().get_context_data(job=job, **kwargs)

    def post(self, request: HttpRequest) -> HttpResponse:
        with transaction.atomic():
            under_way = Job.objects.filter(kind=CheckBooks.name, state__in=Job.UNFINISHED).first()
            return redirect(under_way or start_job(CheckBooks.name, {}, by=self.user))
