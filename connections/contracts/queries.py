from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet

from connections.contracts.models import Consent, Contract
from connections.contracts.overlay import discount_of
from tariffs.rating.charges import Charge, Relief
from tariffs.rating.prices import PriceTable
from tariffs.rating.repricing import ListedPrice, list_prices
from tariffs.rating.schema import Text, Version
from tariffs.rating.undertakings import ContractKind, kinds_for
from utility.periods import add_months

EXPIRY_WARNING = timedelta(days=90)


@dataclass(frozen=True)
class PriceRow:
    """One of the tariff's prices, as listed and under a contract."""

    name: str
    listed: ListedPrice
    charge: Charge
    floor: Decimal | None
    amount: Decimal | None
    is_changed: bool

    @property
    def is_reactive(self) -> bool:
        return self.charge.only_if == "charge_reactive"


@dataclass(frozen=True)
class ConsentRow:
    body: str
    name: Text
    is_needed: bool
    given: Consent | None


def months_after(day: date, months: int) -> date:
    """The same day of a later month, or the 1st of the next where that month is too short."""
    return min(add_months(day, months) + timedelta(day.day - 1), add_months(day, months + 1))


def rules_of(contract: Contract, version: Version | None) -> ContractKind | None:
    return kinds_for(version, contract.tariff).get(contract.kind) if version else None


def price_rows(contract: Contract, version: Version) -> list[PriceRow]:
    code, table, discount = contract.tariff, PriceTable(version), discount_of(contract)
    charges = {charge.id: charge for charge in version.tariffs[code].charges}
    agreed = {f"{code}/{name}": Decimal(price) for name, price in contract.prices.items()}
    rows = []
    for listed in list_prices(version):
        name = listed.path.removeprefix(f"{code}/")
        if listed.tariff != code or name.endswith("/floor"):
            continue
        if isinstance(charge := charges[name.partition("/")[0]], Relief):
            continue
        amount, is_changed = table.amount(listed.path, agreed), table.is_agreed(listed.path, agreed)
        if amount is not None and not is_changed and discount and discount.is_on(charge):
            amount, is_changed = amount * (100 - discount.percent) / 100, True
        floor = table.amount(f"{code}/{charge.id}/floor") if charge.floor else None
        rows.append(PriceRow(name, listed, charge, floor, amount, is_changed))
    return rows


def consent_rows(contract: Contract, rules: ContractKind) -> list[ConsentRow]:
    given, end = {one.body: one for one in contract.consents.all()}, contract.agreed_end or date.max
    return [
        ConsentRow(
            body,
            rule.name,
            not rule.beyond_months or end > months_after(contract.start, rule.beyond_months),
            given.get(body),
        )
        for body, rule in sorted(rules.consents.items())
    ]


def expiring(contracts: QuerySet[Contract], today: date) -> QuerySet[Contract]:
    """Those that run out soon, or have just done so, and that nobody has renewed or ended."""
    approved = Contract.State.APPROVED
    following = Contract.objects.filter(
        tenancy=OuterRef("tenancy"), state=approved, start__gte=OuterRef("end")
    )
    near = (today - EXPIRY_WARNING, today + EXPIRY_WARNING)
    return contracts.filter(
        ~Exists(following),
        state=approved,
        taken_over=False,
        end_reason="",
        tenancy__end=None,
        end__range=near,
    )
