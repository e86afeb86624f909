"""A customer's pages. Each looks only in what `queries` gives for that customer."""

from collections.abc import Callable
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from billing.delivery.kinds import filename_of, pdf_of
from billing.documents.operations import invoice_filename, invoice_pdf
from billing.explain.queries import explain
from billing.ledger.queries import balance
from billing.portal import queries
from billing.portal.access import LANGUAGE_COOKIE, customer_page, set_cookie
from billing.portal.forms import PreferencesForm, TodaysReadingForm
from billing.portal.operations import set_preferences, submit_reading
from connections.customers.models import Customer
from connections.installations.models import Tenancy
from connections.metering.loading import load_supply
from connections.metering.models import Reading
from utility import formats
from utility.messages import Refusal
from utility.pdf import pdf_response
from utility.web.charts import bar_chart

_BILLS_PER_PAGE = 24


@customer_page
@require_safe
def overview(request: HttpRequest, customer: Customer) -> HttpResponse:
    today, owed = timezone.localdate(), balance(customer)
    tenancies = list(queries.tenancies_of(customer, today))
    current = [tenancy for tenancy in tenancies if not tenancy.end]
    shown = current[0] if len(current) == 1 else None
    return _page(
        request,
        "overview",
        customer,
        owed=owed,
        amount=abs(owed),
        bills=queries.as_bills(list(queries.invoices_of(customer)[:3]), today),
        letters=queries.letters_of(customer),
        others=[tenancy for tenancy in tenancies if tenancy != shown],
        **(_use(shown) if shown else {}),
    )


@customer_page
@require_safe
def bills(request: HttpRequest, customer: Customer) -> HttpResponse:
    page = Paginator(queries.invoices_of(customer), _BILLS_PER_PAGE).get_page(request.GET.get("page"))
    return _page(
        request, "bills", customer, page=page, bills=queries.as_bills(list(page), timezone.localdate())
    )


@customer_page
@require_safe
def bill(request: HttpRequest, customer: Customer, number: int) -> HttpResponse:
    invoice = get_object_or_404(customer.invoices, number=number)
    (found,) = queries.as_bills([invoice], timezone.localdate())
    return _page(request, "bill", customer, bill=found, invoice=invoice, explanation=explain(invoice))


@customer_page
@require_safe
def bill_pdf(request: HttpRequest, customer: Customer, number: int) -> HttpResponse:
    invoice = get_object_or_404(customer.invoices, number=number)
    return _pdf(request, customer, lambda: invoice_pdf(invoice), invoice_filename(invoice))


@customer_page
@require_safe
def letter(request: HttpRequest, customer: Customer, letter: int) -> HttpResponse:
    delivery = get_object_or_404(queries.letters_of(customer), pk=letter)
    return _pdf(request, customer, lambda: pdf_of(delivery), filename_of(delivery))


@customer_page
@require_safe
def use(request: HttpRequest, customer: Customer, tenancy: int) -> HttpResponse:
    found = get_object_or_404(queries.tenancies_of(customer, timezone.localdate()), pk=tenancy)
    readings = queries.readings_of(found)[:24]
    return _page(request, "use", customer, readings=readings, sent=request.GET.get("sent"), **_use(found))


@customer_page
def reading(request: HttpRequest, customer: Customer, tenancy: int) -> HttpResponse:
    today = timezone.localdate()
    found = get_object_or_404(queries.tenancies_of(customer, today), pk=tenancy)
    if not (meter := queries.meter_to_read(found)):
        raise Http404
    needs = load_supply(found.installation_id, today).needs_of_reading(today)
    form = TodaysReadingForm(request.POST if request.method == "POST" else None, needs=needs)
    if form.is_valid():
        try:
            stored = submit_reading(found, form.figures(), today)
        except Refusal as refusal:
            form.add_error(
                refusal.field if refusal.field in form.fields else None, formats.say(refusal.message)
            )
        else:
            return redirect(
                reverse("portal:use", args=[customer.pk, found.pk], query={"sent": stored.status})
            )
    last = queries.readings_of(found).filter(meter=meter, status=Reading.Status.ACCEPTED).first()
    return _page(request, "reading", customer, form=form, tenancy=found, meter=meter, last=last)


@customer_page
def preferences(request: HttpRequest, customer: Customer) -> HttpResponse:
    chosen = {"delivery": customer.invoice_channel, "language": customer.language}
    form = PreferencesForm(request.POST if request.method == "POST" else None, initial=chosen)
    if not form.is_valid():
        return _page(request, "preferences", customer, form=form, is_saved="saved" in request.GET)
    set_preferences(customer, **form.cleaned_data)
    response = redirect(f"{request.path}?saved")
    if "language" in form.changed_data:
        # The pages then follow the new choice.
        set_cookie(request, response, LANGUAGE_COOKIE, "", max_age=0)
    return response


def _use(tenancy: Tenancy) -> dict[str, Any]:
    bars = queries.use_of(tenancy, timezone.localdate())
    chart = bar_chart(bars, _("Use by month"), "kWh", width=360, height=180) if bars else None
    return {"tenancy": tenancy, "chart": chart, "meter": queries.meter_to_read(tenancy)}


def _page(request: HttpRequest, name: str, customer: Customer, **context: Any) -> HttpResponse:
    return render(request, f"billing/portal/{name}.html", {"customer": customer, "name": name, **context})


def _pdf(request: HttpRequest, customer: Customer, make: Callable[[], bytes], filename: str) -> HttpResponse:
    try:
        return pdf_response(make(), filename)
    except Refusal:
        # The reason speaks of the server's files, which is for staff.
        response = _page(request, "unavailable", customer)
        response.status_code = 503
        return response
