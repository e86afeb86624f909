from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import OuterRef, Q, QuerySet, Subquery, Sum
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from billing.invoices.queries import for_lists, with_subject
from billing.payments.models import OpenItem
from connections.customers.models import Customer
from connections.installations.models import Tenancy
from utility import formats
from utility.records.search import matching
from utility.web.columns import DayColumn, MoneyColumn, badge
from utility.web.lists import DayFilter, ListPage
from utility.web.pages import RecordPage, link_to
from utility.web.slots import Link


def standing_of(invoice: Invoice) -> tuple[str, str]:
    """What sort of bill it is, in a word, and that word's colour."""
    if hasattr(invoice, "credited_by"):
        return str(_("Credited")), "secondary"
    if invoice.kind == Invoice.Kind.CREDIT:
        return invoice.get_kind_display(), "warning"
    if invoice.estimated:
        return str(_("Estimated")), "info"
    return (str(_("From readings")), "success") if invoice.tenancy_id else (str(_("One-off")), "primary")


def with_left(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    """Adds `left`, what is unpaid of each with its booked interest."""
    items = OpenItem.objects.filter(invoice=OuterRef("pk")).order_by().values("invoice")
    return invoices.annotate(left=Subquery(items.annotate(sum=Sum("amount")).values("sum")))


def payment_state(invoice: Any, today: date) -> tuple[str, str]:
    """For an invoice from `with_left`. There is nothing to say of a credit note, or of what it cancels."""
    if not invoice.left:
        return (
            ("", "")
            if invoice.total <= 0 or hasattr(invoice, "credited_by")
            else (str(_("Paid up")), "success")
        )
    if invoice.final_due < today:
        return str(_("Overdue")), "danger"
    return str(_("Part paid") if invoice.left < invoice.total else _("Not paid")), "warning"


class InvoiceTable(tables.Table):
    number = tables.Column(linkify=True)
    issued = DayColumn()
    customer = tables.Column(linkify=True, order_by="customer__sort_key")
    installation = tables.Column(
        _("Installation or item"), empty_values=(), order_by="tenancy__installation__sort_key"
    )
    period = tables.Column(_("Period"), order_by="period_start", attrs={"td": {"class": "text-nowrap"}})
    kind = tables.Column()
    final_due = DayColumn(visible=False)
    net = MoneyColumn(visible=False)
    tax = MoneyColumn(visible=False)
    total = MoneyColumn()
    left = MoneyColumn(verbose_name=_("Left to pay"), visible=False)
    state = tables.Column(_("Payment"), empty_values=(), orderable=False)

    def render_installation(self, record: Any) -> str:
        return str(record.tenancy.installation if record.tenancy else record.subject)

    def render_state(self, record: Invoice) -> str:
        label, tone = payment_state(record, timezone.localdate())
        return label and badge(label, tone)

    def value_state(self, record: Invoice) -> str:
        return payment_state(record, timezone.localdate())[0]

    def render_period(self, record: Invoice) -> str:
        return formats.days(record.period.start, record.period.end) if record.period else ""

    def render_kind(self, record: Invoice) -> str:
        return badge(*standing_of(record))

    def value_kind(self, record: Invoice) -> str:
        return standing_of(record)[0]


def invoice_number_in(typed: str) -> int | None:
    digits = typed.strip()
    return int(digits) if digits.isascii() and digits.isdigit() and len(digits) < 16 else None


class InvoiceFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Search"), method="search")
    show = django_filters.ChoiceFilter(
        label=_("Show"),
        method="choose",
        choices=[
            ("unpaid", _("Not paid")),
            ("overdue", _("Overdue")),
            ("estimated", _("Estimated")),
            ("credit", _("Credit note")),
            ("one-off", _("One-off")),
        ],
    )
    first = DayFilter("issued", "gte", label=_("From"))
    last = DayFilter("issued", "lte", label=_("To"))

    def search(self, invoices: QuerySet[Invoice], name: str, typed: str) -> QuerySet[Invoice]:
        number = invoice_number_in(typed)
        if number is not None and len(typed) < 9 and Invoice.objects.filter(number=number).exists():
            return invoices.filter(number=number)
        customers, tenancies = (
            Customer.objects.filter(matching(typed)),
            Tenancy.with_undone.filter(matching(typed, "installation")),
        )
        return invoices.filter(Q(customer__in=customers) | Q(tenancy__in=tenancies))

    def choose(self, invoices: QuerySet[Invoice], name: str, choice: str) -> QuerySet[Invoice]:
        if choice in ("unpaid", "overdue"):
            before = timezone.localdate() if choice == "overdue" else date.max
            return invoices.filter(pk__in=OpenItem.objects.filter(final_due__lt=before).values("invoice"))
        return invoices.filter(
            {"estimated": Q(estimated=True), "credit": Q(kind=choice), "one-off": Q(tenancy=None)}[choice]
        )


class InvoiceList(ListPage):
    title = _("Invoices")
    table_class = InvoiceTable
    filterset_class = InvoiceFilter
    empty_hint = _("There are no invoices yet. Month end issues them.")

    def get_queryset(self) -> QuerySet[Invoice]:
        return with_subject(with_left(for_lists()))


class InvoicePage(RecordPage[Invoice]):
    model = Invoice
    slot = "invoice"
    slug_field = slug_url_kwarg = "number"

    def get_intro(self) -> str:
        return format_html("{} {}", badge(*standing_of(self.object)), self.object.details.get("note", ""))

    def get_parent(self) -> Link:
        return link_to(self.object.customer)
