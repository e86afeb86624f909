from datetime import date

from django.db.models import Sum
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.payments.models import OpenItem
from connections.customers.models import Customer
from connections.installations.models import Tenancy
from utility import formats
from utility.web.slots import Panel, Section, add_to_menu, panel

add_to_menu(Section.TODAY, 10, _("Today's work"), "desk:home", "sun")


@panel("home", 10)
def _figures(record: None, today: date) -> Panel:
    rows = [
        (_("Customers"), formats.number(Customer.objects.count()), reverse("customers:list")),
        (
            _("Installations in use"),
            formats.number(Tenancy.objects.filter(end=None).count()),
            reverse("installations:list"),
        ),
        (
            _("Owed by customers"),
            formats.kronur(OpenItem.objects.aggregate(owed=Sum("amount"))["owed"] or 0),
            reverse("ledger:balances"),
        ),
    ]
    return Panel(_("At a glance"), "billing/desk/figures.html", {"rows": rows}, side=True)
