from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from utility.web.slots import Link, actions


@actions("invoice", 10)
def _pdf(invoice: Invoice, today: date) -> Iterator[Link]:
    url = reverse("documents:invoice", args=[invoice.number])
    yield Link(_("Open PDF"), url, primary=True, icon="file-pdf")


@actions("invoice", 60)
def _download(invoice: Invoice, today: date) -> Iterator[Link]:
    url = reverse("documents:invoice", args=[invoice.number])
    yield Link(_("Download PDF"), f"{url}?download", icon="download")
