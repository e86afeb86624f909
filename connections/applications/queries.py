from datetime import date
from decimal import Decimal

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Value, When

from connections.applications.models import Application, Step
from connections.applications.quotes import work_out
from connections.installations.models import Installation
from tariffs.rating.connection_fees.conditions import when_due
from utility.messages import Message, Refusal

State = Application.State


def with_step(applications: QuerySet[Application]) -> QuerySet[Application]:
    """Adds `step`, a value of `Step`."""
    owes = Q(state__in=[State.ACCEPTED, State.STARTED], total__gt=0, paid_on=None)
    feeds_nothing = ~Exists(Installation.objects.filter(connection=OuterRef("connection")))
    steps = (
        (Q(state=State.QUOTED), Step.SUBMIT),
        (Q(state=State.SUBMITTED), Step.APPROVAL),
        (Q(state=State.APPROVED), Step.ACCEPT),
        (Q(state=State.REJECTED), Step.REJECTED),
        (Q(state=State.CANCELLED), Step.CANCELLED),
        (owes & Q(invoice_number=None), Step.INVOICE),
        (owes & Q(due__in=["before-work", "before-connecting"]), Step.PAYMENT),
        (Q(state=State.ACCEPTED), Step.WORK),
        (Q(state=State.STARTED), Step.CONNECT),
        (~Q(work="change") & Q(connection__removed_on=None) & feeds_nothing, Step.INSTALLATION),
    )
    cases = [When(condition, then=Value(step.value)) for condition, step in steps]
    return applications.annotate(step=Case(*cases, default=Value(Step.DONE.value)))


def step_of(application: Application) -> Step:
    return Step(with_step(Application.objects.filter(pk=application.pk)).values_list("step", flat=True)[0])  # type: ignore[misc]


def wants_payment(application: Application, *, connecting: bool) -> Message | None:
    """Why the work may not start, or the line not be connected, if payment stands in the way."""
    comes_first = application.due == "before-work" or (connecting and application.due == "before-connecting")
    if not (comes_first and application.is_unpaid):
        return None
    rule = when_due(application.quote.kind.payment)
    if number := application.invoice_number:
        return Message(
            "%(rule)s Invoice %(number)s has not been paid in full.", rule=rule, number=str(number)
        )
    return Message("%(rule)s It has not been invoiced yet.", rule=rule)


def total_if_quoted_on(application: Application, day: date) -> Decimal | None:
    try:
        return work_out(application.quote.request.model_copy(update={"date": day})).totals.total
    except Refusal:
        return None
