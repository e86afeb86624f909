from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.ledger.queries import balance
from connections.customers.models import Customer
from utility.web.slots import Link, Panel, Section, add_to_menu, panel

add_to_menu(Section.BILLING, 80, _("Ledger"), "ledger:entries", "book")


@panel("customer", 10)
def _balance(customer: Customer, today: date) -> Panel:
    owed = balance(customer)
    entries = Link(_("Entries"), reverse("ledger:entries", query={"q": customer.kennitala}))
    return Panel(
        _("Balance"),
        "billing/ledger/balance.html",
        {"owed": owed, "size": abs(owed)},
        side=True,
        links=[entries],
    )
