"""The town's past documents have gone out, without a PDF made or a mail sent. One mail bounced."""

from collections import defaultdict
from datetime import date

from billing.delivery.models import Delivery
from billing.delivery.records import fall_back_to_paper, record_sent
from billing.demo.town import Story
from connections.customers.models import Channel
from utility.messages import Message
from utility.periods import Period


class Deliveries(Story):
    # After every story that issues anything.
    order = 999

    def begin(self) -> None:
        town = self.town
        shop = town.add_site("A.1", 21_000, company="Kaupfélag Dæmavíkur svf.").customer
        shop.delivery, shop.email = Channel.EINVOICE, "kaupfelag@example.com"
        shop.save()
        self.misspelt = town.add_site("A.1", 4700).customer
        self.misspelt.email = "innslattarvilla@example.com"
        self.misspelt.save()

    def during(self, month: Period) -> None:
        self._send_off()

    def after_billing(self, month: Period) -> None:
        if month.end == self.town.last_month and (bill := self.misspelt.deliveries.filter(month=month.start)):
            problem = Message(
                "The mail server refused the mail to %(address)s (%(answer)s).",
                address=self.misspelt.email,
                answer="550 5.1.1 User unknown",
            )
            fall_back_to_paper(bill.get(), problem)
        self._send_off()

    def end(self) -> None:
        self._send_off()

    def _send_off(self) -> None:
        by_day: dict[date, list[Delivery]] = defaultdict(list)
        for delivery in Delivery.objects.filter(state=Delivery.State.WAITING, needs_attention=False).only(
            "dated"
        ):
            by_day[delivery.dated].append(delivery)
        for day in sorted(by_day):
            record_sent(by_day[day], day)
