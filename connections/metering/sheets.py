"""Reading sheets: the meters of one route or street, in the order that they are walked."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet

from connections.installations.queries import lock
from connections.metering import checks
from connections.metering.forms import ReadingForm
from connections.metering.loading import load_supplies
from connections.metering.models import Meter, Reading
from connections.metering.operations import correct_reading, record_reading, says_the_same
from connections.metering.spans import Figures
from connections.metering.supply import Supply
from utility.icelandic import sort_key
from utility.periods import ONE_DAY
from utility.profile.queries import current_profile
from utility.staff.models import User

_LIVE = (Reading.Status.ACCEPTED, Reading.Status.DOUBTFUL)


@dataclass(frozen=True)
class Sheet:
    name: str
    meters: int
    read: int


@dataclass(frozen=True)
class Row:
    meter: Meter
    supply: Supply
    customer: str
    previous: Figures | None
    # What has been entered for the sheet's day, and what the check makes of it.
    reading: Reading | None
    verdict: checks.Verdict | None

    def form(self, day: date, data: object = None) -> ReadingForm:
        needs = self.supply.needs_of_reading(day)
        return ReadingForm(
            data, needs=needs, reading=self.reading, initial={"date": day}, auto_id=f"m{self.meter.pk}-%s"
        )


def sheets(read_since: date) -> dict[str, list[Sheet]]:
    """Those by "route" and by "street", with how many of their meters have been read since a day."""
    is_read = Exists(Reading.objects.filter(meter=OuterRef("pk"), date__gte=read_since, status__in=_LIVE))
    in_place = Meter.objects.filter(removed_on=None).order_by()
    places = in_place.values(route=F("installation__route"), street=F("installation__street"))
    counted = list(places.annotate(meters=Count("pk"), read=Count("pk", filter=Q(is_read))))
    found = {}
    for grouping in ("route", "street"):
        meters, read = Counter[str](), Counter[str]()
        for place in counted:
            meters[place[grouping]] += place["meters"]
            read[place[grouping]] += place["read"]
        names = sorted(meters.keys() - {""}, key=lambda name: (sort_key(name), name))
        found[grouping] = [Sheet(name, meters[name], read[name]) for name in names]
    return found


def meters_on_sheet(grouping: str, name: str, day: date) -> QuerySet[Meter]:
    in_place = Meter.objects.filter(Q(removed_on=None) | Q(removed_on__gt=day), installed_on__lte=day)
    return in_place.filter(**{f"installation__{grouping}": name}).order_by("installation__sort_key", "id")


def rows_for(meters: list[Meter], day: date) -> list[Row]:
    supplies, profile = load_supplies([meter.installation_id for meter in meters], day), current_profile()
    entered = {
        one.meter_id: one for one in Reading.objects.filter(meter__in=meters, date=day, status__in=_LIVE)
    }
    rows = []
    for meter in meters:
        supply, reading = supplies[meter.installation_id], entered.get(meter.pk)
        tenancy = supply.tenancy_on(day - ONE_DAY) or supply.tenancy_on(day)
        previous = next((one for one in reversed(supply.readings[meter.pk]) if one.date < day), None)
        verdict = checks.judge(supply, meter, Figures.of(reading), profile) if reading else None
        rows.append(Row(meter, supply, tenancy.customer.name if tenancy else "", previous, reading, verdict))
    return rows


@transaction.atomic
def enter_on_sheet(meter: Meter, figures: Figures, *, seen: int | None, by: User, today: date) -> Reading:
    """Record a reading. Typing over the one that the sheet showed, `seen`, supersedes that one."""
    lock([meter.installation_id])
    shown = meter.readings.filter(pk=seen or 0, date=figures.date, status__in=_LIVE).first()
    if shown and not says_the_same(Figures.of(shown), figures):
        return correct_reading(shown, figures, by=by, today=today, vouched=False)
    return record_reading(meter, figures, by=by, today=today)
