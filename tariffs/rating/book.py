"""Everything that has a date and bears on a price: versions, VAT rates and price steps."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter

from tariffs.rating.faults import Fault, ScheduleError
from tariffs.rating.plan import Plan
from tariffs.rating.prices import PriceTable
from tariffs.rating.schema import Tariff, Version
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY

_START = attrgetter("valid_from")


@dataclass(frozen=True, slots=True)
class TaxRates:
    """VAT in per cent. `heating` is None while house heating is exempt."""

    valid_from: date
    standard: Decimal
    heating: Decimal | None


@dataclass(frozen=True, slots=True)
class PriceStep:
    schedule: str
    valid_from: date
    step: int


class PriceBook:
    """Make one and keep it: it remembers what it has worked out about each tariff."""

    def __init__(
        self,
        versions: Iterable[Version],
        tax_rates: Iterable[TaxRates],
        price_steps: Iterable[PriceStep] = (),
    ) -> None:
        self.tax_rates = tuple(sorted(tax_rates, key=_START))
        self.price_steps = tuple(sorted(price_steps, key=_START))
        self._versions: dict[str, list[Version]] = {}
        for version in sorted(versions, key=_START):
            self._versions.setdefault(version.schedule, []).append(version)
        self._refuse_overlaps()
        self.schedules = tuple(sorted(self._versions))
        self._changes = {schedule: self._days_of_change(schedule) for schedule in self.schedules}
        self._tables: dict[tuple[str, date], PriceTable] = {}
        self._plans: dict[tuple[str, date, str], Plan] = {}

    def versions(self, schedule: str) -> list[Version]:
        """Oldest first."""
        if schedule not in self._versions:
            raise Refusal(
                Message("There is no price list called %(schedule)s.", schedule=schedule), "schedule"
            )
        return list(self._versions[schedule])

    def version_on(self, schedule: str, day: date) -> Version:
        versions = self.versions(schedule)
        index = bisect_right(versions, day, key=_START)
        if not index or day > (versions[index - 1].valid_until or day):
            raise Refusal(
                Message(
                    "No version of the price list %(schedule)s covers %(day)s.", schedule=schedule, day=day
                )
            )
        return versions[index - 1]

    def tariff_on(self, schedule: str, code: str, day: date) -> Tariff:
        return self.plan_on(schedule, code, day).tariff

    def find_tariff_code(self, schedule: str, typed: str) -> str:
        """The code as the price list writes it, from any letter case and with or without its dot."""
        codes = {code for version in self.versions(schedule) for code in version.tariffs}
        if typed.strip() in codes:
            return typed.strip()
        found = sorted(code for code in codes if _bare(code) == _bare(typed))
        if len(found) == 1:
            return found[0]
        if found:
            message = Message(
                "The tariff %(typed)s could be any of %(codes)s.", typed=typed, codes=", ".join(found)
            )
        else:
            message = Message(
                "The price list %(schedule)s has no tariff %(typed)s. It has %(codes)s.",
                schedule=schedule,
                typed=typed,
                codes=", ".join(sorted(codes)),
            )
        raise Refusal(message, "tariff")

    def tax_rates_on(self, day: date) -> TaxRates:
        index = bisect_right(self.tax_rates, day, key=_START)
        if not index:
            raise Refusal(Message("No VAT rate is known for %(day)s.", day=day))
        return self.tax_rates[index - 1]

    def price_step_on(self, schedule: str, day: date) -> int | None:
        steps = (step for step in reversed(self.price_steps) if step.schedule == schedule)
        return next((step.step for step in steps if step.valid_from <= day), None)

    def next_change(self, schedule: str, day: date) -> date:
        """The first later day on which a version, a VAT rate or a price step begins or ends."""
        changes = self._changes[schedule]
        return changes[bisect_right(changes, day)]

    def prices_of(self, version: Version) -> PriceTable:
        key = (version.schedule, version.valid_from)
        if key not in self._tables:
            self._tables[key] = PriceTable(version)
        return self._tables[key]

    def plan_on(self, schedule: str, code: str, day: date) -> Plan:
        version = self.version_on(schedule, day)
        if code not in version.tariffs:
            message = Message(
                "The price list %(schedule)s has no tariff %(tariff)s on %(day)s.",
                schedule=schedule,
                tariff=code,
                day=day,
            )
            raise Refusal(message, "tariff")
        return self._plan(version, code)

    def looks_back(self, schedule: str, code: str) -> bool:
        """Whether a bill on this tariff can depend on what was used earlier in the year."""
        versions = self.versions(schedule)
        return any(self._plan(version, code).looks_back for version in versions if code in version.tariffs)

    def _plan(self, version: Version, code: str) -> Plan:
        key = (version.schedule, version.valid_from, code)
        if key not in self._plans:
            self._plans[key] = Plan(version, code, self.prices_of(version))
        return self._plans[key]

    def _days_of_change(self, schedule: str) -> list[date]:
        versions = self._versions[schedule]
        days = {date.max, *map(_START, versions), *map(_START, self.tax_rates)}
        days.update(version.valid_until + ONE_DAY for version in versions if version.valid_until)
        days.update(step.valid_from for step in self.price_steps if step.schedule == schedule)
        return sorted(days)

    def _refuse_overlaps(self) -> None:
        faults = [
            Fault(
                ("valid_from",),
                Message(
                    "The version of %(schedule)s from %(day)s overlaps the one from %(other)s.",
                    schedule=schedule,
                    day=later.valid_from,
                    other=earlier.valid_from,
                ),
            )
            for schedule, versions in self._versions.items()
            for earlier, later in pairwise(versions)
            if later.valid_from <= (earlier.valid_until or earlier.valid_from)
        ]
        if faults:
            raise ScheduleError(faults)


def _bare(code: str) -> str:
    return "".join(code.casefold().replace(".", "").split())
