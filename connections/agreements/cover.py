"""Which days a tariff needs an agreement or a contract for, and whether it has one."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from functools import cached_property, lru_cache

from connections.agreements.models import Agreement, Undertaking
from tariffs.price_lists.naming import code_for_message
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Terms
from utility.messages import Message
from utility.periods import ONE_DAY, Period


@lru_cache(maxsize=1024)
def needed_by(book: PriceBook, schedule: str, code: str) -> frozenset[str]:
    """What the tariff needs in any of its versions."""
    versions = book.versions(schedule) if schedule in book.schedules else []
    found = (version.tariffs[code].eligibility.needs for version in versions if code in version.tariffs)
    return frozenset(filter(None, found))


def need_on(book: PriceBook, schedule: str, code: str, day: date) -> str | None:
    return book.tariff_on(schedule, code, day).eligibility.needs


def covers(one: Undertaking, book: PriceBook, schedule: str, code: str, day: date) -> bool:
    return one.start <= day < one.stops and one.allows(book, schedule, code)


class Agreements:
    """Fetched for all these installations at once, and only if some tariff needs one."""

    def __init__(self, installation_ids: Collection[int]) -> None:
        self._installation_ids = installation_ids

    def of(self, installation_id: int) -> list[Agreement]:
        return self._approved[installation_id]

    @cached_property
    def _approved(self) -> dict[int, list[Agreement]]:
        found = defaultdict(list)
        rows = Agreement.objects.filter(
            installation__in=self._installation_ids, state=Agreement.State.APPROVED
        )
        for agreement in rows.only("installation", "schedule", "tariff", "start", "end"):
            found[agreement.installation_id].append(agreement)
        return found


def lack_of_cover(
    book: PriceBook, terms: Terms, days: Period, undertakings: Sequence[Undertaking]
) -> Message | None:
    """Why these days cannot be billed on these terms. Days out of the tariff's season need nothing."""
    own = [one for one in undertakings if one.allows(book, terms.schedule, terms.tariff)]
    for part in days.split_at(day for one in own for day in (one.start, one.stops)):
        held = {one.NEED for one in own if one.start <= part.start < one.stops}
        if held >= needed_by(book, terms.schedule, terms.tariff):
            continue
        for day in _each_day(part):
            plan = book.plan_on(terms.schedule, terms.tariff, day)
            if (need := plan.tariff.eligibility.needs) and need not in held and plan.supplies_on(day):
                return lacking(need, terms.tariff, day)
    return None


def lacking(need: str, tariff: str, day: date) -> Message:
    if need == Agreement.NEED:
        return Message(
            "Tariff %(tariff)s needs an agreement on interruptible supply, and none is in force on %(day)s.",
            tariff=tariff,
            day=day,
        )
    return Message(
        "Tariff %(tariff)s needs a special contract, and none is in force on %(day)s.",
        tariff=code_for_message(tariff),
        day=day,
    )


def _each_day(period: Period) -> Iterable[date]:
    return (period.start + count * ONE_DAY for count in range(period.days))
