from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.bank.queries import unmatched
from billing.payments.models import Payment
from utility.staff.models import User
from utility.web.slots import Link, Panel, Work, actions, panel, todays_work


@todays_work(50)
def _unmatched(user: User, today: date) -> Iterator[Work]:
    if count := unmatched().count():
        yield Work(_("Unmatched payments"), reverse("bank:unmatched"), count, icon="coins")


@actions("payments", 10)
def _from_the_bank(nothing: None, today: date) -> Iterator[Link]:
    yield Link(_("Import a file"), reverse("imports:create", query={"kind": "payments"}), icon="file-import")
    yield Link(_("Unmatched payments"), reverse("bank:unmatched"))
    yield Link(_("All bank rows"), reverse("bank:rows"))


@actions("payment", 20)
def _wrong_customer(payment: Payment, today: date) -> Iterator[Link]:
    if hasattr(payment, "bank_row") and not hasattr(payment, "reversal"):
        yield Link(_("Wrong customer"), reverse("bank:requeue", args=[payment.bank_row.pk]))


@panel("payment", 20)
def _row(payment: Payment, today: date) -> Panel | None:
    if not (row := getattr(payment, "bank_row", None)):
        return None
    links = [Link(_("Open"), row.get_absolute_url())]
    return Panel(_("From the bank"), "billing/bank/facts.html", {"row": row}, side=True, links=links)
