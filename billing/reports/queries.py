"""The reports on a period of whole months. An invoice counts in the month of its issue, as in the ledger."""

from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum
from django.utils.translation import gettext as _

from billing.invoices.posting import account_for
from billing.ledger.models import Account
from billing.payments.loading import in_batches
from billing.reports import sums
from billing.reports.books import books_of
from billing.reports.models import AccountNumber
from billing.reports.report import Check, Report, Row, total
from connections.customers.models import Customer
from tariffs.rating.lines import Kind, Tax
from utility.money import ZERO
from utility.periods import Period, add_months

_INCOME = (Account.SALES, Account.RENTALS, Account.CONNECTIONS, Account.FEES, Account.DISCOUNTS)
_SALES_COLUMNS = {Kind.ENERGY: "energy", Kind.FIXED: "fixed", Kind.DEMAND: "demand"}
_TURNOVER_COLUMNS = {Tax.ADDED: "taxable", Tax.INCLUDED: "taxable", Tax.EXEMPT: "exempt", Tax.NONE: "outside"}


def sales(period: Period) -> Report:
    """Electricity by tariff. The other kinds of income are only in the checks."""
    facts, income = [], dict.fromkeys(Account, ZERO)
    with books_of(period) as books:
        for month, schedule, tariff, kind, kwh, estimated, aurar in books.monthly(sums.by_tariff):
            account, amount = account_for(Kind(kind)), _kronur(aurar)
            income[account] += amount
            if account == Account.SALES:
                keys = {"month": month, "schedule": schedule, "tariff": tariff}
                amounts = {_SALES_COLUMNS.get(kind, "other"): amount, "net": amount}
                facts.append({**keys, "kwh": _kwh(kwh), "estimated_kwh": _kwh(estimated), **amounts})
        booked = books.movements(_INCOME)
    checks = [
        Check(account.label, income[account], -booked[account])
        for account in _INCOME
        if account == Account.SALES or income[account] or booked[account]
    ]
    return Report(facts, ("kwh", "estimated_kwh", "energy", "fixed", "demand", "other", "net"), checks)


def vat_period_of(day: date) -> Period:
    """January and February, March and April, and so on."""
    start = add_months(day, -((day.month - 1) % 2))
    return Period(start, add_months(start, 2))


def vat(period: Period) -> Report:
    """Of every two-month period that this one touches."""
    with books_of(Period(vat_period_of(period.start).start, vat_period_of(period.last_day).end)) as books:
        facts = [
            {
                "period": vat_period_of(month).start,
                "treatment": treatment,
                "rate": Decimal(rate),
                _TURNOVER_COLUMNS[treatment]: _kronur(net),
                "tax": _kronur(tax),
            }
            for month, treatment, rate, net, tax in books.monthly(sums.by_tax_rate)
        ]
        booked = books.movements({Account.VAT, *map(account_for, Kind)})
    turnover = total(facts, "taxable") + total(facts, "exempt") + total(facts, "outside")
    checks = [
        Check(Account.VAT.label, total(facts, "tax"), -booked.pop(Account.VAT)),
        Check(_("All that was invoiced, before VAT"), turnover, -sum(booked.values(), ZERO)),
    ]
    return Report(facts, ("taxable", "tax", "exempt", "outside"), checks)


def subsidy(period: Period) -> Report:
    with books_of(period) as books:
        facts = [
            {"month": month, "customer": customer, "kwh": _kwh(kwh), "amount": _kronur(aurar)}
            for month, customer, kwh, aurar in books.monthly(sums.subsidies)
        ]
        booked = books.movements([Account.SUBSIDY])[Account.SUBSIDY]
    return Report(facts, ("kwh", "amount"), [Check(Account.SUBSIDY.label, total(facts, "amount"), booked)])


def with_customers(rows: list[Row]) -> list[Row]:
    """Name the customer of each row, and put the rows in the order of those names."""
    found = {
        customer["id"]: customer
        for batch in in_batches({row["customer"] for row in rows})
        for customer in Customer.objects.filter(pk__in=batch).values(
            "id", "name", "kennitala", "address", "sort_key"
        )
    }
    named = [{**row, **found[row["customer"]]} for row in rows]
    return sorted(named, key=lambda row: (row["sort_key"], row["kennitala"]))


def account_numbers() -> dict[str, str]:
    return dict(AccountNumber.objects.values_list("account", "number"))


def journal(period: Period) -> Report:
    """Each account's debits and credits by day, under the utility's own numbers."""
    with books_of(period) as books:
        numbers = account_numbers()
        days = books.entries().values_list("transaction__date", "account")
        facts = [
            {
                "day": day,
                "month_end": Period.month_of(day).last_day,
                "number": numbers.get(account, ""),
                "account": account,
                "debit": debit or ZERO,
                "credit": -(credit or ZERO),
            }
            for day, account, debit, credit in days.annotate(
                debit=Sum("amount", filter=Q(amount__gt=0)), credit=Sum("amount", filter=Q(amount__lt=0))
            )
        ]
        invoiced = books.invoices().aggregate(sum=Sum("total"))["sum"]
        owed = books.entries().filter(account=Account.RECEIVABLE, transaction__invoice__isnull=False)
        booked = owed.aggregate(sum=Sum("amount"))["sum"]
    checks = [
        Check(_("Debits, beside the ledger's credits"), total(facts, "debit"), total(facts, "credit")),
        Check(_("Invoices less credit notes"), invoiced or ZERO, booked or ZERO),
    ]
    return Report(facts, ("debit", "credit"), checks)


def _kronur(aurar: int) -> Decimal:
    return Decimal(aurar).scaleb(-2)


def _kwh(parts: int) -> Decimal:
    return Decimal(parts).scaleb(-sums.KWH_PLACES)
