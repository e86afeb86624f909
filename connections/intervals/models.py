from collections.abc import Iterable
from decimal import Decimal

from django.db import models
from django.db.models import Q

from connections.metering.models import Meter
from utility import formats
from utility.money import plain


class IntervalDay(models.Model):
    """A day of one meter's intervals. A row for each interval would take about ten times the room."""

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="interval_days", db_index=False)
    day = models.DateField()
    minutes = models.PositiveSmallIntegerField()
    # True kWh from midnight on, with commas between them. A missing interval is left empty.
    kwh = models.TextField()
    missing = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["day", "id"]
        constraints = [
            models.UniqueConstraint(fields=["meter", "day"], name="one_row_of_intervals_a_day"),
            models.CheckConstraint(condition=Q(minutes__range=(1, 1440)), name="intervals_fit_a_day"),
        ]

    def __str__(self) -> str:
        return f"{self.meter} {formats.day(self.day)}"

    @property
    def values(self) -> list[Decimal | None]:
        return [Decimal(text) if text else None for text in self.kwh.split(",")]

    @values.setter
    def values(self, values: Iterable[Decimal | None]) -> None:
        texts = ["" if value is None else plain(value) for value in values]
        self.kwh, self.missing = ",".join(texts), texts.count("")
