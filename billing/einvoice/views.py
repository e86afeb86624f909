from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from billing.documents.operations import invoice_filename
from billing.einvoice.ubl import ubl_of
from billing.invoices.models import Invoice
from utility import formats
from utility.messages import Refusal
from utility.staff.access import Access, allow


@allow(Access.READ)
@require_safe
def download(request: HttpRequest, number: int) -> HttpResponse:
    invoice = get_object_or_404(Invoice, number=number)
    try:
        data = ubl_of(invoice)
    except Refusal as refusal:
        messages.warning(request, formats.say(refusal.message))
        return redirect(invoice)
    saved_as = content_disposition_header(True, invoice_filename(invoice, "xml"))
    return HttpResponse(data, content_type="application/xml", headers={"Content-Disposition": saved_as})
