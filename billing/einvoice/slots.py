from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from utility.web.slots import Link, actions


@actions("invoice", 70)
def _download(invoice: Invoice, today: date) -> Iterator[Link]:
    yield Link(_("E-invoice (XML)"), reverse("einvoice:download", args=[invoice.number]), icon="file-code")
