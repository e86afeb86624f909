from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.bills import budget
from connections.installations.models import Installation
from utility.web.slots import Link, Panel, actions, panel


@actions("installation", 85)
def _extra_reading(installation: Installation, today: date) -> Iterator[Link]:
    if meter := installation.meters.filter(removed_on=None).first():
        yield Link(_("Extra reading on request"), reverse("bills:extra-reading", args=[meter.pk]))


@panel("installation", 40)
def _estimate(installation: Installation, today: date) -> Panel | None:
    if not (tenancy := installation.tenancies.filter(end=None).first()) or not installation.meters.exists():
        return None
    context = {
        "tenancy": tenancy,
        "year": budget.coming_year(tenancy, today),
        "adjusted": budget.adjustment_in_force(tenancy),
    }
    change = Link(_("Change"), reverse("bills:estimate", args=[tenancy.pk]))
    return Panel(_("Estimate"), "billing/bills/estimate.html", context, side=True, links=[change])
