"""Keeping the table of late interest rates. A change corrects the interest that rests on it."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from simple_history.utils import bulk_create_with_history

from billing.payments.models import InterestRate, OpenItem, Reckoning
from billing.payments.settling import lock_accounts, settle
from utility.staff.models import User


@transaction.atomic
def add_rates(rates: Sequence[InterestRate], *, by: User | None, today: date) -> None:
    if rates:
        bulk_create_with_history(rates, InterestRate, default_user=by)
        _rework(min(rate.valid_from for rate in rates), by, today)


@transaction.atomic
def save_rate(rate: InterestRate, *, by: User | None, today: date) -> None:
    earlier = InterestRate.objects.filter(pk=rate.pk).values_list("valid_from", flat=True)
    since = min([rate.valid_from, *earlier])
    rate.save()
    _rework(since, by, today)


@transaction.atomic
def remove_rate(rate: InterestRate, *, by: User | None, today: date) -> None:
    rate.delete()
    _rework(rate.valid_from, by, today)


def _rework(since: date, by: User | None, today: date) -> None:
    reckoned = Reckoning.objects.filter(interest_until__gt=since).values_list("customer", flat=True)
    # A payment that is being entered just now has read the old table. Wait for it, and then look.
    late = OpenItem.objects.filter(final_due__lt=today).order_by().values_list("customer", flat=True)
    lock_accounts({*late.distinct(), *reckoned.all()}, and_more=True)
    settle(dict.fromkeys(reckoned.all(), since), by=by)
