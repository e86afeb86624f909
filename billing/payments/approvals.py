from datetime import date

from django.utils.translation import gettext_lazy as _

from billing.payments.adjustments import APPROVALS, book_adjustment, most_allowed
from billing.payments.models import Adjustment
from billing.payments.panels import open_items_panel, payments_panel
from utility.approvals.kinds import ApprovalKind
from utility.approvals.models import Approval
from utility.messages import Message
from utility.web.slots import Panel


class _Adjusting:
    model = Adjustment

    def content(self, subject: Adjustment) -> object:
        return [subject.kind, subject.customer_id, subject.amount, subject.invoice_id, subject.bank_account]

    def panels(self, subject: Adjustment, today: date) -> list[Panel]:
        is_waiting = not subject.date and not subject.is_declined
        context = {"adjustment": subject, "too_much": is_waiting and subject.amount > most_allowed(subject)}
        return [
            Panel(subject.get_kind_display(), "billing/payments/adjustment.html", context),
            *filter(None, [open_items_panel(subject.customer, today), payments_panel(subject.customer)]),
        ]

    def approved(self, subject: Adjustment, approval: Approval, today: date) -> None:
        book_adjustment(subject, approval, today)

    def declined(self, subject: Adjustment, approval: Approval, today: date) -> None:
        subject.is_declined = True
        subject.save()


class Refund(_Adjusting, ApprovalKind[Adjustment]):
    name = APPROVALS[Adjustment.Kind.REFUND]
    label = _("Refund")

    def summary(self, subject: Adjustment) -> Message:
        return Message(
            "Refund %(amount)s kr. to %(name)s", amount=subject.amount.normalize(), name=subject.customer.name
        )


class WriteOff(_Adjusting, ApprovalKind[Adjustment]):
    name = APPROVALS[Adjustment.Kind.WRITE_OFF]
    label = _("Write-off")

    def summary(self, subject: Adjustment) -> Message:
        return Message(
            "Write off %(amount)s kr. owed by %(name)s",
            amount=subject.amount.normalize(),
            name=subject.customer.name,
        )
