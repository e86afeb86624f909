from django.db.models import F, QuerySet

from billing.invoices.models import Invoice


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
