"""Bringing issued bills into line with readings, terms and tenancies that have changed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import count

from django.db import transaction
from django.db.models import Max

from billing.bills import planning
from billing.bills.standing import load_standings
from billing.invoices import queries
from billing.invoices.drafts import Draft, negated
from billing.invoices.models import Invoice, Part
from billing.invoices.operations import credit_note_for, due_dates, issue
from connections.installations.models import Tenancy
from connections.installations.operations import record_billing
from tariffs.rating.lines import Line
from utility.periods import ONE_DAY, Period
from utility.profile.queries import current_profile
from utility.staff.models import User


@transaction.atomic
def rework_bills(
    installation_id: int, since: date, issued: date, *, by: User | None, note: str = ""
) -> list[Invoice]:
    """Credit and replace each bill that now comes out differently, among those that reach past `since`.

    A tenancy that has ended also gets its final bill. Returns what was issued, in order.
    """
    invoices = []
    tenancies = Tenancy.objects.filter(installation=installation_id).values_list("pk", "billed_with")
    # A further delivery point is billed on its main installation's bills.
    for tenancy_id in [main or own for own, main in tenancies]:
        # Each step reads what the one before it issued.
        for step in (_Rework.replace_settlements, _Rework.close_or_catch_up, _Rework.replace_estimates):
            rework = _Rework(tenancy_id, since, note)
            step(rework)
            record_billing([rework.tenancy])
            invoices += issue([_with_time_to_pay(draft, issued) for draft in rework.drafts], issued, by=by)
    return invoices


@transaction.atomic
def credit_all_bills(undone: Tenancy, issued: date, *, by: User | None, note: str = "") -> list[Invoice]:
    """Cancel every bill of a tenancy whose move was undone. Its installation is locked."""
    last = undone.invoices.aggregate(last=Max("sequence"))["last"] or 0
    bills = queries.standing().filter(tenancy=undone).order_by("sequence").prefetch_related("lines")
    drafts = [
        credit_note_for(bill, sequence=sequence, note=note) for sequence, bill in enumerate(bills, last + 1)
    ]
    return issue(drafts, issued, by=by)


def _with_time_to_pay(draft: Draft, issued: date) -> Draft:
    """A tariff's own payment dates count from the month of use, so they may have passed long ago."""
    if not draft.dues:
        return draft
    due, final_due = due_dates(issued, current_profile())
    return replace(draft, dues=(max(draft.dues[0], due), max(draft.dues[1], final_due)))


@dataclass
class _Rework:
    tenancy_id: int
    since: date
    note: str
    drafts: list[Draft] = field(default_factory=list)

    def __post_init__(self) -> None:
        bills = queries.standing().filter(tenancy=self.tenancy_id, period_end__gt=self.since)
        self.bills = list(bills.order_by("period_start", "number").prefetch_related("lines"))
        earliest = min([self.since, *(_period(bill).start for bill in self.bills)])
        self.standing = load_standings([self.tenancy_id], locking=True, since=earliest)[self.tenancy_id]
        self.tenancy = self.standing.tenancy
        self._sequence = count(self.standing.last_sequence + 1)

    def replace_settlements(self) -> None:
        for bill in self.bills:
            if bill.estimated:
                continue
            is_no_longer_final = bill.details.get("final") and bill.period_end != self.tenancy.end
            if is_no_longer_final or not self._still_ends_there(_period(bill).end):
                self._withdraw_from(bill)
                return
            # The new bill takes back the same estimates as the old one did.
            as_it_stood = replace(
                self.standing,
                estimate_lines=[negated(line) for line in _lines(bill, Part.TAKEN_BACK)],
                estimate_totals={
                    number: Decimal(total) for number, total in bill.details.get("taken_back", [])
                },
            )
            draft = planning.settlement(as_it_stood, _period(bill), bill.month).draft
            if _amounts(line for part, line in draft.lines if part == Part.CHARGE) != _amounts(
                _lines(bill, Part.CHARGE)
            ):
                self._credit(bill)
                self._add(draft, replaces=bill)

    def close_or_catch_up(self) -> None:
        """Settle what is left of an ended tenancy, or of days whose bills were just withdrawn."""
        tenancy = self.tenancy
        withdrawn = Invoice.objects.filter(
            tenancy=tenancy, estimated=False, period_end__gt=tenancy.settled_until, credited_by__isnull=False
        ).order_by("period_end", "number")
        reach = max(
            filter(None, withdrawn.values_list("period_end", flat=True)), default=tenancy.settled_until
        )
        ends = [day for day in self.standing.supply.reading_days(tenancy) if day <= reach]
        until = tenancy.end or max(ends, default=tenancy.settled_until)
        if until > tenancy.settled_until:
            draft = planning.settlement(self.standing, Period(tenancy.settled_until, until), None).draft
            self._add(draft, replaces=withdrawn.filter(replaced_by=None).last())
            tenancy.settled_until = tenancy.billed_until = until
        elif tenancy.end:
            for estimate in queries.open_estimates().filter(tenancy=tenancy):
                self._credit(estimate)
            tenancy.billed_until = tenancy.settled_until

    def replace_estimates(self) -> None:
        """Only open ones matter: a settlement has taken the others back, whatever they were."""
        before: list[Line] = []
        estimates = queries.open_estimates().filter(tenancy=self.tenancy).order_by("period_start")
        for bill in estimates.prefetch_related("lines"):
            lines = _lines(bill, Part.ESTIMATE)
            if _period(bill).end > self.since:
                standing = replace(self.standing, estimate_lines=before)
                draft = planning.estimate(standing, _period(bill), bill.month).draft
                if draft.totals.total != bill.total:
                    self._credit(bill)
                    self._add(draft, replaces=bill)
                    lines = [line for _part, line in draft.lines]
            before = [*before, *lines]

    def _still_ends_there(self, day: date) -> bool:
        supply = self.standing.supply
        if day > (self.tenancy.end or date.max):
            return False
        needs = supply.needs_on(day - ONE_DAY)
        return day in supply.reading_days(self.tenancy) or bool(needs and not needs.metered)

    def _withdraw_from(self, first: Invoice) -> None:
        """Credit a settlement and all that was built on it. The estimates that it took back reopen."""
        start = _period(first).start
        standing = queries.standing().filter(tenancy=self.tenancy)
        for bill in standing.filter(settled_until__gt=start).order_by("period_start", "number"):
            self._credit(bill)
        reopened = standing.filter(estimated=True, settled_until=start).values_list("period_end", flat=True)
        self.tenancy.settled_until, self.tenancy.billed_until = (
            start,
            max(filter(None, reopened), default=start),
        )

    def _credit(self, bill: Invoice) -> None:
        self.drafts.append(credit_note_for(bill, sequence=next(self._sequence), note=self.note))

    def _add(self, draft: Draft, replaces: Invoice | None) -> None:
        assert draft.coverage
        draft.coverage = replace(draft.coverage, sequence=next(self._sequence))
        draft.replaces = replaces
        if self.note:
            draft.details["note"] = self.note
        self.drafts.append(draft)


def _period(bill: Invoice) -> Period:
    assert bill.period
    return bill.period


def _lines(bill: Invoice, part: str) -> list[Line]:
    return [line.as_rated() for line in bill.lines.all() if line.part == part]


def _amounts(lines: Iterable[Line]) -> Sequence[tuple[object, ...]]:
    return sorted(
        (line.kind, line.tariff, line.tax, line.tax_rate, line.quantity, line.amount) for line in lines
    )
