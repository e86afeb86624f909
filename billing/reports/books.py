"""The invoices and the ledger of some whole months, read at one moment."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, QuerySet, Sum

from billing.invoices.models import Invoice
from billing.ledger.models import Entry
from billing.reports.models import MonthSums
from billing.reports.sums import Rows
from utility.money import ZERO
from utility.periods import Period
from utility.verification import snapshot

ALL_TIME = Period(date(1900, 1, 1), date(3000, 1, 1))
# A month with fewer invoices is added up about as quickly as it is fetched.
WORTH_KEEPING = 1000


class Books:
    def __init__(self, period: Period) -> None:
        self.period = period
        self.fresh: list[MonthSums] = []

    def invoices(self) -> QuerySet[Invoice]:
        return Invoice.objects.filter(issued__range=(self.period.start, self.period.last_day)).order_by()

    def entries(self) -> QuerySet[Entry]:
        days = (self.period.start, self.period.last_day)
        return Entry.objects.filter(transaction__date__range=days).order_by()

    def movements(self, accounts: Collection[str]) -> dict[str, Decimal]:
        """Debits less credits. These are never kept, so they check the sums that are."""
        sums = self.entries().filter(account__in=accounts).values_list("account").annotate(Sum("amount"))
        return {**dict.fromkeys(accounts, ZERO), **dict(sums)}

    def monthly(self, add_up: Callable[[Period], Rows]) -> Iterator[tuple[Any, ...]]:
        """The rows of one of `sums`, each with its month in front."""
        counts: Counter[date] = Counter()
        for day, count in self.invoices().values_list("issued").annotate(Count("pk")):
            counts[day.replace(day=1)] += count
        kept = {one.month: one for one in MonthSums.objects.filter(name=add_up.__name__, month__in=counts)}
        for month, count in sorted(counts.items()):
            sums = kept.get(month)
            if not sums or sums.invoices != count:
                rows = add_up(Period.month_of(month))
                sums = MonthSums(name=add_up.__name__, month=month, invoices=count, rows=rows)
                if count >= WORTH_KEEPING:
                    self.fresh.append(sums)
            yield from ((month, *row) for row in sums.rows)


@contextmanager
def books_of(period: Period) -> Iterator[Books]:
    """A report and the ledger's figure beside it see the same invoices, even during month end."""
    books = Books(period)
    with snapshot():
        yield books
    MonthSums.objects.bulk_create(
        books.fresh,
        update_conflicts=True,
        unique_fields=["name", "month"],
        update_fields=["invoices", "rows"],
    )
