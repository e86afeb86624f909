"""Unpaid bills went to the bank as claims last month. What has changed since waits to be exported."""

from billing.claims.models import Agreement
from billing.claims.operations import export_claims
from billing.demo.town import Story
from utility.periods import Period


class BankClaims(Story):
    order = 98

    def during(self, month: Period) -> None:
        if month.start == self.town.last_month:
            Agreement.objects.create(id=1, template_code="001")
            export_claims(month.last_day, by=self.town.clerk)
