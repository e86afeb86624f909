"""The letters and the work order as PDFs. Each is made once, from what was copied when it was written."""

import logging
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from django.conf import settings
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from billing.collection.models import Closing, Letter
from billing.delivery.kinds import makes_pdf
from billing.documents import store
from utility import formats, kennitala
from utility.celery import task
from utility.messages import Refusal
from utility.pdf import render_pdf

logger = logging.getLogger(__name__)

_STYLESHEETS = ["billing/collection/letter.css"]
_COLUMNS = ("principal", "interest", "costs")


def letter_pdf(letter: Letter) -> bytes:
    return store.read(store.keep(letter.kind, letter.reference, partial(_render_letter, letter)))


def work_order_pdf(closing: Closing) -> bytes:
    return store.read(store.keep("work-order", closing.pk, partial(_render_work_order, closing)))


@task(queue="documents")
def make_letter_pdfs(letter_ids: list[int]) -> None:
    """One that is not made here is made when it is sent or opened."""
    for letter in Letter.objects.filter(pk__in=letter_ids):
        try:
            letter_pdf(letter)
        except Refusal as refusal:
            logger.warning("Letters are left without PDFs for now. %s", refusal.message)
            return
        except Exception:
            logger.exception("Could not make the PDF of letter %s.", letter.reference)


def _for_delivery(kind: str, subject: str) -> bytes:
    return letter_pdf(Letter.objects.get(delivery__kind=kind, delivery__subject=subject))


for _kind in Letter.Kind.values:
    makes_pdf(_kind)(partial(_for_delivery, _kind))


def _render_letter(letter: Letter) -> bytes:
    copied = letter.details
    debts = [_debt(row) for row in copied["debts"]]
    reopening_fee, fee = Decimal(copied.get("reopening_fee", 0)), copied["fee"]
    context = {
        **copied,
        "title": Letter.Kind(letter.kind).label,
        "subtitle": format_lazy("{} {}", _("Letter"), letter.reference),
        "recipient": copied["buyer"],
        "facts": [
            (_("Date"), formats.day(letter.dated)),
            (_("Kennitala"), kennitala.display(copied["buyer"]["kennitala"])),
        ],
        "letter": letter,
        "deadline": letter.dated + timedelta(days=letter.days or 0),
        "debts": debts,
        "sums": {name: sum(row[name] for row in debts) for name in _COLUMNS},
        "other": Decimal(copied["other"]),
        "fee": fee and {**fee, **{name: Decimal(fee[name]) for name in ("net", "tax", "total")}},
        "reopening_fee": reopening_fee,
        "costs": sum(row["costs"] for row in debts) + reopening_fee,
        "to_pay": letter.amount + reopening_fee,
        "closed_on": "closed_on" in copied and date.fromisoformat(copied["closed_on"]),
    }
    template = f"billing/collection/letters/{letter.kind.replace('-', '_')}.html"
    return render_pdf(template, context, language=letter.language, stylesheets=_STYLESHEETS)


def _debt(row: dict[str, Any]) -> dict[str, Any]:
    amounts = {name: Decimal(row[name]) for name in _COLUMNS}
    return {**row, **amounts, "due": date.fromisoformat(row["due"]), "total": sum(amounts.values())}


def _render_work_order(closing: Closing) -> bytes:
    copied = closing.work_order
    assert copied
    context = {
        **copied,
        "title": _("Work order"),
        "subtitle": closing,
        "closing": closing,
        "approved_on": date.fromisoformat(copied["approved_on"]),
    }
    template = "billing/collection/letters/work_order.html"
    return render_pdf(template, context, language=settings.LANGUAGE_CODE, stylesheets=_STYLESHEETS)
