from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.db.models import F, OuterRef, Subquery, Sum, Value
from django.db.models.functions import Coalesce

from billing.invoices.models import NUMBER_SERIES, Invoice, InvoiceLine, Part
from billing.invoices.queries import open_estimates, standing
from billing.ledger.models import Account, Entry
from connections.installations.models import Tenancy
from tariffs.rating.lines import Kind, Line, Tax, add_up
from utility.messages import Message
from utility.money import ZERO
from utility.records.fields import MoneyField
from utility.records.models import Counter
from utility.verification import verifies

_AT_A_TIME = 5000


@verifies(Message("Invoice numbers are unbroken"))
def _numbers_are_unbroken() -> Iterator[Message]:
    expected = 1
    for number in Invoice.objects.values_list("number", flat=True).iterator(_AT_A_TIME):
        if number != expected:
            yield Message("Invoices %(first)s to %(last)s are missing.", first=expected, last=number - 1)
        expected = number + 1
    counted = Counter.objects.filter(name=NUMBER_SERIES).values_list("last", flat=True).first() or 0
    if counted != expected - 1:
        yield Message(
            "The last invoice is %(last)s, but the counter stands at %(counter)s.",
            last=expected - 1,
            counter=counted,
        )


@verifies(Message("Each invoice equals its lines"))
def _invoices_equal_their_lines() -> Iterator[Message]:
    rows = Invoice.objects.values_list(
        "number", "net", "tax", "total", "lines__amount", "lines__tax", "lines__tax_rate"
    )
    for (number, *stored), group in groupby(rows.iterator(_AT_A_TIME), lambda row: row[:4]):
        totals = add_up(_bare_line(*row[4:]) for row in group if row[4] is not None)
        if [totals.net, totals.tax, totals.total] != stored:
            yield Message("The lines of invoice %(number)s do not add up to its totals.", number=number)


def _bare_line(amount: Decimal, tax: str, rate: Decimal) -> Line:
    return Line(Kind.FEE, "", "", None, ZERO, "", ZERO, amount, Tax(tax), rate)


@verifies(Message("Each invoice is booked at its total and its VAT"))
def _invoices_are_booked() -> Iterator[Message]:
    def booked(**which: object) -> Coalesce:
        entries = (
            Entry.objects.filter(transaction=OuterRef("posting"), **which).order_by().values("transaction")
        )
        return Coalesce(
            Subquery(entries.annotate(sum=Sum("amount")).values("sum")), Value(ZERO, MoneyField())
        )

    invoices = Invoice.objects.annotate(
        owed=booked(customer=OuterRef("customer")), vat=booked(account=Account.VAT)
    )
    for number in invoices.exclude(owed=F("total"), vat=-F("tax")).values_list("number", flat=True):
        yield Message("The ledger does not agree with invoice %(number)s.", number=number)


@verifies(Message("No day is billed twice, and none is skipped"))
def _days_are_billed_once() -> Iterator[Message]:
    bills = (standing().filter(estimated=False) | open_estimates()).filter(tenancy__isnull=False)
    rows = bills.order_by("tenancy_id", "period_start", "number").values_list(
        "tenancy", "period_start", "period_end", "estimated"
    )
    groups = groupby(rows.iterator(_AT_A_TIME), lambda row: row[0])
    owner, periods = next(groups, (None, iter(())))
    tenancies = Tenancy.with_undone.order_by("pk").values_list(
        "pk", "installation__number", "start", "settled_until", "billed_until"
    )
    for pk, installation, start, settled_until, billed_until in tenancies.iterator(_AT_A_TIME):
        own = []
        if owner == pk:
            own = [row[1:] for row in periods]
            owner, periods = next(groups, (None, iter(())))
        if not _chain_holds(own, start, settled_until, billed_until):
            yield Message("The bills of %(installation)s overlap, or leave a gap.", installation=installation)


def _chain_holds(
    periods: list[tuple[date | None, date | None, bool]], start: date, settled_until: date, billed_until: date
) -> bool:
    reached: date | None = start
    settled = reached
    for period_start, period_end, estimated in periods:
        if period_start != reached:
            return False
        reached = period_end
        settled = settled if estimated else period_end
    return (settled, reached) == (settled_until, billed_until)


@verifies(Message("Each settled estimate has been taken back in full"))
def _estimates_are_taken_back() -> Iterator[Message]:
    lines = InvoiceLine.objects.exclude(part=Part.CHARGE).exclude(invoice__in=open_estimates())
    sums = lines.order_by("invoice__tenancy_id").values_list(
        "invoice__tenancy", "invoice__tenancy__installation__number"
    )
    for _tenancy, installation, left in sums.annotate(sum=Sum("amount")).exclude(sum=0):
        yield Message(
            "%(amount)s kr. of settled estimates is left on %(installation)s.",
            amount=left,
            installation=installation,
        )
