"""Cut-off times, in words."""

from collections.abc import Iterator

from tariffs.price_lists.conditions import day_of_year
from tariffs.rating.schema import Tariff
from tariffs.rating.undertakings import Cutoffs
from tariffs.rating.values import Season
from utility.messages import Message


def cutoff_times(tariff: Tariff | None, chosen_season: str | None = None) -> list[Message]:
    return list(_limits(tariff.cutoffs, chosen_season)) if tariff and tariff.cutoffs else []


def days_of(season: Season) -> str:
    return f"{day_of_year(season.first)} – {day_of_year(season.last)}"


def windows_of(rules: Cutoffs) -> str:
    return ", ".join(rules.within).replace("-", "–")


def _limits(rules: Cutoffs, chosen_season: str | None) -> Iterator[Message]:
    if rules.times_a_day:
        yield Message("Cut-offs a day: at most %(count)s.", count=rules.times_a_day)
    if rules.hours_each:
        yield Message("Each cut-off lasts at most %(hours)s hours.", hours=rules.hours_each)
    if rules.hours_a_day:
        yield Message("Supply is off for at most %(hours)s hours a day.", hours=rules.hours_a_day)
    if rules.within:
        yield Message("Cut-offs fall within %(hours)s.", hours=windows_of(rules))
    if seasons := rules.seasons_for(chosen_season):
        yield Message("There are cut-offs only %(season)s.", season=", ".join(map(days_of, seasons)))
    if rules.notice_minutes:
        yield Message("A cut-off takes %(minutes)s minutes' notice.", minutes=rules.notice_minutes)
    if "load-control" in rules.no_notice_for:
        yield Message("A cut-off for load control takes no notice.")
