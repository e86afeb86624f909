import django_tables2 as tables
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from utility.web.pages import Page
from utility.web.slots import Link


class UnderDebts(Page):
    def get_parent(self) -> Link:
        return Link(_("Debts"), reverse("collection:debts"))


def customer_column() -> tables.Column:
    return tables.Column(_("Customer"), order_by="customer__sort_key", linkify=True)
