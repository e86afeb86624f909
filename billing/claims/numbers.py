from billing.bank.claims import claim_account
from billing.invoices.models import Invoice


def claim_of(invoice: Invoice) -> str:
    """The claim's twelve digits, from what the invoice stored."""
    return claim_account(invoice.number, invoice.details["seller"]["bank_account"])


def printed_claim(invoice: Invoice) -> str:
    """Branch, ledger and number, written like a bank account."""
    digits = claim_of(invoice)
    return f"{digits[:4]}-{digits[4:6]}-{digits[6:]}"
