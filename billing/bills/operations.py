from collections.abc import Sequence
from datetime import date

from django.db import transaction

from billing.bills.planning import Bill
from billing.invoices.models import Invoice
from billing.invoices.operations import issue
from connections.installations.operations import record_billing
from utility.staff.models import User


@transaction.atomic
def issue_bills(bills: Sequence[Bill], issued: date, *, by: User | None) -> list[Invoice]:
    """Issue bills that were planned under lock, and move their tenancies on."""
    for bill in bills:
        coverage = bill.coverage
        coverage.tenancy.settled_until, coverage.tenancy.billed_until = (
            coverage.settled_until,
            coverage.period.end,
        )
    record_billing([bill.coverage.tenancy for bill in bills])
    return issue([bill.draft for bill in bills], issued, by=by)
