from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.delivery import queries
from billing.delivery.models import Batch, Delivery
from billing.documents.models import INVOICE
from billing.invoices.models import Invoice
from connections.customers.models import Channel, Customer
from utility import formats
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

add_to_menu(Section.BILLING, 35, _("Deliveries"), "delivery:list", "paper-plane")


@todays_work(40)
def _to_send(user: User, today: date) -> Iterator[Work]:
    overview, backlog = reverse("delivery:list"), queries.backlog()
    if count := queries.failures().count():
        url = reverse("delivery:failures")
        yield Work(_("Failed deliveries"), url, count, icon="triangle-exclamation", urgent=True)
    if (trouble := queries.mail_trouble()) and (count := backlog.waiting[Channel.EMAIL]):
        yield Work(_("Mail is held up"), overview, count, formats.say(trouble), "envelope", urgent=True)
    if count := backlog.left_for_later.total():
        yield Work(_("Invoices left for later"), overview, count, icon="clock")
    if count := backlog.waiting[Channel.PAPER]:
        yield Work(_("Documents to print"), overview, count, icon="print")
    if count := backlog.waiting[Channel.EINVOICE]:
        yield Work(_("E-invoices to hand over"), overview, count, icon="file-code")
    if count := Batch.objects.filter(sent_on=None).count():
        yield Work(
            _("Batches that have not gone out"), reverse("delivery:batches"), count, icon="layer-group"
        )


@panel("invoice", 30)
def _of_invoice(invoice: Invoice, today: date) -> Panel | None:
    if not (delivery := queries.delivery_of(INVOICE, invoice.number)):
        return None
    links = [Link(_("Details"), delivery.get_absolute_url()), *_resend(delivery)]
    return Panel(_("Sending"), "billing/delivery/standing.html", {"delivery": delivery}, True, links)


@panel("customer", 60)
def _of_customer(customer: Customer, today: date) -> Panel | None:
    if not (latest := list(customer.deliveries.all()[:5])):
        return None
    everything = Link(_("Show all"), reverse("delivery:list", query={"q": customer.kennitala}))
    return Panel(_("Documents sent"), "billing/delivery/latest.html", {"latest": latest}, links=[everything])


@actions("delivery", 10)
def _actions(delivery: Delivery, today: date) -> Iterator[Link]:
    yield Link(_("Open PDF"), reverse("delivery:pdf", args=[delivery.pk]), primary=True, icon="file-pdf")
    yield from _resend(delivery)
    if delivery.is_invoice:
        yield Link(str(delivery), reverse("invoices:detail", args=[delivery.subject]))


@panel("delivery", 10)
def _standing(delivery: Delivery, today: date) -> Panel:
    return Panel(_("Sending"), "billing/delivery/standing.html", {"delivery": delivery})


@panel("delivery", 20)
def _events(delivery: Delivery, today: date) -> Panel | None:
    events = list(delivery.events.select_related("by"))
    return Panel(_("History"), "billing/delivery/events.html", {"events": events}) if events else None


def _resend(delivery: Delivery) -> Iterator[Link]:
    if delivery.state in (Delivery.State.WAITING, Delivery.State.SENT):
        label = _("Send again") if delivery.sent_on else _("Send another way")
        yield Link(label, reverse("delivery:resend", args=[delivery.pk]))
