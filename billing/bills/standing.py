"""Where a tenancy stands with its bills."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Max

from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.queries import open_estimates
from connections.installations.models import Tenancy
from connections.installations.queries import lock
from connections.metering.loading import load_supplies
from connections.metering.supply import Supply
from tariffs.rating.lines import Line


@dataclass
class Standing:
    supply: Supply
    tenancy: Tenancy
    last_sequence: int = 0
    last_month: date | None = None
    # The open estimates: their lines, and each bill's total by its number.
    estimate_lines: list[Line] = field(default_factory=list)
    estimate_totals: dict[int, Decimal] = field(default_factory=dict)


def load_standings(
    tenancy_ids: Collection[int], *, locking: bool, since: date = date.max
) -> dict[int, Standing]:
    """Load in a fixed number of queries. Whoever will issue from the result must be `locking`.

    A tenancy whose move has been undone is left out.
    """
    chosen = list(Tenancy.objects.filter(pk__in=tenancy_ids).values_list("installation", "settled_until"))
    installation_ids = {installation for installation, _settled in chosen}
    if locking:
        lock(installation_ids)
    supplies = load_supplies(installation_ids, min([since, *(settled for _installation, settled in chosen)]))
    wanted = set(tenancy_ids)
    standings = {
        tenancy.pk: Standing(supply, tenancy)
        for supply in supplies.values()
        for tenancy in supply.tenancies
        if tenancy.pk in wanted
    }
    bills = Invoice.objects.filter(tenancy__in=list(standings)).order_by().values_list("tenancy")
    for tenancy_id, sequence, month in bills.annotate(Max("sequence"), Max("month")):
        standings[tenancy_id].last_sequence, standings[tenancy_id].last_month = sequence, month
    estimates = open_estimates().filter(tenancy__in=list(standings))
    owners = {}
    for pk, tenancy_id, number, total in estimates.values_list("pk", "tenancy", "number", "total"):
        owners[pk] = standings[tenancy_id]
        owners[pk].estimate_totals[number] = total
    for line in InvoiceLine.objects.filter(invoice__in=estimates).order_by("invoice_id", "id"):
        if line.invoice_id in owners:
            owners[line.invoice_id].estimate_lines.append(line.as_rated())
    return standings
