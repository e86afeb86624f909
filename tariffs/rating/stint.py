"""The days of one calendar year that an installation spends on one tariff, and their peaks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from tariffs.rating.charges import Demand
from tariffs.rating.figures import NOTHING, ONE, shown
from tariffs.rating.metering import Peak
from tariffs.rating.pieces import Piece
from tariffs.rating.plan import Plan
from utility.messages import Message
from utility.periods import Period


@dataclass(frozen=True, slots=True)
class Chargeable:
    kw: Decimal
    working: tuple[Message, ...]


class Stint:
    def __init__(self, pieces: Sequence[Piece], settled: bool) -> None:
        self.pieces = pieces
        # The year has ended, or supply on this tariff has.
        self.settled = settled
        self.period = Period(pieces[0].period.start, pieces[-1].period.end)
        self._chargeable: dict[tuple[object, ...], Chargeable] = {}

    @property
    def kwh(self) -> Decimal:
        return sum((piece.kwh for piece in self.pieces), NOTHING)

    @property
    def share_of_year(self) -> Decimal:
        return Decimal(self.period.days) / self.pieces[0].year_days

    def before_this_bill(self) -> "Stint | None":
        """The stint as the last bill saw it. That bill could not know that it was about to end."""
        pieces = [piece for piece in self.pieces if not piece.billed_now]
        return Stint(pieces, settled=False) if pieces else None

    def peaks(self, register: str, minutes: int, window: Period) -> list[Peak]:
        """The peaks that count for a month or a year.

        A window with none of its own borrows those of the readings that reach into it: the first days
        of January are billed on December's peak until January has been read.
        """
        readings = dict.fromkeys(piece.metered for piece in self.pieces if piece.period.overlap(window))
        found = [
            peak
            for metered in readings
            for peak in metered.peaks(register, minutes)
            if not peak.from_intervals or peak.days.start in self.period
        ]
        return [peak for peak in found if any(month in window for month in peak.months)] or found

    def chargeable(self, piece: Piece, charge: Demand) -> Chargeable:
        """The kW that this piece pays for, by its own version's rule and its own facts."""
        day = piece.period.start
        window = Period.month_of(day) if charge.window == "month" else Period.year_of(day)
        key = (piece.plan, charge.id, id(piece.facts), id(piece.terms.contract), window)
        if key not in self._chargeable:
            kw, steps = self._measured(piece, charge, window)
            kw = self.raised_to_floors(piece, charge, kw, steps)
            estimate = piece.facts.agreed_kw
            if charge.on_estimate and not self.settled and estimate and estimate > kw:
                kw = estimate
                steps.append(
                    Message("Until the year is settled, the estimate of %(kw)s kW is paid for.", kw=shown(kw))
                )
            steps.append(Message("The chargeable demand is %(kw)s kW.", kw=shown(kw)))
            self._chargeable[key] = Chargeable(kw, tuple(steps))
        return self._chargeable[key]

    @staticmethod
    def raised_to_floors(piece: Piece, charge: Demand, kw: Decimal, steps: list[Message]) -> Decimal:
        if kw < charge.at_least:
            kw = charge.at_least
            steps.append(Message("At least %(kw)s kW must be paid for.", kw=shown(kw)))
        if percent := charge.at_least_contracted_percent:
            contracted = piece.facts.contracted_kw
            if contracted is None:
                raise piece.missing_fact("contracted_kw")
            if kw < contracted * percent / 100:
                kw = contracted * percent / 100
                steps.append(
                    Message(
                        "At least %(percent)s%% of the contracted %(kw)s kW must be paid for.",
                        percent=shown(percent),
                        kw=shown(contracted),
                    )
                )
        return kw

    def _measured(self, piece: Piece, charge: Demand, window: Period) -> tuple[Decimal, list[Message]]:
        by_month: dict[date, tuple[Decimal, Peak]] = {}
        for peak in self.peaks("kw", piece.plan.tariff.peak_minutes, window):
            month = max((month for month in peak.months if month in window), default=peak.months[-1])
            divisors = possible_divisors(piece.plan, charge, peak.days.overlap(window) or peak.days)
            if counted := [peak.value / divisor for divisor in divisors if divisor]:
                own = (max(counted), peak)
                by_month[month] = max(by_month.get(month, own), own, key=lambda entry: entry[0])
        count = next(
            (count for fact, count in charge.peaks_if.items() if getattr(piece.facts, fact)), charge.peaks
        )
        if rule := piece.terms.contract.peak_rule if piece.terms.contract else None:
            count = rule.peaks
            by_month = {
                month: own for month, own in by_month.items() if month.month in (rule.months or [month.month])
            }
        highest = sorted(by_month.items(), key=lambda entry: -entry[1][0])[:count]
        if not highest:
            return NOTHING, [Message("No peak that counts has been measured yet.")]
        steps = [_peak_step(month, peak.value, kw) for month, (kw, peak) in highest]
        if rule:
            steps.insert(0, Message("The contract has its own rule for which peaks count."))
        mean = sum((kw for _, (kw, _) in highest), NOTHING) / len(highest)
        if len(highest) > 1:
            steps.append(
                Message(
                    "The mean of these %(count)s highest peaks is %(kw)s kW.",
                    count=len(highest),
                    kw=shown(mean),
                )
            )
        return mean, steps


def possible_divisors(plan: Plan, charge: Demand, days: Period) -> set[Decimal | None]:
    """What a peak on any of these days is divided by. None stands for a day on which it does not count."""
    names = [*charge.peak_divisors, *([charge.peak_season] if charge.peak_season else [])]
    years = range(days.start.year, days.end.year + 1)
    turns = [turn for name in names for year in years for turn in plan.seasons[name].turns(year)]

    def divisor(day: date) -> Decimal | None:
        if charge.peak_season and day not in plan.seasons[charge.peak_season]:
            return None
        return max(
            (by for name, by in charge.peak_divisors.items() if day in plan.seasons[name]), default=ONE
        )

    return {divisor(part.start) for part in days.split_at(turns)}


def _peak_step(month: date, measured: Decimal, counted: Decimal) -> Message:
    name = f"{month:%Y-%m}"
    if measured == counted:
        return Message("The peak of %(month)s is %(kw)s kW.", month=name, kw=shown(measured))
    return Message(
        "The peak of %(month)s is %(kw)s kW, which in that season counts as %(counted)s kW.",
        month=name,
        kw=shown(measured),
        counted=shown(counted),
    )


def stints_of(pieces: Sequence[Piece], final: bool) -> Iterator[Stint]:
    def key(piece: Piece) -> tuple[int, str, str]:
        return piece.period.start.year, piece.terms.schedule, piece.terms.tariff

    for (year, _, _), group in groupby(pieces, key):
        own = list(group)
        yield Stint(own, settled=final or own[-1] is not pieces[-1] or own[-1].period.end.year > year)
