from collections.abc import Callable

import django_filters
import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from billing.collection.models import Closing, Letter
from billing.collection.pdfs import letter_pdf, work_order_pdf
from billing.collection.queries import needless_fees, unsent_letters
from billing.collection.views.common import UnderDebts, customer_column
from utility.icelandic import fold
from utility.messages import Refusal
from utility.pdf import pdf_response
from utility.staff.access import Access, allow
from utility.web.columns import DayColumn, MoneyColumn
from utility.web.lists import DayFilter, ListPage, SearchFilter


class LetterTable(tables.Table):
    kind = tables.Column(_("Letter"), linkify=True)
    dated = DayColumn()
    customer = customer_column()
    amount = MoneyColumn()
    fee = tables.Column(_("Fee"), linkify=True)
    sent_on = DayColumn(verbose_name=_("Went out"), accessor="delivery__sent_on")
    deadline = DayColumn(verbose_name=_("Deadline"), orderable=False)

    class Meta:
        model = Letter
        fields = ["kind", "dated", "customer", "amount"]


class LetterFilter(django_filters.FilterSet):
    q = SearchFilter("customer")
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Letter.Kind.choices)
    dated = DayFilter(label=_("Date"))
    unsent = django_filters.ChoiceFilter(
        label=_("Delivery"),
        choices=[("1", _("Letter has not gone out"))],
        method=lambda rows, _name, _value: rows.filter(pk__in=unsent_letters()),
    )
    needless = django_filters.ChoiceFilter(
        label=_("Fee"),
        choices=[("1", _("Charged after payment"))],
        method=lambda rows, _name, _value: rows.filter(pk__in=needless_fees()),
    )


class LetterList(UnderDebts, ListPage):
    title = _("Letters")
    queryset = Letter.objects.select_related("customer", "delivery", "fee").defer("details", "fee__details")
    table_class = LetterTable
    filterset_class = LetterFilter
    empty_hint = _("No letter has been written. The day's steps write them.")


@allow(Access.READ)
@require_safe
def letter(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Letter, pk=pk)
    return _respond(request, found.customer, f"{found} {found.reference}", lambda: letter_pdf(found))


@allow(Access.READ)
@require_safe
def work_order(request: HttpRequest, pk: int) -> HttpResponse:
    """Not to be had once the order has been stopped, so that nobody prints it by mistake."""
    states = [Closing.State.APPROVED, Closing.State.CLOSED, Closing.State.REOPENED]
    closing = get_object_or_404(Closing, pk=pk, state__in=states)
    return _respond(request, closing, str(closing), lambda: work_order_pdf(closing))


def _respond(request: HttpRequest, record: object, name: str, make: Callable[[], bytes]) -> HttpResponse:
    try:
        return pdf_response(make(), f"{slugify(fold(name))}.pdf")
    except Refusal as refusal:
        context = {"record": record, "reason": refusal.message}
        return render(request, "billing/documents/unavailable.html", context, status=503)
