"""The town's past documents have gone out, without a PDF made or a mail sent."""

from datetime import date

from billing.delivery.models import Delivery
from billing.delivery.records import record_sent
from billing.demo.town import Story
from utility.periods import Period


class Deliveries(Story):
    # After every story that issues anything.
    order = 999

    def during(self, month: Period) -> None:
        self._send_off()

    def after_billing(self, month: Period) -> None:
        self._send_off()

    def end(self) -> None:
        self._send_off()

    def _send_off(self) -> None:
        by_day: dict[date, list[Delivery]] = {}
        for delivery in Delivery.objects.filter(state=Delivery.State.WAITING).only("dated"):
            by_day.setdefault(delivery.dated, []).append(delivery)
        for day in sorted(by_day):
            record_sent(by_day[day], day)
