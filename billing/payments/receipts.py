from django.utils.translation import gettext_lazy as _

from billing.ledger.queries import balance
from billing.payments.events import Paid
from billing.payments.loading import replays
from billing.payments.models import Payment
from billing.payments.panels import went_to
from utility import formats, kennitala
from utility.messages import Message, Refusal
from utility.pdf import render_pdf


def receipt_pdf(payment: Payment) -> bytes:
    """It shows the account at the end of the payment's day, in the customer's language."""
    if hasattr(payment, "reversal"):
        raise Refusal(Message("This payment has already been reversed."))
    customer = payment.customer
    account = replays([customer.pk], payment.date)[customer.pk]
    context = {
        "title": _("Receipt"),
        "recipient": customer,
        "facts": [
            (_("Number"), payment.pk),
            (_("Paid on"), formats.day(payment.date)),
            (_("Paid by"), Payment.Method(payment.method).label),
            (_("Kennitala"), kennitala.display(customer.kennitala)),
        ],
        "payment": payment,
        "balance": balance(customer, payment.date),
        **went_to(account, Paid, payment.pk, payment.amount),
    }
    return render_pdf("billing/payments/receipt.html", context, language=customer.language)
