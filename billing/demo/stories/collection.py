"""Customers who stopped paying, one at each stage of collection."""

from datetime import date, timedelta

from billing.collection import closings, pauses
from billing.collection.daily import take_steps
from billing.collection.models import Closing, Hold, Letter
from billing.delivery.records import record_sent
from billing.demo.town import Story
from billing.ledger.queries import balance
from billing.payments.operations import record_payment
from billing.payments.queries import accrued_interest
from connections.customers.models import Customer
from utility.approvals.operations import approve
from utility.approvals.queries import approvals_of
from utility.periods import add_months

# How many days ago each one's warning, closing notice and closing order came.
_STEPS = {
    "warned": (2,),
    "noticed": (16, 5),
    "ordered": (27, 16, 1),
    "approved": (28, 17, 2),
    "closed": (33, 23, 9),
    "reopened": (33, 23, 9),
    "on hold": (25,),
    "on a plan": (30, 20),
}


class Collection(Story):
    order = 60

    def begin(self) -> None:
        town = self.town
        self.debtors = {
            stage: town.add_site("A.1", town.random.randrange(3500, 6500, 100)).customer for stage in _STEPS
        }
        for stage, customer in self.debtors.items():
            town.stop_paying(customer, add_months(town.last_month, 0 if stage == "warned" else -1))

    def end(self) -> None:
        clerk, debtors = self.town.clerk, self.debtors
        for days in sorted({days for steps in _STEPS.values() for days in steps}, reverse=True):
            day = self._ago(days)
            take_steps([debtors[stage].pk for stage in _STEPS if days in _STEPS[stage]], day, by=None)
            record_sent([letter.delivery for letter in Letter.objects.filter(dated=day)], day)
        self._approve(debtors["approved"], self._ago(1))
        for stage in ("closed", "reopened"):
            order = self._approve(debtors[stage], self._ago(8))
            closings.carry_out(order, "Dæmi Rafvirkjason", by=clerk, today=self._ago(7))
        self._pay_up_and_reopen(debtors["reopened"], self._ago(6))
        note = "Súrefnisvél á heimilinu. Félagsþjónustan hefur málið til meðferðar."
        pauses.place_hold(
            debtors["on hold"], Hold.Reason.VULNERABLE, by=clerk, today=self._ago(21), note=note
        )
        plan = pauses.agree_plan(debtors["on a plan"], 4, self._ago(10), by=clerk, today=self._ago(12))
        record_payment(
            plan.customer, plan.instalments.all()[0].amount, self._ago(10), by=clerk, today=self._ago(0)
        )

    def _ago(self, days: int) -> date:
        return self.town.today - timedelta(days=days)

    def _approve(self, customer: Customer, day: date) -> Closing:
        order = customer.closings.get()
        approve(approvals_of(closings.APPROVAL, order).get(), by=self.town.users["manager"], today=day)
        return order

    def _pay_up_and_reopen(self, customer: Customer, day: date) -> None:
        owed = balance(customer) + sum(accrued_interest([customer.pk], day)[customer.pk].values())
        record_payment(customer, owed, day, by=self.town.clerk, today=day)
        closings.reopen(customer.closings.get(), by=self.town.clerk, today=day)
