from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.agreements.kinds import kind_of
from connections.agreements.queries import version_of
from connections.contracts.models import Contract
from connections.contracts.queries import expiring
from connections.contracts.worth import worth_of
from connections.customers.models import Customer
from tariffs.price_lists.queries import price_book
from utility import formats
from utility.periods import ONE_DAY
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

add_to_menu(Section.REGISTER, 60, _("Special contracts"), "contracts:list", "file-signature")


@todays_work(46)
def _running_out(user: User, today: date) -> Iterator[Work]:
    if ends := sorted(filter(None, expiring(Contract.objects.all(), today).values_list("end", flat=True))):
        yield Work(
            _("Contracts that are running out"),
            reverse("contracts:list", query={"only": "expiring"}),
            len(ends),
            _("The earliest last day is %(day)s.") % {"day": formats.day(ends[0] - ONE_DAY)},
            "hourglass-end",
            urgent=(ends[0] - today).days <= 30,
        )


@actions("contract", 5)
def _renew(contract: Contract, today: date) -> Iterator[Link]:
    if contract.state == Contract.State.APPROVED and not contract.tenancy.end:
        is_renewed = contract.renewals.exclude(state=Contract.State.REJECTED).exists()
        if not is_renewed:
            yield Link(_("Renew"), contract.url("renew"), icon="arrows-rotate")


@panel("contract", 20)
def _prices(contract: Contract, today: date) -> Panel:
    context = kind_of(contract).particulars(contract)
    return Panel(_("Beside the list price"), "connections/contracts/prices.html", context)


@panel("contract", 30)
def _worth(contract: Contract, today: date) -> Panel | None:
    if contract.taken_over or not version_of(price_book(), contract):
        return None
    return Panel(
        _("Over the past year"), "connections/contracts/worth.html", {"worth": worth_of(contract, today)}
    )


@panel("contract", 60)
def _consents(contract: Contract, today: date) -> Panel | None:
    if not (rows := kind_of(contract).particulars(contract)["consents"]):
        return None
    links = [Link(_("Record"), contract.url("consent"))] if contract.is_open else []
    return Panel(_("Outside consent"), "connections/contracts/consents.html", {"rows": rows}, True, links)


@panel("customer", 25)
def _of_customer(customer: Customer, today: date) -> Panel | None:
    found = Contract.objects.filter(tenancy__customer=customer).select_related("tenancy")
    if not (rows := [(one, *one.standing_on(today)) for one in found]):
        return None
    return Panel(_("Special contracts"), "connections/agreements/of_installation.html", {"rows": rows}, True)
