"""The latest bills went to the bank as claims. What has changed since then waits to be exported."""

from billing.claims.models import Agreement
from billing.claims.operations import export_claims
from billing.demo.town import Story
from utility.periods import Period


class BankClaims(Story):
    order = 98

    def after_billing(self, month: Period) -> None:
        if month.end == self.town.last_month:
            Agreement.objects.create(id=1, template_code="001")
            export_claims(month.end, by=self.town.clerk)
