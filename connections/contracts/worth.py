"""What a contract would have cost or earned the utility over the past year."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Max

from connections.agreements.queries import stored_terms, terms_under
from connections.contracts.models import Contract
from connections.contracts.overlay import under
from connections.metering.loading import load_supply
from connections.metering.models import Reading
from connections.metering.supply import Supply
from tariffs.rating.book import PriceBook, PriceStep
from tariffs.rating.engine import rate
from tariffs.rating.inputs import Terms, Usage
from tariffs.rating.lines import Kind, add_up
from tariffs.rating.repricing import starting_on
from utility.messages import Message, Refusal
from utility.money import round_to_kronur
from utility.periods import ONE_DAY, Period

_ALWAYS = date(1900, 1, 1)
_YEAR = timedelta(days=365)


@dataclass(frozen=True)
class Side:
    """Before tax. The state's subsidy is left out, since it costs the utility nothing."""

    tariff: str
    amount: Decimal | None
    obstacle: Message | None = None


@dataclass(frozen=True)
class Worth:
    period: Period
    kwh: Decimal
    listed: Side
    agreed: Side

    @property
    def difference(self) -> Decimal | None:
        listed, agreed = self.listed.amount, self.agreed.amount
        return None if listed is None or agreed is None else agreed - listed

    @property
    def size(self) -> Decimal:
        return abs(self.difference or Decimal(0))


def worth_of(contract: Contract, today: date) -> Worth | None:
    """The customer's last year of readings, or as much as there is, at the prices of its first day."""
    tenancy = contract.tenancy
    # The year is counted back from the last reading, however old that is.
    readings = Reading.objects.filter(
        meter__installation=contract.installation_id, status=Reading.Status.ACCEPTED
    )
    last = readings.filter(date__lte=tenancy.end or date.max).aggregate(last=Max("date"))["last"]
    supply = load_supply(contract.installation_id, last or today)
    if not (usage := _last_year(supply, contract, today)):
        return None
    before = stored_terms(contract.installation, max(contract.start - ONE_DAY, tenancy.start))
    sides = [
        _side(supply.book, terms, usage, contract.start)
        for terms in (before, under(terms_under(supply.book, contract), contract))
    ]
    kwh = sum((one.kwh or Decimal(0) for one in usage), Decimal(0))
    return Worth(Period(usage[0].period.start, usage[-1].period.end), kwh, *sides)


def _last_year(supply: Supply, contract: Contract, today: date) -> list[Usage]:
    if (needs := supply.needs_on(contract.start)) and not needs.metered:
        return [Usage(Period(today - _YEAR, today), None)]
    spans = supply.spans_of(contract.tenancy)
    if not (read := supply.reading_days(contract.tenancy)):
        return []
    starts = [spans[0].period.start, *read[:-1]]
    start = max((day for day in starts if day <= read[-1] - _YEAR), default=starts[0])
    return supply.usage(Period(start, read[-1]))


def _side(book: PriceBook, terms: Terms, usage: list[Usage], day: date) -> Side:
    try:
        version, step = book.version_on(terms.schedule, day), book.price_step_on(terms.schedule, day)
        steady = PriceBook(
            [starting_on(version, _ALWAYS)],
            [replace(rates, valid_from=_ALWAYS) for rates in book.tax_rates if rates.valid_from <= day][-1:],
            [PriceStep(terms.schedule, _ALWAYS, step)] if step else [],
        )
        lines = rate(steady, [replace(terms, start=_ALWAYS)], usage, final=True).lines
    except Refusal as refusal:
        return Side(terms.tariff, None, refusal.message)
    return Side(
        terms.tariff, round_to_kronur(add_up(line for line in lines if line.kind != Kind.SUBSIDY).net)
    )
