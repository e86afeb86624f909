from decimal import Decimal

import pytest

from billing.collection import closings
from billing.collection.daily import run_day
from billing.collection.models import Letter, Rules
from billing.collection.pdfs import letter_pdf
from billing.delivery.records import record_sent
from billing.invoices.models import Invoice
from tests.support.accounts import charge
from tests.support.office import day
from tests.support.pdfs import text_of
from utility.approvals.operations import approve
from utility.approvals.queries import approvals_of


class Desk:
    """A debtor's bill of 10,000 kr. is due on 1 February 1991, with the 11th as its final due date.

    So the warning comes on 21 February, the notice on 3 March, and the order on 17 March.
    """

    def __init__(self, office):
        self.office = office

    def debtor(self, name="Þórður Jónsson", *, schedule="rarik", tariff="A.1", **details):
        customer = self.office.customer(name, **details)
        self.office.installation(tariff, customer=customer, schedule=schedule)
        charge(customer, 10_000, "1991-02-01")
        return customer

    def run(self, on, *, posted=True):
        """The steps that were taken."""
        steps = [step.action.value for step in run_day(day(on), by=None) if not step.is_idle]
        if posted:
            self.post(on)
        return steps

    def post(self, on):
        record_sent([letter.delivery for letter in Letter.objects.all()], day(on))

    def order(self, customer):
        for on in ("1991-02-21", "1991-03-03", "1991-03-17"):
            self.run(on)
        return customer.closings.get()

    def approve(self, closing, on="1991-03-18"):
        approve(approvals_of(closings.APPROVAL, closing).first(), by=self.office.manager, today=day(on))
        closing.refresh_from_db()
        return closing

    def close(self, closing, on="1991-03-19"):
        return closings.carry_out(closing, "Jón", by=self.office.clerk, today=day(on))

    def closed(self, customer):
        return self.close(self.approve(self.order(customer)))

    def reopen(self, closing, on):
        return closings.reopen(closing, by=self.office.clerk, today=day(on))

    def fees(self, customer):
        invoices = Invoice.objects.filter(customer=customer, lines__charge__startswith="fees/")
        return [
            (charged.removeprefix("fees/"), total)
            for charged, total in invoices.values_list("lines__charge", "total")
        ]

    def text(self, customer, kind):
        return text_of(letter_pdf(customer.collection_letters.filter(kind=kind).first()))

    def set(self, **settings):
        Rules.objects.update_or_create(id=1, defaults={name: Decimal(one) for name, one in settings.items()})


@pytest.fixture
def desk(office):
    return Desk(office)
