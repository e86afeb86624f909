from typing import Any

from django.db.models import Model, QuerySet

from utility.approvals.kinds import all_kinds
from utility.approvals.models import Approval
from utility.messages import Message
from utility.staff.models import User


def waiting() -> QuerySet[Approval]:
    return Approval.objects.filter(state=Approval.State.WAITING)


def approvals_of(kind: str, subject: Model) -> QuerySet[Approval]:
    return Approval.objects.filter(kind=kind, subject_id=subject.pk).select_related(
        "requested_by", "decided_by"
    )


def subject_of(approval: Approval) -> Any | None:
    """None once a draft has been thrown away."""
    return all_kinds()[approval.kind].model._default_manager.filter(pk=approval.subject_id).first()


def why_not(user: User, approval: Approval, subject: Model) -> Message | None:
    """What keeps this user from deciding, if anything does."""
    if not (user.is_manager and user.is_active):
        return Message("Only a manager can decide this.")
    if user.pk == approval.requested_by_id or user.pk in all_kinds()[approval.kind].authors(subject):
        return Message("Nobody decides on their own request. Another manager must do it.")
    return None
