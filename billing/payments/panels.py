"""An account as pages show it."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from billing.payments.events import Billed, Credited, Paid
from billing.payments.interest import Remark, Step, Turn
from billing.payments.models import Payment
from billing.payments.queries import account_on
from billing.payments.replay import Debt, Replay
from connections.customers.models import Customer
from utility.messages import Message
from utility.money import ZERO, round_to_aurar
from utility.web.slots import Link, Panel


def payments_for_lists() -> QuerySet[Payment]:
    return Payment.objects.select_related("customer", "invoice", "reversal").defer("invoice__details")


def open_debts(account: Replay, today: date) -> dict[str, Any]:
    """For `open_items.html`: a row for each invoice, and what would clear the account."""
    debts = [debt for debt in account.debts.values() if debt.principal or debt.interest_left or debt.unbooked]
    rows: list[dict[str, Any]] = [
        {
            "number": debt.bill.number,
            "is_fee": debt.bill.is_fee,
            "final_due": debt.accrual.final_due,
            "is_overdue": debt.accrual.final_due < today,
            "principal": debt.principal,
            "interest": debt.interest_left,
            "unbooked": debt.unbooked,
            "total": debt.principal + debt.interest_left + debt.unbooked,
        }
        for debt in debts
    ]
    overdrawn = sum(account.overdrawn.values(), ZERO)
    return {
        "rows": rows,
        "overdrawn": overdrawn,
        "credit": -account.credit,
        "to_pay": sum((row["total"] for row in rows), overdrawn - account.credit),
        "lacks_rate": any(debt.accrual.lacks_rate for debt in debts),
    }


def open_items_panel(customer: Customer, today: date) -> Panel | None:
    context = open_debts(account_on(customer, today), today)
    if not context["rows"] and not context["overdrawn"]:
        return None
    write_off = Link(_("Write off"), reverse("payments:write-off", args=[customer.pk]))
    return Panel(_("Unpaid"), "billing/payments/open_items.html", context, links=[write_off])


def payments_panel(customer: Customer) -> Panel:
    context = {
        "payments": payments_for_lists().filter(customer=customer)[:6],
        "adjustments": customer.adjustments.filter(is_declined=False)[:4],
    }
    links = [Link(_("Show all"), reverse("payments:list", query={"q": customer.kennitala}))]
    if customer.open_items.filter(amount__lt=0).exists():
        links.insert(0, Link(_("Refund the credit"), reverse("payments:refund", args=[customer.pk])))
    return Panel(_("Payments"), "billing/payments/latest.html", context, links=links)


def went_to(account: Replay, kind: type[Paid | Credited], pk: int, amount: Decimal) -> dict[str, Any]:
    """For `went_to.html`: what a payment or a credit note has paid."""
    own = [one for one in account.allocations if isinstance(one.source, kind) and one.source.id == pk]
    rows = [
        {
            "number": one.target.number if isinstance(one.target, Billed) else None,
            "interest": one.interest,
            "principal": one.principal,
            "total": one.interest + one.principal,
        }
        for one in own
    ]
    return {"rows": rows, "left": amount - sum(one.interest + one.principal for one in own)}


def paid_by(account: Replay, debt: Debt) -> list[dict[str, Any]]:
    rows = []
    for one in account.allocations:
        if one.target == debt.bill:
            if isinstance(one.source, Paid):
                label = _("Payment %(number)s") % {"number": one.source.id}
                url = reverse("payments:detail", args=[one.source.id])
            elif isinstance(one.source, Credited):
                label = _("Credit note %(number)s") % {"number": one.source.number}
                url = reverse("invoices:detail", args=[one.source.number])
            else:
                label, url = _("Write-off"), reverse("payments:adjustment", args=[one.source.id])
            rows.append({"label": label, "url": url, "allocation": one})
    return rows


def working(debt: Debt) -> list[dict[str, Any]]:
    return [
        {"step": step, "amount": round_to_aurar(step.interest)}
        if isinstance(step, Step)
        else {"remark": _said(step)}
        for step in debt.accrual.working
    ]


def _said(remark: Remark) -> Message:
    values: dict[str, Any] = {"day": remark.day, "amount": remark.amount.normalize()}
    if remark.turn is Turn.JOINED_PRINCIPAL:
        return Message("%(day)s: unpaid interest of %(amount)s kr. joins the principal.", **values)
    if remark.turn is Turn.SET_BY_BANK:
        return Message("%(day)s: the bank collected the interest, and its %(amount)s kr. stands.", **values)
    return Message("%(day)s: the debt was written off, and unbooked interest with it.", day=remark.day)
