"""Customers, invoices and balances. Each list only grows at its end, so its pages stay put."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Query, Router
from ninja.errors import HttpError
from pydantic import BaseModel, ConfigDict, Field

from billing.api.guard import needs
from billing.api.models import Scope
from billing.api.schemas import Amount, Line, Page, Paging, page_of
from billing.invoices import models
from billing.ledger.queries import with_balance
from connections.customers import models as customers
from tariffs.rating.cases import line_to_json
from utility import kennitala

router = Router()


class CustomerQuery(Paging):
    kennitala: str | None = None


class BalanceQuery(CustomerQuery):
    as_of: date | None = Field(default=None, description="At the end of this day.")


class InvoiceQuery(CustomerQuery):
    after: int = Field(default=0, ge=0, le=10**15, description="Only those with a higher number.")
    issued_from: date = date.min
    issued_to: date = Field(default=date.max, description="This day is left out.")


class Customer(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    kennitala: str
    name: str
    address: str
    postcode: str
    town: str
    email: str
    phone: str
    language: str


class Balance(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    kennitala: str
    balance: Amount = Field(description="Positive where the customer owes.")


class Invoice(BaseModel):
    number: int
    kind: str = Field(description="invoice or credit. A credit note's amounts are negative.")
    kennitala: str
    installation: str | None
    period: dict[str, date] | None = Field(examples=[{"from": "2025-01-01", "to": "2025-02-01"}])
    issued: date
    due: date
    final_due: date
    estimated: bool
    net: Amount
    tax: Amount
    rounding: Amount
    total: Amount
    credits: int | None = Field(description="The invoice that this credits, in full or in part.")
    replaces: int | None


class InvoiceLine(Line):
    part: str = Field(description="charge, estimate, or taken-back for an estimate that this settles")


class WholeInvoice(Invoice):
    lines: list[InvoiceLine]


def _customers(query: CustomerQuery) -> QuerySet[customers.Customer]:
    everyone = customers.Customer.objects.order_by("pk")
    return (
        everyone if query.kennitala is None else everyone.filter(kennitala=kennitala.clean(query.kennitala))
    )


def _invoice(invoice: models.Invoice) -> dict[str, Any]:
    details, period = invoice.details, invoice.period
    copied = ("number", "kind", "issued", "due", "final_due", "estimated", "net", "tax", "rounding", "total")
    return {
        **{name: getattr(invoice, name) for name in copied},
        "kennitala": details["buyer"]["kennitala"],
        "installation": details.get("installation", {}).get("number"),
        "period": {"from": period.start, "to": period.end} if period else None,
        **{name: details.get("refers_to", {}).get(name) for name in ("credits", "replaces")},
    }


@router.get("customers", url_name="customers", **needs(Scope.CUSTOMERS, Page[Customer]))
def list_customers(request: HttpRequest, query: Query[CustomerQuery]) -> dict[str, Any]:
    """In the order that they were registered."""
    return page_of(_customers(query), query, Customer.model_validate)


@router.get("balances", url_name="balances", **needs(Scope.BALANCES, Page[Balance]))
def list_balances(request: HttpRequest, query: Query[BalanceQuery]) -> dict[str, Any]:
    """Every customer's balance in the ledger."""
    return page_of(with_balance(_customers(query), query.as_of), query, Balance.model_validate)


@router.get("invoices", url_name="invoices", **needs(Scope.INVOICES, Page[Invoice]))
def list_invoices(request: HttpRequest, query: Query[InvoiceQuery]) -> dict[str, Any]:
    """Invoices and credit notes, by number. They never change, so `after` fetches all that is new."""
    invoices = models.Invoice.objects.filter(
        number__gt=query.after, issued__gte=query.issued_from, issued__lt=query.issued_to
    )
    if query.kennitala is not None:
        invoices = invoices.filter(customer__in=_customers(query))
    return page_of(invoices.order_by("number"), query, _invoice)


@router.get("invoices/{int:number}", url_name="invoice", **needs(Scope.INVOICES, WholeInvoice))
def read_invoice(request: HttpRequest, number: int) -> dict[str, Any]:
    """With its lines, and how each was worked out."""
    if not (invoice := models.Invoice.objects.filter(number=number).first()):
        raise HttpError(404, f"No invoice or credit note has the number {number}.")
    lines = [{**line_to_json(line.as_rated()), "part": line.part} for line in invoice.lines.all()]
    return {**_invoice(invoice), "lines": lines}
