from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Count, QuerySet

from billing.delivery.models import Delivery, Pace
from billing.runs.models import Run
from connections.customers.models import Channel
from utility.messages import Message

State = Delivery.State


def delivery_of(kind: str, subject: str | int) -> Delivery | None:
    return Delivery.objects.filter(kind=kind, subject=str(subject)).first()


def went_out_on(kind: str, subject: str | int) -> date | None:
    """None until the mail server has accepted it, or its batch is marked as posted or handed over."""
    delivery = delivery_of(kind, subject)
    return delivery.sent_on if delivery else None


def runs_left_for_later() -> QuerySet[Run]:
    return Run.objects.filter(is_trial=False, make_documents=False)


@dataclass(frozen=True)
class Backlog:
    """How much `waiting` holds for each channel, and how much each run has left for later."""

    waiting: Counter[str]
    left_for_later: Counter[Run]


def backlog() -> Backlog:
    """In one pass, because a whole town's bills may be waiting."""
    runs, found = {run.month: run for run in runs_left_for_later()}, Backlog(Counter(), Counter())
    unsent = Delivery.objects.filter(state=State.WAITING).values_list("channel", "month")
    for channel, month, count in unsent.annotate(count=Count("*")).order_by("-month"):
        if month in runs:
            found.left_for_later[runs[month]] += count
        else:
            found.waiting[channel] += count
    return found


def waiting(channel: str) -> QuerySet[Delivery]:
    """What is to go that way, and is neither in a batch nor left for later."""
    unsent = Delivery.objects.filter(channel=channel, state=State.WAITING)
    return unsent.exclude(month__in=runs_left_for_later().values("month"))


def mail_due(now: datetime) -> QuerySet[Delivery]:
    return waiting(Channel.EMAIL).filter(due_at__lte=now).order_by("due_at", "id")


def failures() -> QuerySet[Delivery]:
    return Delivery.objects.filter(needs_attention=True)


def mail_trouble() -> Message | None:
    """What was wrong with the mail server, if it failed the last time that it was tried."""
    problem = Pace.objects.values_list("problem", flat=True).first()
    return Message.from_json(problem) if problem else None
