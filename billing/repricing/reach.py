"""The issued bills that a back-dated version would change. Nothing here changes one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.bills.planning import price
from billing.bills.standing import Standing
from billing.invoices.models import Invoice, InvoiceLine, Part
from billing.invoices.queries import standing
from billing.ledger.models import Transaction
from connections.metering.loading import load_supplies
from tariffs.price_lists.comparison import compare
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.queries import next_start, price_book, published_on, replacement_of
from tariffs.price_lists.tables import counts_bills
from tariffs.rating.book import PriceBook
from tariffs.rating.lines import Line, add_up
from tariffs.rating.schema import Version
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY, Period


@dataclass(frozen=True)
class Repriced:
    """A bill's own charges, without the estimates that it takes back."""

    billed: Decimal
    total: Decimal | None = None
    reason: Message | None = None

    @property
    def difference(self) -> Decimal | None:
        return None if self.total is None else self.total - self.billed


def bills_reached(version: Version, published: PublishedVersion | None = None) -> QuerySet[Invoice]:
    """Standing bills that rest on a price or rule which the version changes.

    Give `published` once it is. Estimates are left out, because their settlement prices those days afresh.
    """
    displaced = published_on(version.schedule, version.valid_from, before=published)
    if displaced is None or (published and replacement_of(published)):
        return Invoice.objects.none()
    start, end = version.valid_from, next_start(version.schedule, version.valid_from) or date.max
    in_reach = _touching(start, end)
    changed, tariffs = _changed(displaced.version, version)
    wanted = in_reach & changed
    if end != date.max:
        # A charge that goes by the year also rests on the prices of the year's earlier days.
        book = price_book()
        by_year = [code for code in tariffs if book.looks_back(version.schedule, code)]
        wanted |= _touching(start, Period.year_of(end - ONE_DAY).end) & Q(tariff__in=by_year)
    if version.valid_until and version.valid_until + ONE_DAY < end:
        wanted |= _touching(version.valid_until + ONE_DAY, end)
    lines = InvoiceLine.objects.filter(
        wanted, invoice=OuterRef("pk"), part=Part.CHARGE, schedule=version.schedule
    )
    bills = standing().filter(Q(period_end__gt=start) | Q(period_end=None, issued__gte=start), Exists(lines))
    if not published:
        return bills
    # The id is in an index of the invoices, which spares reading those that have been issued since.
    last = _last_posting_before(published.published_at)
    return bills.filter(posting__lte=last, posting__recorded_at__lt=published.published_at)


def _last_posting_before(moment: datetime) -> int:
    postings = Transaction.objects.order_by("id")
    # The first one settles it for a price list that was loaded before any billing.
    if not (first := postings.first()) or first.recorded_at >= moment:
        return 0
    return postings.filter(recorded_at__lt=moment).values_list("id", flat=True).last() or 0


def _touching(start: date, end: date) -> Q:
    """Lines for any of these days. A fee has no period, and goes by the day of its invoice."""
    fees = Q(period_start=None, invoice__issued__gte=start, invoice__issued__lt=end)
    return fees | Q(invoice__period_start__lt=end, invoice__period_end__gt=start, period_start__lt=end)


def _changed(old: Version, new: Version) -> tuple[Q, set[str]]:
    """The lines that may differ between two versions, and the tariffs that do."""
    comparison = compare(old, new)
    prices = [change.price for change in comparison.prices if change.moves_money]
    tariffs = {price.tariff for price in prices if price.tariff}
    # An accepted quote keeps its prices, so no change reaches a connection fee.
    others = {price.path for price in prices if not price.tariff and price.type != "connections"}
    for rule in (rule for rule in comparison.rules if rule.bears_on_bills):
        match rule.keys:
            case ("tariffs", code, *_):
                tariffs.add(code)
            case ("shared" | "rentals" | "fees", *_):
                others.add("/".join(rule.keys[:2]))
            case ("rent_by_value", *_):
                others.add("rent_by_value")
            case ("valid_until",):
                pass
            case _:
                return Q(), set(old.tariffs)
    return Q(tariff__in=tariffs) | Q(charge__in=others), tariffs


def reprice(bills: Sequence[Invoice], book: PriceBook) -> dict[int, Repriced]:
    """What each bill's charges would come to with this book, in a fixed number of queries."""
    charged: dict[int, list[Line]] = defaultdict(list)
    for line in InvoiceLine.objects.filter(invoice__in=bills, part=Part.CHARGE):
        charged[line.invoice_id].append(line.as_rated())
    since = min((bill.period_start for bill in bills if bill.period_start), default=date.max)
    supplies = load_supplies({bill.tenancy.installation_id for bill in bills if bill.tenancy}, since, book)
    found = {}
    for bill in bills:
        found[bill.pk] = repriced = Repriced(add_up(charged[bill.pk]).total)
        if not (bill.tenancy and bill.period):
            found[bill.pk] = replace(repriced, reason=Message("A fee on this invoice has another price."))
            continue
        supply = supplies[bill.tenancy.installation_id]
        try:
            rating = price(Standing(supply, bill.tenancy), supply.usage(bill.period))
            found[bill.pk] = replace(repriced, total=add_up(rating.lines).total)
        except Refusal as refusal:
            found[bill.pk] = replace(repriced, reason=refusal.message)
    return found


@counts_bills
def _count_bills(period: Period, tariffs: set[tuple[str, str]]) -> int:
    codes = defaultdict(set)
    for schedule, code in tariffs:
        codes[schedule].add(code)
    on_tariffs = Q(pk=None)
    for schedule, named in codes.items():
        on_tariffs |= Q(schedule=schedule, tariff__in=named)
    lines = InvoiceLine.objects.filter(
        on_tariffs, _touching(period.start, period.end), invoice=OuterRef("pk"), part=Part.CHARGE
    )
    return standing().filter(Exists(lines)).count()
