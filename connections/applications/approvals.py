from datetime import date

from django.utils.translation import gettext_lazy as _

from connections.applications.models import APPROVAL_KIND, Application
from connections.applications.operations import record_decision, what_is_approved
from connections.applications.slots import details_panel, quote_panel
from utility.approvals.kinds import ApprovalKind
from utility.approvals.models import Approval
from utility.messages import Message
from utility.web.slots import Panel


class NewConnection(ApprovalKind[Application]):
    name = APPROVAL_KIND
    label = _("Service connection")
    model = Application

    def summary(self, subject: Application) -> Message:
        total = subject.total.normalize()
        return Message("Service connection %(name)s: %(total)s kr.", name=str(subject), total=total)

    def content(self, subject: Application) -> object:
        return what_is_approved(subject)

    def authors(self, subject: Application) -> set[int]:
        return set(subject.authors.values_list("pk", flat=True))

    def panels(self, subject: Application, today: date) -> list[Panel]:
        return [quote_panel(subject, today), details_panel(subject, today)]

    def approved(self, subject: Application, approval: Approval, today: date) -> None:
        record_decision(subject, approval, today)

    def declined(self, subject: Application, approval: Approval, today: date) -> None:
        record_decision(subject, approval, today)
