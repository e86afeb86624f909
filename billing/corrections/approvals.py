from datetime import date

from django.utils.translation import gettext_lazy as _

from billing.corrections.models import Correction
from billing.corrections.operations import APPROVAL, carry_out
from billing.corrections.queries import effect_to_show
from utility.approvals.kinds import ApprovalKind
from utility.approvals.models import Approval
from utility.messages import Message
from utility.web.slots import Panel


class LargeCredit(ApprovalKind[Correction]):
    name = APPROVAL
    label = _("Large credit")
    model = Correction

    def summary(self, subject: Correction) -> Message:
        return Message(
            "%(subject)s: %(change)s", subject=str(subject.subject), change=Message.from_json(subject.summary)
        )

    def content(self, subject: Correction) -> object:
        return [subject.change, subject.note, subject.difference]

    def panels(self, subject: Correction, today: date) -> list[Panel]:
        return [Panel(_("Effect"), "billing/corrections/effect.html", effect_to_show(subject, today))]

    def approved(self, subject: Correction, approval: Approval, today: date) -> None:
        carry_out(subject, today)

    def declined(self, subject: Correction, approval: Approval, today: date) -> None:
        is_rejected = approval.state == Approval.State.REJECTED
        subject.state = Correction.State.DECLINED if is_rejected else Correction.State.DRAFT
        subject.save()
