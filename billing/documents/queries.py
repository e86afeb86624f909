from django.db.models import CharField, Exists, OuterRef, QuerySet
from django.db.models.functions import Cast

from billing.documents.models import INVOICE, Document
from billing.invoices.models import Invoice
from billing.runs.models import Run


def without_pdf(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    stored = Document.objects.filter(kind=INVOICE, subject=Cast(OuterRef("number"), CharField()))
    return invoices.exclude(Exists(stored))


def numbers_without_pdf(run: Run) -> QuerySet[Invoice, int]:
    invoices = Invoice.objects.filter(pk__in=run.items.exclude(invoice=None).values("invoice"))
    return without_pdf(invoices).values_list("number", flat=True)
