"""Where a customer stands. It is derived from the debt and the letters each time, and never stored."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from billing.bank.models import BankRow
from billing.collection.models import Closing, Hold, Letter, Plan, Rules
from billing.payments.models import OpenItem
from connections.customers.models import Customer
from connections.installations.models import Installation, Tenancy
from utility.messages import Message
from utility.money import ZERO

_HOLDS = {
    Hold.Reason.DISPUTE.value: Message("Collection is on hold, because the debt is disputed."),
    Hold.Reason.VULNERABLE.value: Message("Collection is on hold for a vulnerable household."),
    Hold.Reason.PAYMENT.value: Message("Collection is on hold while a payment is traced."),
}


@dataclass
class Case:
    """One customer on one day. Debts are as they stand now, so nothing known to be paid is chased."""

    customer: Customer
    day: date
    rules: Rules
    items: list[OpenItem] = field(default_factory=list)
    # Oldest first, each with the ids of the invoices that it demands.
    letters: dict[Letter, set[int]] = field(default_factory=dict)
    plans: dict[Plan, set[int]] = field(default_factory=dict)
    # The invoice, last day and amount of the interest booked on those.
    interest: list[tuple[int, date, Decimal]] = field(default_factory=list)
    closings: list[Closing] = field(default_factory=list)
    holds: list[Hold] = field(default_factory=list)
    unmatched: list[BankRow] = field(default_factory=list)
    last_payment_id: int = 0
    tenancies: list[Tenancy] = field(default_factory=list)
    # By installation id: its price list, and whether it is in a current order or has another customer.
    schedules: dict[int, str] = field(default_factory=dict)
    under_order: set[int] = field(default_factory=set)
    taken_over: set[int] = field(default_factory=set)

    # The debt

    def left(self, invoice_ids: Collection[int]) -> Decimal:
        return sum((item.amount for item in self.items if item.invoice_id in invoice_ids), ZERO)

    def unmet(self, invoice_ids: Collection[int], asked_on: date) -> Decimal:
        """What is left of the sum asked for on a day. Whoever pays that sum has met the demand."""
        later = sum(amount for pk, until, amount in self.interest if pk in invoice_ids and until > asked_on)
        return max(self.left(invoice_ids) - later, ZERO)

    @property
    def fee_ids(self) -> set[int]:
        return {item.invoice_id for item in self.items if item.invoice_id and item.kind == OpenItem.Kind.FEE}

    @property
    def demanded_ids(self) -> set[int]:
        return set().union(*self.letters.values())

    def overdue_ids(self, days: int = 1) -> set[int]:
        """Unpaid invoices whose final due date was at least so many days ago."""
        last = self.day - timedelta(days=days)
        return {
            item.invoice_id
            for item in self.items
            if item.invoice_id and item.final_due and item.final_due <= last
        }

    def pursued(self) -> dict[Letter, tuple[set[int], Decimal]]:
        """The letters that are not met, with their invoices and debt. An invoice follows its latest letter.

        Collection's own fees count for nothing here, or one fee would lead to the next.
        """
        found, seen, fees = {}, set[int](), self.fee_ids
        for letter, demanded in reversed(self.letters.items()):
            ids = demanded - seen
            seen |= demanded
            for plan, planned in self.plans.items():
                if plan.agreed_on >= letter.dated and not self.unmet(planned, plan.agreed_on):
                    ids -= planned
            if debt := min(self.unmet(ids, letter.dated), self.left(ids - fees)):
                found[letter] = (ids, debt)
        return found

    def is_worth_pursuing(self, debt: Decimal) -> bool:
        return debt > 0 and debt >= self.rules.least_debt

    def acts_on(self, letter: Letter) -> date | None:
        """The first day for the step after this letter. None until it has gone out."""
        return letter.deadline + timedelta(days=self.rules.margin_days) if letter.deadline else None

    def has_run_out(self, letter: Letter) -> bool:
        first = self.acts_on(letter)
        return first is not None and first <= self.day

    # Installations

    @property
    def supplied(self) -> list[Installation]:
        return [
            tenancy.installation
            for tenancy in self.tenancies
            if tenancy.start <= self.day < (tenancy.end or date.max)
        ]

    @property
    def closable(self) -> list[Installation]:
        return [one for one in self.supplied if one.pk not in self.under_order]

    def closable_for(self, invoice_ids: Collection[int]) -> list[Installation]:
        """Those that the unpaid bills are for. If the customer has left them, those that they have now."""
        unpaid = {
            item.invoice.tenancy_id for item in self.items if item.invoice and item.invoice_id in invoice_ids
        }
        billed = {
            one.installation_id for one in self.tenancies if {one.pk, one.billed_with_id} & unpaid - {None}
        }
        if any(one.pk in billed for one in self.supplied):
            return [one for one in self.closable if one.pk in billed]
        return self.closable

    # Holds and plans

    @property
    def plan(self) -> Plan | None:
        return next((plan for plan in self.plans if plan.state == Plan.State.RUNNING), None)

    def paid_on(self, plan: Plan) -> Decimal:
        return plan.total - self.unmet(self.plans[plan], plan.agreed_on)

    def arrears_on(self, plan: Plan) -> Decimal:
        last = self.day - timedelta(days=self.rules.instalment_days)
        due = sum(one.amount for one in plan.instalments.all() if one.due < last)
        return max(due - self.paid_on(plan), ZERO)

    @property
    def keeps_plan(self) -> bool:
        return self.plan is not None and not self.arrears_on(self.plan)

    @property
    def hold(self) -> Message | None:
        if self.holds:
            return _HOLDS[self.holds[0].reason]
        return Message("An unmatched payment may be theirs.") if self.unmatched else None

    @property
    def pause(self) -> Message | None:
        return self.hold or (Message("A payment plan is in force.") if self.keeps_plan else None)

    # Closings

    def why_cancel(self, closing: Closing) -> Message | None:
        """What has happened since the order, that it may not be carried out."""
        if not set(closing.installations.all()) <= set(self.supplied):
            return Message("The customer has moved out.")
        if closing.cause != Closing.Cause.DEBT:
            return None
        debt = next((debt for one, (_, debt) in self.pursued().items() if one.pk == closing.notice_id), ZERO)
        if self.last_payment_id > closing.last_payment_id:
            if debt:
                return Message("A payment came in, and left %(debt)s kr. unpaid.", debt=shown(debt))
            return Message("The debt was paid.")
        if debt < closing.debt or not self.is_worth_pursuing(debt):
            return Message("The debt is down to %(debt)s kr.", debt=shown(debt))
        return self.pause

    def debt_before_reopening(self, closing: Closing) -> Decimal:
        """What the closing-fee letter asked for and is unpaid, unless a plan covers it."""
        if self.keeps_plan:
            return ZERO
        letters = [(one, ids) for one, ids in self.letters.items() if one.closing_id == closing.pk]
        return sum((self.unmet(ids, one.dated) for one, ids in letters), ZERO)

    def has_newcomer(self, closing: Closing) -> bool:
        return any(one.pk in self.taken_over for one in closing.installations.all())

    def is_due_reopening_fee(self, closing: Closing) -> bool:
        """Whether it is the one thing left before reopening, and has not been invoiced."""
        if closing.state != Closing.State.CLOSED or not closing.charges_reopening or closing.reopening_fee_id:
            return False
        return not self.debt_before_reopening(closing) and not self.has_newcomer(closing)

    def why_stay_closed(self, closing: Closing) -> Message | None:
        if self.has_newcomer(closing):
            return None
        if debt := self.debt_before_reopening(closing):
            return Message("%(debt)s kr. is unpaid, and no payment plan is in force.", debt=shown(debt))
        fee = closing.reopening_fee_id
        if closing.charges_reopening and (not fee or self.left([fee])):
            return Message("The reopening fee must be paid first.")
        return None


def shown(amount: Decimal) -> Decimal:
    """For a message: whole krónur without their aurar."""
    return Decimal(int(amount)) if amount == int(amount) else amount
