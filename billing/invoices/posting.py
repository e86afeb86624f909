"""How an invoice is booked."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from billing.invoices.drafts import Draft
from billing.ledger.models import Account
from tariffs.rating.lines import Kind, Tax
from utility.money import ZERO, round_to_aurar

_ACCOUNTS = {
    Kind.RENTAL: Account.RENTALS,
    Kind.SUBSIDY: Account.SUBSIDY,
    Kind.DISCOUNT: Account.DISCOUNTS,
    Kind.CONNECTION: Account.CONNECTIONS,
    Kind.FEE: Account.FEES,
    Kind.EQUALISATION: Account.EQUALISATION,
}


def account_for(kind: Kind) -> Account:
    return _ACCOUNTS.get(kind, Account.SALES)


def tax_inside(amounts: Sequence[Decimal], rate: Decimal) -> list[Decimal]:
    """Each line's share of the tax that is inside their sum. The last takes what rounding leaves."""
    *shares, whole = (
        round_to_aurar(one * rate / (100 + rate)) for one in (*amounts[:-1], sum(amounts, ZERO))
    )
    return [*shares, whole - sum(shares)]


def amounts_to_book(draft: Draft) -> dict[str, Decimal]:
    totals = draft.totals
    amounts: dict[str, Decimal] = defaultdict(Decimal, {Account.RECEIVABLE: totals.total})
    for _part, line in draft.lines:
        amounts[account_for(line.kind)] -= line.amount
    for group in totals.groups:
        if group.tax is Tax.INCLUDED:
            # The tax inside these prices is not revenue.
            lines = [
                line for _part, line in draft.lines if (line.tax, line.tax_rate) == (group.tax, group.rate)
            ]
            for line, share in zip(
                lines, tax_inside([line.amount for line in lines], group.rate), strict=True
            ):
                amounts[account_for(line.kind)] += share
    return {**amounts, Account.VAT: -totals.tax, Account.ROUNDING: -totals.rounding}
