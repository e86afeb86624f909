from collections.abc import Iterable
from datetime import date

from django.db.models import F, Max, OuterRef, Q, QuerySet, Subquery

from connections.installations.models import Installation, Tenancy, Terms
from utility.periods import Period


def lock(installation_ids: Iterable[int]) -> None:
    """Whatever bills an installation, or changes what it is billed from, takes this lock first."""
    ids = list(installation_ids)
    # A delivery point is billed under its main installation's lock.
    mains = Tenancy.objects.filter(installation__in=ids, billed_with__isnull=False)
    ids += mains.order_by().values_list("billed_with__installation", flat=True)
    rows = Installation.objects.filter(pk__in=ids).order_by("pk")
    list(rows.select_for_update(no_key=True).values_list("pk"))


def settled_until(installation_id: int) -> date | None:
    """The day up to which issued bills rest on this installation's readings and terms."""
    mains = Tenancy.objects.filter(installation_id=installation_id).values("billed_with")
    billed = Tenancy.objects.filter(
        Q(installation_id=installation_id) | Q(pk__in=mains), settled_until__gt=F("start")
    )
    latest: date | None = billed.aggregate(latest=Max("settled_until"))["latest"]
    return latest


def tenancies_to_bill(month: Period) -> QuerySet[Tenancy]:
    """Those that had begun by the month's end, and have not had their final bill."""
    return Tenancy.objects.filter(Q(end=None) | Q(settled_until__lt=F("end")), start__lt=month.end)


def terms_on(installation: Installation, day: date) -> Terms | None:
    """The terms in force on that day, or else the first that will be."""
    return installation.terms.filter(start__lte=day).last() or installation.terms.first()


def with_present_state(installations: QuerySet[Installation], today: date) -> QuerySet[Installation]:
    """Adds `schedule`, `tariff`, `customer_id` and `customer_name`."""
    terms = Terms.objects.filter(installation=OuterRef("pk"), start__lte=today).order_by("-start")
    tenancy = Tenancy.objects.filter(installation=OuterRef("pk"), end=None)
    return installations.annotate(
        schedule=Subquery(terms.values("schedule")[:1]),
        tariff=Subquery(terms.values("tariff")[:1]),
        customer_id=Subquery(tenancy.values("customer_id")[:1]),
        customer_name=Subquery(tenancy.values("customer__name")[:1]),
    )
