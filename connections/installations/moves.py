"""Moving out and in. Billing's `Move` calls this, and then issues the final bill."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Q

from connections.changeovers.models import Changeover
from connections.changeovers.recording import note_subsidy, read_meter
from connections.customers.models import Customer
from connections.installations.billed import refuse_if_billed
from connections.installations.models import Installation
from connections.installations.operations import set_terms, start_tenancy
from connections.installations.queries import lock, terms_on
from connections.metering.spans import Figures
from tariffs.rating.inputs import Facts, Terms
from utility.messages import Message, Refusal
from utility.profile.queries import current_profile
from utility.staff.models import User


@dataclass(frozen=True)
class Address:
    address: str
    postcode: str
    town: str = ""


@dataclass(frozen=True)
class Newcomer:
    """A customer by kennitala. The rest is used only if that kennitala is new to us."""

    kennitala: str
    name: str
    email: str = ""


@dataclass(frozen=True)
class Move:
    """`day` is the first that the leaving customer does not pay for. No `newcomer` leaves a vacancy."""

    day: date
    figures: Figures | None = None
    forward_to: Address | None = None
    newcomer: Newcomer | None = None
    keeps_subsidy: bool = False


@transaction.atomic
def record_move(
    installation: Installation, move: Move, *, by: User | None, today: date, correcting: bool = False
) -> None:
    lock([installation.pk])
    last = installation.tenancies.select_related("customer").latest("start")
    if move.day > today:
        raise Refusal(Message("Enter the move once it has happened, with that day's reading."), "date")
    if move.day <= last.start or (last.end and move.day < last.end):
        raise Refusal(
            Message("The last move was on %(day)s. This one must be later.", day=last.end or last.start),
            "date",
        )
    if last.end and not move.newcomer:
        raise Refusal(Message("The installation is vacant. Say who moves in."), "customer")
    if move.newcomer and not last.end and move.newcomer.kennitala == last.customer.kennitala:
        raise Refusal(Message("That is the customer who is moving out."), "customer")
    refuse_if_billed(installation.pk, move.day, correcting=correcting)
    changeover = Changeover(installation=installation, kind=Changeover.Kind.MOVE, day=move.day)
    note_subsidy(changeover)
    _read_meter(changeover, move, by, today, correcting)
    place = _postal_address(installation)
    if not last.end:
        last.end = move.day
        last.save()
        changeover.left = last
        if move.forward_to:
            forwarded = vars(move.forward_to)
            before = {name: getattr(last.customer, name) for name in forwarded}
            changeover.overwritten["address"] = [before, forwarded]
            vars(last.customer).update(forwarded)
            last.customer.save()
    if move.newcomer:
        details = {"name": move.newcomer.name, "email": move.newcomer.email, **vars(place)}
        customer, _is_new = Customer.objects.get_or_create(
            kennitala=move.newcomer.kennitala, defaults=details
        )
        changeover.came = start_tenancy(installation, customer, move.day)
        if not move.keeps_subsidy:
            _end_subsidy(installation, move.day)
    changeover.save()


def _postal_address(installation: Installation) -> Address:
    """An installation has no town, and its last customer may have left or have lived elsewhere."""
    profile, postcode = current_profile(), installation.connection.postcode
    known = Customer.history.filter(id__in=installation.tenancies.values("customer"))
    known = known.filter(postcode=postcode) if postcode else known.filter(address=installation.address)
    if resident := known.order_by("history_id").last():
        return Address(installation.address, resident.postcode, resident.town)
    if postcode in ("", profile.postcode):
        return Address(installation.address, profile.postcode, profile.town)
    return Address(installation.address, postcode)


def _read_meter(changeover: Changeover, move: Move, by: User | None, today: date, correcting: bool) -> None:
    in_place = Q(removed_on=None) | Q(removed_on__gte=move.day)
    if not (meter := changeover.installation.meters.filter(in_place, installed_on__lte=move.day).last()):
        return
    if move.figures is None or move.figures.date != move.day:
        raise Refusal(Message("A move needs that day's reading."), "value")
    read_meter(changeover, meter, move.figures, by=by, today=today, correcting=correcting)


def _end_subsidy(installation: Installation, day: date) -> None:
    """The subsidy is granted to a household, so it does not pass to the next one unasked."""
    for terms in filter(None, [terms_on(installation, day), *installation.terms.filter(start__gt=day)]):
        if terms.facts.get("subsidised"):
            facts = Facts(**{**terms.facts, "subsidised": False})
            set_terms(
                installation,
                Terms(max(day, terms.start), terms.schedule, terms.tariff, facts),
                correcting=True,
            )
