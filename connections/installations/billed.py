"""The line between what may simply be edited, and what needs a correction."""

from datetime import date

from connections.installations.queries import settled_until
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY


class AlreadyBilled(Refusal):
    """The change would alter issued bills. Billing's corrections make it, with `correcting=True`."""


def refuse_if_billed(installation_id: int, first_day_changed: date, *, correcting: bool = False) -> None:
    if not correcting and (settled := settled_until(installation_id)) and first_day_changed < settled:
        raise AlreadyBilled(
            Message(
                "Bills have been issued up to and including %(day)s. Changing that time takes a correction.",
                day=settled - ONE_DAY,
            )
        )
