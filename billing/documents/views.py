from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from billing.documents.operations import invoice_filename, invoice_pdf
from billing.documents.queries import numbers_without_pdf
from billing.invoices.models import Invoice
from billing.runs.models import Run
from utility.messages import Refusal
from utility.pdf import pdf_response
from utility.staff.access import Access, allow


@allow(Access.READ)
@require_safe
def invoice(request: HttpRequest, number: int) -> HttpResponse:
    found = get_object_or_404(Invoice, number=number)
    try:
        data = invoice_pdf(found)
    except Refusal as refusal:
        context = {"record": found, "reason": refusal.message}
        return render(request, "billing/documents/unavailable.html", context, status=503)
    return pdf_response(data, invoice_filename(found), download="download" in request.GET)


@allow(Access.READ)
@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    missing, issued = numbers_without_pdf(run).count(), run.items.exclude(invoice=None).count()
    context = {"run": run, "missing": missing, "issued": issued, "made": issued - missing}
    return render(request, "billing/documents/progress.html", context)
