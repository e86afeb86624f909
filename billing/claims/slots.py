from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.claims.numbers import printed_claim
from billing.claims.queries import agreement, count_waiting, instructions_on
from billing.invoices.models import Invoice
from utility.staff.models import User
from utility.web.slots import Panel, Section, Work, add_to_menu, panel, todays_work

add_to_menu(Section.BILLING, 55, _("Bank claims"), "claims:list", "building-columns")


@todays_work(60)
def _claims_to_export(user: User, today: date) -> Iterator[Work]:
    if user.can_edit and agreement() and (count := count_waiting().total()):
        yield Work(_("Claims to export to the bank"), reverse("claims:list"), count, icon="building-columns")


@panel("invoice", 60)
def _claim(invoice: Invoice, today: date) -> Panel | None:
    if invoice.total <= 0:
        return None
    context = {"number": printed_claim(invoice), "instructions": instructions_on(invoice)}
    return Panel(_("Bank claim"), "billing/claims/claim.html", context, side=True)
