from datetime import date

from django.utils.translation import gettext_lazy as _

from tariffs.drafts.models import APPROVAL_KIND, Draft
from tariffs.drafts.operations import publish_approved
from utility.approvals.kinds import ApprovalKind
from utility.approvals.models import Approval
from utility.messages import Message
from utility.web.slots import Panel, panels_for


class NewVersion(ApprovalKind[Draft]):
    name = APPROVAL_KIND
    label = _("Price list")
    model = Draft

    def summary(self, subject: Draft) -> Message:
        version = subject.version
        return Message("New prices from %(day)s: %(name)s", day=version.valid_from, name=version.name.is_)

    def content(self, subject: Draft) -> object:
        return [subject.digest, subject.replaces_id]

    def authors(self, subject: Draft) -> set[int]:
        return set(subject.edits.values_list("made_by", flat=True))

    def panels(self, subject: Draft, today: date) -> list[Panel]:
        return [panel for panel in panels_for("draft", subject, today) if not panel.side]

    def approved(self, subject: Draft, approval: Approval, today: date) -> None:
        publish_approved(subject, approval)
