"""A customer's last year of metered use, and what it would cost on any tariff at today's prices."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache

from connections.installations.models import Tenancy
from connections.metering.supply import Supply
from tariffs.rating.book import PriceBook, PriceStep
from tariffs.rating.engine import rate
from tariffs.rating.inputs import Terms, Usage
from tariffs.rating.lines import add_up
from tariffs.rating.needs import needs
from tariffs.rating.schema import Version
from utility.messages import Message, Refusal
from utility.money import round_to_kronur
from utility.periods import Period

# A yearly reading is seldom taken on the same day.
_LEAST_DAYS = 350


@dataclass(frozen=True)
class LastYear:
    # Today's prices, held on every day.
    book: PriceBook
    # The latest terms, which may not have begun yet.
    terms: Terms
    usage: list[Usage]

    @property
    def period(self) -> Period:
        return Period(self.usage[0].period.start, self.usage[-1].period.end)

    @property
    def version(self) -> Version:
        return self.book.versions(self.terms.schedule)[0]

    @property
    def kwh(self) -> Decimal:
        return self._for_a_year(sum((one.kwh or Decimal(0) for one in self.usage), Decimal(0)))

    def cost_on(self, code: str) -> Decimal:
        """With VAT. Refuses where what was metered, or what is known, is not enough for that tariff."""
        wanted = needs(self.book, self.terms.schedule, code, self.period.start)
        if "kw" in wanted.required_registers and any(
            one.kw is None and not one.intervals for one in self.usage
        ):
            raise Refusal(Message("It goes by peak demand, which has not been metered for the whole year."))
        if "excess" in wanted.required_registers and any(
            one.excess_kwh is None and not one.intervals for one in self.usage
        ):
            raise Refusal(Message("It goes by the energy above a set demand, which has not been metered."))
        if wanted.bands and any(
            not one.intervals and (one.bands or {}).keys() != wanted.bands.keys() for one in self.usage
        ):
            raise Refusal(Message("It goes by the time of use, which takes a year of interval data."))
        if "set_kw" in wanted.required_facts and not self.terms.facts.set_kw:
            raise Refusal(Message("It goes by set or installed kW, which are not recorded."))
        # A contract belongs to the tariff that it was made for.
        contract = self.terms.contract if code == self.terms.tariff else None
        terms = replace(self.terms, start=self.period.start, tariff=code, contract=contract)
        return self._for_a_year(add_up(rate(self.book, [terms], self.usage, final=True).lines).total)

    def cost_if_known(self, code: str) -> Decimal | None:
        try:
            return self.cost_on(code)
        except Refusal:
            return None

    def _for_a_year(self, amount: Decimal) -> Decimal:
        days = self.period.days
        return round_to_kronur(amount if days in (365, 366) else amount * 365 / days)


def last_year(supply: Supply, tenancy: Tenancy, today: date) -> LastYear:
    terms = supply.terms[-1]
    day = max(today, terms.start)
    if not needs(supply.book, terms.schedule, terms.tariff, day).metered:
        raise Refusal(Message("The tariff has no meter, so there is no use to go by."))
    if tenancy.billed_with_id:
        raise Refusal(Message("Its use is billed with another installation, on that one's tariff."))
    read = [*(span.period.start for span in supply.spans_of(tenancy)[:1]), *supply.reading_days(tenancy)]
    start = max((one for one in read if (read[-1] - one).days >= _LEAST_DAYS), default=None)
    usage = supply.usage(Period(start, read[-1])) if start else []
    if not usage or any(one.kwh is None for one in usage):
        raise Refusal(Message("Advice takes a year of this customer's readings, and there is less so far."))

    def as_metered(one: Usage) -> Usage:
        # Billing takes an excess register that is not there to stand at zero.
        then = supply.needs_on(one.period.last_day)
        return one if then and "excess" in then.registers else replace(one, excess_kwh=None)

    return LastYear(_prices_of(supply.book, terms.schedule, day), terms, list(map(as_metered, usage)))


@lru_cache(maxsize=16)
def _prices_of(book: PriceBook, schedule: str, day: date) -> PriceBook:
    version = book.version_on(schedule, day).model_copy(update={"valid_from": date.min, "valid_until": None})
    taxes = (
        [replace(book.tax_rates_on(day), valid_from=date.min)] if version.prices_are == "before-vat" else []
    )
    step = book.price_step_on(schedule, day)
    return PriceBook([version], taxes, [PriceStep(schedule, date.min, step)] if step else [])
