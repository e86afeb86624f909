"""Recording what became of a delivery."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction

from billing.delivery.models import Delivery, Event
from billing.delivery.signals import delivered
from connections.customers.models import Channel
from utility.messages import Message
from utility.staff.models import User

_AT_A_TIME = 500


@transaction.atomic
def record_sent(deliveries: Iterable[Delivery], day: date) -> None:
    """They went out on this day. Those that had not gone out before are announced by `delivered`."""
    ids = [delivery.pk for delivery in deliveries]
    for first in range(0, len(ids), _AT_A_TIME):
        some = Delivery.objects.filter(pk__in=ids[first : first + _AT_A_TIME])
        new = list(some.filter(sent_on=None).order_by("id").select_for_update(no_key=True))
        some.filter(sent_on=None).update(sent_on=day)
        some.update(state=Delivery.State.SENT)
        for delivery in new:
            delivery.sent_on, delivery.state = day, Delivery.State.SENT
        if new:
            delivered.send(Delivery, deliveries=new, day=day)


@transaction.atomic
def fall_back_to_paper(delivery: Delivery, problem: Message) -> None:
    """It waits for the next print batch, and goes on the list of failures."""
    unsent = Delivery.objects.filter(pk=delivery.pk).exclude(state=Delivery.State.SENT)
    if unsent.update(
        channel=Channel.PAPER,
        state=Delivery.State.WAITING,
        batch=None,
        month=None,
        attempts=0,
        problem=problem.to_json(),
        needs_attention=True,
    ):
        note(delivery, Message("%(problem)s It waits for the next print batch.", problem=problem))


def note(delivery: Delivery, text: Message, by: User | None = None) -> None:
    Event.objects.create(delivery=delivery, text=text.to_json(), by=by)
