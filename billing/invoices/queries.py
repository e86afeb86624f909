from django.db.models import Case, F, OuterRef, QuerySet, Subquery, When
from django.utils.translation import get_language

from billing.invoices.models import Invoice, InvoiceLine


def standing() -> QuerySet[Invoice]:
    """Invoices that neither cancel another nor have been cancelled."""
    # Given `credits=None`, SQLite takes the unique index for a short cut, and reads every invoice.
    return Invoice.objects.exclude(credits__isnull=False).filter(credited_by=None)


def open_estimates() -> QuerySet[Invoice]:
    """Estimated bills that no settlement has taken back."""
    return standing().filter(estimated=True, settled_until=F("tenancy__settled_until"))


def for_lists() -> QuerySet[Invoice]:
    """Newest first, with what a row shows."""
    related = Invoice.objects.select_related("customer", "tenancy__installation", "credited_by")
    return related.defer("details", "credited_by__details").order_by("-number")


def with_subject(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    """Adds `subject` to those that are not for supply: what their first line is for."""
    description = "description_en" if get_language() == "en" else "description_is"
    first_line = InvoiceLine.objects.filter(invoice=OuterRef("pk")).values(description)[:1]
    return invoices.annotate(subject=Case(When(tenancy=None, then=Subquery(first_line))))
