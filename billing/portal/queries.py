"""What a customer may see. Everything here starts from the customer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet
from django.db.models.functions import Lower

from billing.delivery.models import Delivery
from billing.documents.models import INVOICE
from billing.invoices.models import Invoice
from billing.invoices.queries import for_lists
from billing.payments.queries import left_to_pay
from connections.customers.models import Customer
from connections.installations.models import Tenancy
from connections.metering.loading import load_supply
from connections.metering.models import Meter, Reading
from connections.metering.queries import use_bars
from utility.web.charts import Bar


@dataclass(frozen=True)
class Bill:
    invoice: Invoice
    left: Decimal
    is_late: bool


def customers_with(address: str) -> list[Customer]:
    """`address` is in lower case."""
    found = Customer.objects.alias(lowered=Lower("email")).filter(lowered=address).exclude(email="")
    # A database may lower two different letters to the same one.
    return [customer for customer in found if customer.email.lower() == address]


def invoices_of(customer: Customer) -> QuerySet[Invoice]:
    return for_lists().filter(customer=customer)


def as_bills(invoices: Sequence[Invoice], today: date) -> list[Bill]:
    left = left_to_pay([invoice.pk for invoice in invoices])
    return [Bill(one, left[one.pk], left[one.pk] > 0 and one.final_due < today) for one in invoices]


def letters_of(customer: Customer) -> QuerySet[Delivery]:
    return customer.deliveries.exclude(kind=INVOICE).exclude(state=Delivery.State.WITHDRAWN)


def tenancies_of(customer: Customer, today: date) -> QuerySet[Tenancy]:
    """Newest first."""
    return customer.tenancies.filter(start__lte=today).select_related("installation").order_by("-start", "id")


def meter_to_read(tenancy: Tenancy) -> Meter | None:
    return None if tenancy.end else tenancy.installation.meters.filter(removed_on=None).first()


def use_of(tenancy: Tenancy, today: date) -> list[Bar]:
    spans = load_supply(tenancy.installation_id, tenancy.end or today).spans_of(tenancy)
    return use_bars(spans, today, 12) if spans else []


def readings_of(tenancy: Tenancy) -> QuerySet[Reading]:
    """Newest first: the accepted ones from their own time there, and their own that are not accepted."""
    readings = Reading.objects.filter(
        meter__installation=tenancy.installation_id, date__range=(tenancy.start, tenancy.end or date.max)
    )
    # On the day of a move, one that was sent in could be the other party's.
    own = Q(source=Reading.Source.CUSTOMER) & ~Q(date__in=filter(None, [tenancy.start, tenancy.end]))
    return readings.filter(Q(status=Reading.Status.ACCEPTED) | own).reverse()
