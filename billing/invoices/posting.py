"""How an invoice is booked."""

from collections import defaultdict
from decimal import Decimal

from billing.invoices.drafts import Draft
from billing.ledger.models import Account
from tariffs.rating.lines import Kind, Tax
from utility.money import round_to_aurar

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


def amounts_to_book(draft: Draft) -> dict[str, Decimal]:
    totals = draft.totals
    amounts: dict[str, Decimal] = defaultdict(Decimal, {Account.RECEIVABLE: totals.total})
    for _part, line in draft.lines:
        amounts[account_for(line.kind)] -= line.amount
    for group in totals.groups:
        if group.tax is Tax.INCLUDED:
            # The tax inside these prices is not revenue. The last line takes what rounding leaves.
            *others, last = [
                line for _part, line in draft.lines if (line.tax, line.tax_rate) == (group.tax, group.rate)
            ]
            shares = [round_to_aurar(line.amount * group.rate / (100 + group.rate)) for line in others]
            for line, share in zip([*others, last], [*shares, group.amount - sum(shares)], strict=True):
                amounts[account_for(line.kind)] += share
    return {**amounts, Account.VAT: -totals.tax, Account.ROUNDING: -totals.rounding}
