from collections.abc import Iterator
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.corrections.changes import CHANGES
from billing.corrections.models import Correction
from billing.corrections.operations import propose
from billing.corrections.queries import changeover_to_show
from billing.corrections.views import undo_link
from billing.invoices.models import Invoice
from connections.changeovers.models import Changeover
from connections.changeovers.queries import latest, new_meter
from connections.customers.models import Customer
from connections.installations.billed import corrects_billed_time
from connections.installations.models import Installation
from connections.metering.models import Meter, Reading
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

add_to_menu(Section.BILLING, 40, _("Corrections"), "corrections:list", "rotate-left")


@corrects_billed_time
def _propose(change: dict[str, Any], by: User, today: date) -> str:
    return propose(CHANGES.validate_python(change), by=by, today=today).get_absolute_url()


@todays_work(40)
def _unconfirmed(user: User, today: date) -> Iterator[Work]:
    if count := Correction.objects.filter(state=Correction.State.DRAFT, made_by=user).count():
        url = reverse("corrections:list", query={"state": Correction.State.DRAFT})
        yield Work(_("Your corrections that are not confirmed"), url, count, icon="rotate-left")


@actions("installation", 20)
def _move(installation: Installation, today: date) -> Iterator[Link]:
    yield Link(_("Move out and in"), reverse("corrections:move", args=[installation.pk]), icon="truck")


@panel("installation", 11)
def _latest_move(installation: Installation, today: date) -> Panel | None:
    return _undo_panel(_("Latest move"), latest(installation.pk, Changeover.Kind.MOVE))


@panel("installation", 31)
def _latest_exchange(installation: Installation, today: date) -> Panel | None:
    return _undo_panel(_("Latest exchange"), latest(installation.pk, Changeover.Kind.EXCHANGE))


@panel("meter", 11)
def _exchange_of_meter(meter: Meter, today: date) -> Panel | None:
    exchange = latest(meter.installation_id, Changeover.Kind.EXCHANGE)
    is_its_own = exchange and meter in (exchange.meter, new_meter(exchange))
    return _undo_panel(_("Latest exchange"), exchange) if is_its_own else None


def _undo_panel(title: StrOrPromise, changeover: Changeover | None) -> Panel | None:
    if not changeover:
        return None
    context, links = changeover_to_show(changeover), [undo_link(changeover)]
    return Panel(title, "billing/corrections/changeover.html", context, side=True, links=links)


@actions("installation", 90)
def _reprice(installation: Installation, today: date) -> Iterator[Link]:
    yield Link(_("Work the bills out again"), reverse("corrections:reprice", args=[installation.pk]))


@actions("customer", 50)
def _one_off(customer: Customer, today: date) -> Iterator[Link]:
    yield Link(_("One-off invoice or credit"), reverse("corrections:one-off", args=[customer.pk]))


@actions("invoice", 50)
def _correct(invoice: Invoice, today: date) -> Iterator[Link]:
    if correction := invoice.corrections.first():
        yield Link(_("Why it was issued"), correction.get_absolute_url())
    if invoice.credits_id or hasattr(invoice, "credited_by"):
        return
    if not (invoice.tenancy and invoice.period_end):
        yield Link(_("Credit in full"), reverse("corrections:cancel", args=[invoice.number]))
    elif closing := Reading.objects.filter(
        meter__installation=invoice.tenancy.installation_id,
        date=invoice.period_end,
        status=Reading.Status.ACCEPTED,
    ).first():
        yield Link(_("Correct the reading"), closing.get_absolute_url())
    if invoice.kind == Invoice.Kind.INVOICE:
        url = reverse("corrections:one-off", args=[invoice.customer_id], query={"against": invoice.number})
        yield Link(_("Credit in part"), url)
