"""Use that had not been billed at the end of a day, priced as its bills would be. Nothing is booked."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _

from billing.bills import planning
from billing.bills.standing import Standing
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.posting import account_for
from billing.ledger.models import Account
from billing.ledger.queries import account_balance
from billing.reports.report import Check, Report
from connections.installations.models import Tenancy
from connections.metering.loading import load_supplies
from tariffs.rating.lines import Kind, Line, add_up
from utility.jobs.progress import Progress, no_progress
from utility.messages import Refusal
from utility.money import ZERO
from utility.periods import ONE_DAY, Period
from utility.verification import snapshot

_FIGURES = ("read_kwh", "read", "estimated_kwh", "estimated", "billed_kwh", "billed", "kwh", "net")
_AT_A_TIME = 200
_MOST_PROBLEMS_LISTED = 200


@dataclass
class _Position:
    """How far a tenancy was billed on the day. Later bills and corrections do not count."""

    installation_id: int
    settled_until: date
    until: date
    open_estimates: list[Line] = field(default_factory=list)


def work_out(day: date, progress: Progress = no_progress) -> dict[str, Any]:
    """As JSON data, which `as_report` reads."""
    sums: dict[tuple[str, str], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    problems, on_account = [], ZERO
    with snapshot():
        # A further delivery point is billed with its main installation.
        ids = list(Tenancy.with_undone.filter(billed_with=None).order_by("pk").values_list("pk", flat=True))
        for first in range(0, len(ids), _AT_A_TIME):
            progress(first, len(ids))
            for standing, position in _load(ids[first : first + _AT_A_TIME], day):
                billed = position.open_estimates
                on_account += sum(line.amount for line in billed if line.kind is Kind.EQUALISATION)
                try:
                    read, estimated = _price(standing, position)
                except Refusal as refusal:
                    installation = standing.supply.installation
                    problems.append([installation.pk, installation.number, refusal.message.to_json()])
                    continue
                for name, lines, sign in (
                    ("read", read, 1),
                    ("estimated", estimated, 1),
                    ("billed", billed, -1),
                ):
                    for key, kwh, net in _sales(lines):
                        for figure, value in ((f"{name}_kwh", kwh), ("kwh", kwh), (name, net), ("net", net)):
                            sums[key][figure] += sign * value
        booked = -account_balance(Account.EQUALISATION, day)
    return {
        "rows": [[*key, {name: str(value) for name, value in row.items()}] for key, row in sums.items()],
        "on_account": [str(on_account), str(booked)],
        "left_out": len(problems),
        "problems": problems[:_MOST_PROBLEMS_LISTED],
    }


def as_report(result: dict[str, Any]) -> Report:
    facts = [
        {"schedule": schedule, "tariff": tariff, **{name: Decimal(value) for name, value in row.items()}}
        for schedule, tariff, row in result["rows"]
    ]
    label = _("Equal payments on account, on the open estimates")
    return Report(facts, _FIGURES, [Check(label, *map(Decimal, result["on_account"]))])


def _load(tenancy_ids: Sequence[int], day: date) -> Iterator[tuple[Standing, _Position]]:
    positions = _positions(tenancy_ids, day)
    if positions:
        since = min(position.settled_until for position in positions.values())
        supplies = load_supplies({position.installation_id for position in positions.values()}, since)
        for pk, position in positions.items():
            supply = supplies[position.installation_id]
            tenancy = next((one for one in supply.tenancies if one.pk == pk), None)
            # One that has since been undone has no use, but may have had open estimates on the day.
            yield Standing(supply, tenancy or Tenancy.with_undone.get(pk=pk)), position


def _positions(tenancy_ids: Sequence[int], day: date) -> dict[int, _Position]:
    """Of the tenancies that had anything unsettled."""
    bills = _standing_on(day).filter(tenancy__in=tenancy_ids)
    settled = dict(bills.filter(estimated=False).values_list("tenancy").annotate(Max("period_end")))
    tenancies = Tenancy.with_undone.filter(pk__in=tenancy_ids).order_by("pk")
    positions = {
        pk: _Position(installation, settled.get(pk, start), min(day + ONE_DAY, end or date.max))
        for pk, installation, start, end in tenancies.values_list("pk", "installation", "start", "end")
    }
    estimates = bills.filter(estimated=True).values_list("pk", "tenancy", "settled_until")
    owners = {
        pk: positions[owner] for pk, owner, until in estimates if until == positions[owner].settled_until
    }
    for line in InvoiceLine.objects.filter(invoice__in=owners):
        owners[line.invoice_id].open_estimates.append(line.as_rated())
    return {pk: one for pk, one in positions.items() if one.settled_until < one.until or one.open_estimates}


def _standing_on(day: date) -> QuerySet[Invoice]:
    return (
        Invoice.objects.filter(issued__lte=day, credits=None).exclude(credited_by__issued__lte=day).order_by()
    )


def _price(standing: Standing, position: _Position) -> tuple[Sequence[Line], Sequence[Line]]:
    """The lines for the days that have been read, and for the days since."""
    supply, tenancy = standing.supply, standing.tenancy
    start, until = position.settled_until, position.until
    read_until = max([start, *(day for day in supply.reading_days(tenancy) if day <= until)])
    needs = supply.needs_on(until - ONE_DAY)
    if needs and not needs.metered:
        # With no meter there is nothing to estimate.
        read_until = max(start, until)
    read: Sequence[Line] = ()
    estimated: Sequence[Line] = ()
    if start < read_until:
        read = planning.price(standing, supply.usage(Period(start, read_until))).lines
    if read_until < until:
        # As if what was read had been settled. This copy of the tenancy is never saved.
        tenancy.settled_until = read_until
        estimated = [
            line for _part, line in planning.estimate(standing, Period(read_until, until), None).draft.lines
        ]
    return read, estimated


def _sales(lines: Sequence[Line]) -> Iterator[tuple[tuple[str, str], Decimal, Decimal]]:
    """Each tariff's kWh, and its electricity sales without tax."""
    by_tariff = defaultdict(list)
    for line in lines:
        if account_for(line.kind) == Account.SALES:
            by_tariff[line.schedule, line.tariff].append(line)
    for key, own in by_tariff.items():
        yield key, sum((line.kwh for line in own), Decimal(0)), add_up(own).net
