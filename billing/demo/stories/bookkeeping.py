"""The manager has numbered the accounts, and closed all but the last few months."""

from billing.demo.town import Story
from billing.ledger.models import Account
from billing.reports.operations import close_period, find_unbilled_use, set_account_numbers
from utility.periods import ONE_DAY, add_months

_NUMBERS: dict[str, str] = {
    Account.SALES: "1010",
    Account.RENTALS: "1020",
    Account.CONNECTIONS: "1030",
    Account.FEES: "1040",
    Account.DISCOUNTS: "1090",
    Account.WRITE_OFFS: "4810",
    Account.ROUNDING: "4890",
    Account.INTEREST: "6110",
    Account.RECEIVABLE: "7610",
    Account.SUBSIDY: "7620",
    Account.TAX_WITHHELD: "7660",
    Account.CARDS: "7680",
    Account.BANK: "7810",
    Account.CASH: "7820",
    Account.EQUALISATION: "9410",
    Account.UNMATCHED: "9420",
    Account.VAT: "9530",
}


class Bookkeeping(Story):
    # Last, because the other stories may still book into the past.
    order = 999

    def end(self) -> None:
        town, manager = self.town, self.town.users["manager"]
        set_account_numbers(_NUMBERS, by=manager)
        close_period(add_months(town.last_month, -2), by=manager, today=town.today)
        find_unbilled_use(town.today.replace(day=1) - ONE_DAY, by=town.clerk, today=town.today)
