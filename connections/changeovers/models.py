from django.db import models

from connections.installations.models import Installation, Tenancy
from connections.metering.models import Meter, Reading
from utility import formats
from utility.messages import Message


class Changeover(models.Model):
    """A move, or a meter's exchange or removal, with what is needed to undo it."""

    class Kind(models.TextChoices):
        MOVE = "move"
        EXCHANGE = "exchange"

    installation = models.ForeignKey(Installation, models.PROTECT, related_name="changeovers")
    kind = models.CharField(max_length=8, choices=Kind.choices)
    day = models.DateField()
    # The tenancies that a move ended and began.
    left = models.ForeignKey(Tenancy, models.PROTECT, null=True, related_name="+", db_index=False)
    came = models.ForeignKey(Tenancy, models.PROTECT, null=True, related_name="+", db_index=False)
    # The meter that was read. In an exchange, the one that came down.
    meter = models.ForeignKey(Meter, models.PROTECT, null=True, related_name="+", db_index=False)
    # False where the day's reading was on record already. If it had other figures, it is `displaced`.
    has_own_reading = models.BooleanField(default=False)
    displaced = models.ForeignKey(Reading, models.PROTECT, null=True, related_name="+", db_index=False)
    # What a move changed of the leaving customer's address and of the subsidy. See `recording`.
    overwritten = models.JSONField(default=dict)
    # Set once it is undone: `remarks` on what that did, and the new meter's `readings` that it rejected.
    undoing = models.JSONField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.kind} {formats.day(self.day)}"

    @property
    def is_move(self) -> bool:
        return self.kind == self.Kind.MOVE

    @property
    def remarks(self) -> list[Message]:
        return [Message.from_json(stored) for stored in self.undoing["remarks"]] if self.undoing else []
