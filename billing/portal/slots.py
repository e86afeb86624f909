from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.customers.models import Customer
from utility.profile.queries import is_demo
from utility.web.slots import Link, actions


@actions("customer", 15)
def _try_the_portal(customer: Customer, today: date) -> Iterator[Link]:
    if customer.email and is_demo():
        url = reverse("portal:demo-link", args=[customer.pk])
        yield Link(_("Try the customer portal"), url, icon="mobile-screen")
