from django.utils.translation import gettext_lazy as _

from billing.statements.queries import Statement
from utility import formats, kennitala
from utility.pdf import render_pdf


def statement_pdf(statement: Statement) -> bytes:
    customer = statement.customer
    context = {
        "title": _("Statement of account"),
        "recipient": customer,
        "facts": [
            (_("Kennitala"), kennitala.display(customer.kennitala)),
            (_("From"), formats.day(statement.first_day)),
            (_("To"), formats.day(statement.last_day)),
        ],
        "statement": statement,
    }
    return render_pdf("billing/statements/pdf.html", context, language=customer.language)
