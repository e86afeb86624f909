from datetime import date
from decimal import Decimal

from django.db.models import OuterRef, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Coalesce

from billing.ledger.models import Account, Entry
from connections.customers.models import Customer
from utility.money import ZERO
from utility.records.fields import MoneyField


def entries(as_of: date | None = None) -> QuerySet[Entry]:
    """All entries, or those dated up to and including a day."""
    return Entry.objects.filter(transaction__date__lte=as_of) if as_of else Entry.objects.all()


def balance(customer: Customer, as_of: date | None = None) -> Decimal:
    """Positive where the customer owes."""
    return entries(as_of).filter(customer=customer).aggregate(sum=Sum("amount"))["sum"] or ZERO


def with_balance(customers: QuerySet[Customer], as_of: date | None = None) -> QuerySet[Customer]:
    owed = (
        entries(as_of)
        .filter(customer=OuterRef("pk"))
        .order_by()
        .values("customer")
        .annotate(sum=Sum("amount"))
    )
    return customers.annotate(balance=Coalesce(Subquery(owed.values("sum")), Value(ZERO, MoneyField())))


def account_balance(account: Account, as_of: date | None = None) -> Decimal:
    return entries(as_of).filter(account=account).aggregate(sum=Sum("amount"))["sum"] or ZERO


def trial_balance(as_of: date | None = None) -> dict[Account, Decimal]:
    sums = dict(entries(as_of).order_by().values_list("account").annotate(Sum("amount")))
    return {account: sums[account] for account in Account if account in sums}
