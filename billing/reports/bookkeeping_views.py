"""What a manager keeps: account numbers and closed periods."""

from dataclasses import replace
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from billing.ledger.closing import closed_through
from billing.ledger.models import Account, Closing
from billing.reports import operations
from billing.reports.forms import AccountNumbersForm, ClosingForm
from billing.reports.models import AccountNumber
from billing.reports.pages import UnderReports
from billing.reports.queries import account_numbers
from utility.periods import add_months
from utility.records import history
from utility.staff.access import Access
from utility.web.columns import DayColumn, MomentColumn
from utility.web.lists import ListPage
from utility.web.pages import FormPage
from utility.web.slots import Link


class AccountNumbers(UnderReports, TemplateView):
    title = _("Account numbers")
    intro = _("The number that each account has in the utility's general ledger. The journal shows these.")
    template_name = "billing/reports/accounts.html"

    def get_links(self) -> list[Link]:
        return [Link(_("Edit"), reverse("reports:edit-accounts"), primary=True)]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        numbers = account_numbers()
        changes = [
            # A change of number would otherwise not say which account it was.
            replace(change, subject=str(account.label))
            for account in Account
            for change in history.changes([AccountNumber.history.filter(account=account)])
        ]
        return super().get_context_data(
            accounts=[(account.label, numbers.get(account)) for account in Account],
            changes=sorted(changes, key=lambda change: change.when, reverse=True),
            **kwargs,
        )


class EditAccountNumbers(FormPage):
    access = Access.MANAGER
    title = _("Account numbers")
    intro = _("A new number holds for every period's journal, also those that are closed.")
    form_class = AccountNumbersForm

    def get_parent(self) -> Link:
        return Link(self.title, reverse("reports:accounts"))

    def get_initial(self) -> dict[str, Any]:
        return account_numbers()

    def perform(self, form: Any) -> str:
        operations.set_account_numbers(form.cleaned_data, by=self.user)
        return reverse("reports:accounts")


class ClosingTable(tables.Table):
    last_day = DayColumn()
    closed_by = tables.Column()
    closed_at = MomentColumn()


class Closings(UnderReports, ListPage):
    title = _("Closed periods")
    intro = _(
        "No invoice can be dated in a closed period. A payment or interest from such a period keeps "
        "its own date, and is booked on the first open day."
    )
    queryset = Closing.objects.select_related("closed_by")
    table_class = ClosingTable
    empty_hint = _("No period has been closed yet.")

    def get_links(self) -> list[Link]:
        return [Link(_("Close a period"), reverse("reports:close"), primary=True)]


class ClosePeriod(FormPage):
    access = Access.MANAGER
    title = submit_label = _("Close a period")
    intro = Closings.intro
    form_class = ClosingForm
    done_message = _("The period is closed.")

    def get_parent(self) -> Link:
        return Link(Closings.title, reverse("reports:closings"))

    def get_initial(self) -> dict[str, Any]:
        closed = closed_through()
        return {"month": add_months(closed, 1) if closed else add_months(self.today, -1)}

    def perform(self, form: Any) -> str:
        operations.close_period(form.cleaned_data["month"], by=self.user, today=self.today)
        return reverse("reports:closings")
