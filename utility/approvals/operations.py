"""Asking and deciding. Each operation locks the subject first, and then its request."""

import hashlib
import json
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Model
from django.utils import timezone

from utility.approvals.kinds import all_kinds
from utility.approvals.models import Approval
from utility.approvals.queries import waiting, why_not
from utility.messages import Message, Refusal
from utility.staff.models import User


@transaction.atomic
def request_approval(kind: str, subject: Model, *, by: User | None, reason: str = "") -> Approval:
    """Put the subject, as it is stored, before the managers. Asking twice for the same thing asks once."""
    subject = _locked_subject(kind, subject.pk)
    fingerprint = _fingerprint(kind, subject)
    earlier = waiting().filter(kind=kind, subject_id=subject.pk)
    if same := earlier.filter(fingerprint=fingerprint).first():
        return same
    earlier.update(state=Approval.State.WITHDRAWN, decided_by=by, decided_at=timezone.now())
    summary = all_kinds()[kind].summary(subject).to_json()
    return Approval.objects.create(
        kind=kind,
        subject_id=subject.pk,
        summary=summary,
        fingerprint=fingerprint,
        reason=reason,
        requested_by=by,
    )


@transaction.atomic
def withdraw_request(kind: str, subject: Model, *, by: User | None, today: date, comment: str = "") -> None:
    """Take back whatever waits for this subject. Editing a submitted subject calls this first."""
    subject = _locked_subject(kind, subject.pk)
    for approval in waiting().filter(kind=kind, subject_id=subject.pk):
        _close(approval, Approval.State.WITHDRAWN, by, comment)
        all_kinds()[kind].declined(subject, approval, today)


@transaction.atomic
def approve(approval: Approval, *, by: User, today: date, comment: str = "") -> Approval:
    approval, subject = _open_for_decision(approval, by)
    if _fingerprint(approval.kind, subject) != approval.fingerprint:
        raise Refusal(Message("This has changed since it was submitted. It must be submitted again."))
    _close(approval, Approval.State.APPROVED, by, comment)
    all_kinds()[approval.kind].approved(subject, approval, today)
    return approval


def reject(approval: Approval, *, by: User, today: date, comment: str) -> Approval:
    return _decline(approval, Approval.State.REJECTED, by, today, comment)


def send_back(approval: Approval, *, by: User, today: date, comment: str) -> Approval:
    return _decline(approval, Approval.State.RETURNED, by, today, comment)


@transaction.atomic
def _decline(approval: Approval, state: str, by: User, today: date, comment: str) -> Approval:
    approval, subject = _open_for_decision(approval, by)
    if not comment.strip():
        raise Refusal(Message("Say why, so that the sender knows what to do."), "comment")
    _close(approval, state, by, comment)
    all_kinds()[approval.kind].declined(subject, approval, today)
    return approval


def _open_for_decision(approval: Approval, by: User) -> tuple[Approval, Any]:
    subject = _locked_subject(approval.kind, approval.subject_id)
    approval = Approval.objects.select_for_update().get(pk=approval.pk)
    if approval.state != Approval.State.WAITING:
        raise Refusal(Message("This request is no longer waiting."))
    if objection := why_not(by, approval, subject):
        raise Refusal(objection)
    return approval, subject


def _locked_subject(kind: str, pk: int) -> Any:
    subject = all_kinds()[kind].model._default_manager.select_for_update().filter(pk=pk).first()
    if subject is None:
        raise Refusal(Message("This request is no longer waiting."))
    return subject


def _close(approval: Approval, state: str, by: User | None, comment: str) -> None:
    approval.state, approval.decided_by, approval.decided_at, approval.comment = (
        state,
        by,
        timezone.now(),
        comment,
    )
    approval.save()


def _fingerprint(kind: str, subject: Model) -> str:
    content = json.dumps(all_kinds()[kind].content(subject), sort_keys=True, default=str)
    return hashlib.sha256(content.encode()).hexdigest()
