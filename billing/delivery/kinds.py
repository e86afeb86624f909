"""Where a delivery's PDF comes from.

A document that is in the store when it is queued needs nothing here. A kind that is made only when
it is first needed says how, in its app's `pdfs.py`:

    @makes_pdf("warning")
    def _warning(subject: str) -> bytes:
        return store.read(store.keep("warning", subject, lambda: render_warning(subject)))
"""

from collections.abc import Callable
from functools import cache

from django.utils.module_loading import autodiscover_modules
from django.utils.text import slugify

from billing.delivery.models import Delivery
from billing.documents import store
from billing.documents.models import INVOICE, Document
from billing.documents.operations import invoice_pdf
from billing.invoices.models import Invoice
from utility.icelandic import fold
from utility.messages import Message, Refusal

_Maker = Callable[[str], bytes]
_makers: dict[str, _Maker] = {}


def makes_pdf(kind: str) -> Callable[[_Maker], _Maker]:
    def register(maker: _Maker) -> _Maker:
        _makers[kind] = maker
        return maker

    return register


def pdf_of(delivery: Delivery) -> bytes:
    if document := Document.objects.filter(kind=delivery.kind, subject=delivery.subject).first():
        return store.read(document)
    if maker := _all_makers().get(delivery.kind):
        return maker(delivery.subject)
    raise Refusal(Message("The document has not been stored."))


def filename_of(delivery: Delivery, suffix: str = "pdf") -> str:
    return f"{slugify(fold(str(delivery)))}.{suffix}"


@cache
def _all_makers() -> dict[str, _Maker]:
    autodiscover_modules("pdfs")
    return _makers


@makes_pdf(INVOICE)
def _invoice(number: str) -> bytes:
    return invoice_pdf(Invoice.objects.get(number=number))
