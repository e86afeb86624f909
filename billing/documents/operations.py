import logging
from collections.abc import Collection
from functools import partial

from django.utils.text import slugify
from django.utils.translation import override

from billing.documents import store
from billing.documents.invoice.page import render_invoice
from billing.documents.models import INVOICE, Document
from billing.documents.queries import without_pdf
from billing.invoices.models import Invoice
from utility.messages import Refusal

logger = logging.getLogger(__name__)


def invoice_pdf(invoice: Invoice) -> bytes:
    """The stored PDF of an invoice or credit note. It is made now if nobody has needed it before."""
    return store.read(_keep_pdf(invoice))


def invoice_filename(invoice: Invoice, suffix: str = "pdf") -> str:
    with override(invoice.language):
        return f"{slugify(str(invoice))}.{suffix}"


def make_pdfs(numbers: Collection[int]) -> None:
    """Make those that are missing. A refusal would hold for the rest too, so it ends the work."""
    for invoice in without_pdf(Invoice.objects.filter(number__in=numbers)).prefetch_related("lines"):
        try:
            _keep_pdf(invoice)
        except Refusal:
            raise
        except Exception:
            logger.exception("Could not make the PDF of invoice %s.", invoice.number)


def _keep_pdf(invoice: Invoice) -> Document:
    return store.keep(INVOICE, invoice.number, partial(render_invoice, invoice))
