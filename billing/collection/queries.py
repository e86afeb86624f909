from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery, Sum
from django.utils.translation import gettext_lazy as _

from billing.collection.loading import cases_of
from billing.collection.models import Closing, Demand, Letter
from billing.payments.loading import in_batches
from billing.payments.models import OpenItem, Payment
from connections.customers.models import Customer
from utility.money import ZERO

# Each band's label, and its first and last day past the final due date.
AGES = {
    "not_late": (_("Not late"), None, 0),
    "to_30": (_("1–30 days"), 1, 30),
    "to_60": (_("31–60 days"), 31, 60),
    "to_90": (_("61–90 days"), 61, 90),
    "older": (_("Over 90 days"), 91, None),
}


def unsent_letters() -> QuerySet[Letter]:
    """Warnings and notices that have not gone out, and whose debt is still unpaid."""
    unpaid = Demand.objects.filter(letter=OuterRef("pk"), invoice__open_items__isnull=False)
    return Letter.objects.filter(Exists(unpaid), days__isnull=False, delivery__sent_on=None)


def needless_fees() -> list[int]:
    """The ids of the letters that charged a fee for bills whose payment was made, but not yet entered.

    Each is listed until its fee is credited, or its bills and fee are paid.
    """
    kinds = (OpenItem.Kind.FEE, OpenItem.Kind.PRINCIPAL)
    unpaid = Demand.objects.filter(invoice__open_items__kind__in=kinds).values("letter")
    crossed = Payment.objects.filter(
        customer=OuterRef("customer"),
        date__lte=OuterRef("dated"),
        # The ledger's ids give the order of entry.
        posting__gt=OuterRef("fee__posting"),
        reversal=None,
    )
    paid = crossed.order_by().values("customer").annotate(sum=Sum("amount")).values("sum")
    letters = Letter.objects.filter(Exists(crossed), pk__in=unpaid).annotate(paid=Subquery(paid))
    return [
        pk
        for pk, amount, details in letters.values_list("pk", "paid", "details")
        if amount >= sum(Decimal(debt["principal"]) for debt in details["debts"])
    ]


def ready_to_reopen(today: date) -> list[int]:
    """The ids of the closings whose conditions are met, or would be with the reopening fee invoiced."""
    closed = Closing.objects.filter(state=Closing.State.CLOSED).values_list("customer", flat=True)
    return [
        closing.pk
        for batch in in_batches(closed)
        for case in cases_of(batch, today).values()
        for closing in case.closings
        if closing.state == Closing.State.CLOSED
        and (case.is_due_reopening_fee(closing) or not case.why_stay_closed(closing))
    ]


def aged_debtors(today: date) -> QuerySet[Customer]:
    """Those who owe anything, with a sum for each of `AGES`, and `owed` in all."""
    # Subqueries, unlike a join, are worked out only for the rows that are shown, and the column sorted by.
    owing = OpenItem.objects.filter(amount__gt=0, customer=OuterRef("pk")).order_by().values("customer")
    sums = {**_sums_by_age(today), "owed": Sum("amount")}
    return Customer.objects.filter(Exists(owing)).annotate(
        **{name: Subquery(owing.annotate(sum=total).values("sum")) for name, total in sums.items()}
    )


def aged_totals(today: date) -> dict[str, Decimal]:
    """Each of `AGES`, and `credit`, which is negative. Together they are the ledger's receivables."""
    sums = OpenItem.objects.aggregate(**_sums_by_age(today), credit=Sum("amount", filter=Q(amount__lt=0)))
    return {name: amount or ZERO for name, amount in sums.items()}


def _sums_by_age(today: date) -> dict[str, Sum]:
    sums = {}
    for name, (_label, first, last) in AGES.items():
        earliest = date.min if last is None else today - timedelta(days=last)
        latest = date.max if first is None else today - timedelta(days=first)
        sums[name] = Sum("amount", filter=Q(final_due__range=(earliest, latest)))
    return sums
