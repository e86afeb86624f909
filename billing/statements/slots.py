from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.customers.models import Customer
from utility.web.slots import Link, actions


@actions("customer", 7)
def _statement(customer: Customer, today: date) -> Iterator[Link]:
    yield Link(_("Statement of account"), reverse("statements:statement", args=[customer.pk]), icon="list")
