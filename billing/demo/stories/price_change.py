"""Invented price changes: a rise approved last year, and a rise and a back-dated cut that still wait."""

from datetime import date
from decimal import Decimal

from billing.demo.town import SCHEDULE, Story
from tariffs.drafts import operations
from tariffs.drafts.models import Draft
from tariffs.price_lists.models import PublishedVersion
from utility.approvals.operations import approve
from utility.periods import Period, add_months


class PriceChange(Story):
    # Last, so that the waiting draft is tried on the finished town.
    order = 99

    def during(self, month: Period) -> None:
        town = self.town
        if month.start == add_months(town.first_month, 6):
            draft = self._rise(month.end, Decimal(3), month.start)
            request = operations.submit(draft, by=town.users["manager"], today=month.start)
            approve(request, by=town.users["manager2"], today=month.start)

    def end(self) -> None:
        town, manager = self.town, self.town.users["manager2"]
        draft = self._rise(add_months(town.today, 1), Decimal(4), town.today, "manager2")
        uneven = {"shared/F1": Decimal(3900), "C.2/energy": Decimal("2.12")}
        operations.set_prices(draft, uneven, by=manager, today=town.today)
        reason = "Tilbúið dæmi: 4% hækkun, en fastagjald F1 hækkar meira og næturhitun minna."
        operations.submit(draft, by=manager, today=town.today, reason=reason)
        self._back_dated_cut()

    def _back_dated_cut(self) -> None:
        """On the harbour's price list, whose few bills are quickly worked out again."""
        town, manager = self.town, self.town.users["manager2"]
        harbour = PublishedVersion.objects.get(schedule="hofn")
        source = "Tilbúin lækkun, aðeins til sýnis (invented for the demo)"
        draft = operations.copy_version(harbour, add_months(town.last_month, -2), by=manager, source=source)
        operations.set_prices(draft, {"H1/energy": Decimal("4.80")}, by=manager, today=town.today)
        reason = "Tilbúið dæmi: lækkun sem gleymdist að skrá og nær til útgefinna reikninga."
        operations.submit(draft, by=manager, today=town.today, reason=reason)

    def _rise(self, first_day: date, percent: Decimal, today: date, username: str = "manager") -> Draft:
        manager = self.town.users[username]
        latest = PublishedVersion.objects.filter(schedule=SCHEDULE).latest("valid_from", "id")
        source = "Tilbúin hækkun, aðeins til sýnis (invented for the demo)"
        draft = operations.copy_version(latest, first_day, by=manager, source=source)
        return operations.raise_prices(draft, percent, by=manager, today=today)
