"""The line between what may simply be edited, and what needs a correction."""

from collections.abc import Callable
from datetime import date
from typing import Any, TypeVar

from django.db.models import Model

from connections.installations.queries import settled_until
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY
from utility.staff.models import User
from utility.web.pages import RecordFormPage

_Record = TypeVar("_Record", bound=Model)
_Corrector = Callable[[dict[str, Any], User, date], str]
_correctors: list[_Corrector] = []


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


def corrects_billed_time(corrector: _Corrector) -> _Corrector:
    """Billing registers here how a refused change becomes a correction."""
    _correctors.append(corrector)
    return corrector


class CorrectingPage(RecordFormPage[_Record]):
    """A form whose change may reach into billed time."""

    def as_correction(self, kind: str, **change: Any) -> str:
        """Call this on `AlreadyBilled`. Returns the address that shows the change's effect."""
        self.done_message = ""
        return _correctors[-1]({"kind": kind, **change}, self.user, self.today)
