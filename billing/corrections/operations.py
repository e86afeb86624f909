from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import prefetch_related_objects

from billing.corrections.changes import CHANGES, BaseChange, Occasion
from billing.corrections.models import Correction
from billing.invoices.models import Invoice
from connections.customers.models import Customer
from connections.installations.models import Installation
from utility.approvals.operations import request_approval
from utility.messages import Message, Refusal
from utility.money import ZERO
from utility.profile.queries import current_profile
from utility.staff.models import User

APPROVAL = "large-credit"


@dataclass(frozen=True)
class Effect:
    """The documents that a change issues, with their lines loaded."""

    invoices: list[Invoice]
    remarks: list[Message] = field(default_factory=list)

    @property
    def difference(self) -> Decimal:
        return sum((invoice.total for invoice in self.invoices), ZERO)

    @property
    def by_customer(self) -> dict[Customer, Decimal]:
        totals: dict[Customer, Decimal] = {}
        for invoice in self.invoices:
            totals[invoice.customer] = totals.get(invoice.customer, ZERO) + invoice.total
        return totals

    @property
    def needs_a_manager(self) -> bool:
        """Whether any one customer is credited more than the utility's limit."""
        return -min(self.by_customer.values(), default=ZERO) > current_profile().large_credit


@transaction.atomic
def effect_of(change: BaseChange, occasion: Occasion) -> Effect:
    """Carry the change out for real, look, and roll it back. So a preview cannot differ from the deed."""
    invoices = change.carry_out(occasion)
    prefetch_related_objects(invoices, "lines")
    effect = Effect(invoices, change.remarks())
    transaction.set_rollback(True)
    return effect


def propose(change: BaseChange, *, by: User | None, today: date) -> Correction:
    """Store a change to be looked at. One that could not be carried out is refused here."""
    effect_of(change, Occasion(by, today))
    subject = change.subject()
    return Correction.objects.create(
        change=change.model_dump(mode="json"),
        summary=change.summary().to_json(),
        made_by=by,
        **{"installation" if isinstance(subject, Installation) else "customer": subject},
    )


def effect_now(correction: Correction, today: date) -> Effect:
    occasion = Occasion(correction.made_by, today, correction.note)
    return effect_of(CHANGES.validate_python(correction.change), occasion)


@transaction.atomic
def confirm(
    correction: Correction, *, by: User, today: date, note: str = "", seen: Decimal | None = None
) -> Correction:
    """Carry a change out, or ask a manager if it credits a lot. `seen` is the difference shown."""
    correction = _locked_draft(correction)
    if CHANGES.validate_python(correction.change).needs_a_reason and not note.strip():
        raise Refusal(Message("Say why this is undone."), "note")
    correction.made_by, correction.note = by, note
    effect = effect_now(correction, today)
    if seen is not None and seen != effect.difference:
        raise Refusal(Message("The effect has changed since it was shown. Look at it again."))
    correction.difference = effect.difference
    if not effect.needs_a_manager:
        return carry_out(correction, today)
    correction.state = Correction.State.WAITING
    correction.save()
    request_approval(APPROVAL, correction, by=by, reason=note)
    return correction


@transaction.atomic
def carry_out(correction: Correction, today: date) -> Correction:
    """For `confirm` and for a manager's approval, which hold the lock."""
    occasion = Occasion(correction.made_by, today, correction.note)
    effect = Effect(CHANGES.validate_python(correction.change).carry_out(occasion))
    if effect.difference != correction.difference:
        raise Refusal(
            Message(
                "This now comes to %(now)s kr., not the %(asked)s kr. that was asked for. Send it back.",
                now=effect.difference,
                asked=correction.difference or ZERO,
            )
        )
    correction.state = Correction.State.DONE
    correction.save()
    correction.invoices.set(effect.invoices)
    return correction


@transaction.atomic
def discard(correction: Correction) -> None:
    correction = _locked_draft(correction)
    correction.state = Correction.State.DECLINED
    correction.save()


def _locked_draft(correction: Correction) -> Correction:
    correction = Correction.objects.select_for_update().get(pk=correction.pk)
    if correction.state != Correction.State.DRAFT:
        raise Refusal(Message("This has already been dealt with."))
    return correction
