from datetime import date
from decimal import Decimal

import pytest

from billing.invoices.models import Invoice
from billing.payments.operations import record_payment
from connections.applications import operations
from connections.applications.models import Application
from connections.applications.operations import Wish
from tariffs.rating.connection_fees.request import read_request
from utility.approvals.operations import approve


class Desk:
    """Takes applications through their steps, all on one day."""

    today = date(1991, 6, 3)

    def __init__(self, office):
        self.office, self.customer = office, office.customer()
        self.as_clerk = {"by": office.clerk, "today": self.today}

    def wish(self, kind="main", schedule="rarik", connection=None, **facts):
        facts = facts or {"amps": 63, "phases": 3}
        request = read_request({"schedule": schedule, "date": self.today, "kind": kind, **facts})
        return Wish(self.customer, request, "Nýgata 1", "550", connection)

    def quoted(self, *args, **kwargs):
        return operations.take_application(self.wish(*args, **kwargs), **self.as_clerk)

    def approved(self, *args, **kwargs):
        application = self.quoted(*args, **kwargs)
        approve(
            operations.submit(application, by=self.office.clerk), by=self.office.manager, today=self.today
        )
        return self.fresh(application)

    def accepted(self, *args, **kwargs):
        return operations.accept_quote(self.approved(*args, **kwargs), self.today, **self.as_clerk)

    def invoiced(self, *args, **kwargs):
        return operations.invoice_fee(self.accepted(*args, **kwargs), **self.as_clerk)

    def fresh(self, application):
        return Application.objects.get(pk=application.pk)

    def invoice(self, application):
        return Invoice.objects.get(number=self.fresh(application).invoice_number)

    def pay(self, application, amount=None):
        invoice = self.invoice(application)
        amount = Decimal(amount or invoice.total)
        return record_payment(self.customer, amount, self.today, invoice=invoice, **self.as_clerk)

    def connect(self, application):
        return operations.connect(application, self.today, today=self.today)


@pytest.fixture
def desk(office):
    return Desk(office)
