from datetime import date

from django.utils.translation import gettext_lazy as _

from billing.collection import closings
from billing.collection.models import Closing
from billing.collection.panels import closing_panels
from utility.approvals.kinds import ApprovalKind
from utility.approvals.models import Approval
from utility.messages import Message
from utility.web.slots import Panel


class ClosingOrder(ApprovalKind[Closing]):
    name = closings.APPROVAL
    label = _("Closing order")
    model = Closing

    def summary(self, subject: Closing) -> Message:
        addresses = ", ".join(dict.fromkeys(one.address for one in subject.installations.all()))
        return Message(
            "Close the supply to %(name)s at %(address)s", name=subject.customer.name, address=addresses
        )

    def content(self, subject: Closing) -> object:
        return [subject.cause, subject.debt, sorted(one.pk for one in subject.installations.all())]

    def panels(self, subject: Closing, today: date) -> list[Panel]:
        return closing_panels(subject, today)

    def approved(self, subject: Closing, approval: Approval, today: date) -> None:
        closings.record_approval(subject, approval, today)

    def declined(self, subject: Closing, approval: Approval, today: date) -> None:
        reason = Message("%(reason)s", reason=approval.comment)
        closings.end_order(subject, Closing.State.DECLINED, reason, by=approval.decided_by, today=today)
