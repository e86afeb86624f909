from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from connections.agreements.kinds import kind_of
from connections.agreements.lists import UndertakingFilter, UndertakingList, UndertakingTable
from connections.agreements.pages import DraftPage, End
from connections.contracts import operations
from connections.contracts.forms import ConsentForm, ContractEndForm, ContractForm
from connections.contracts.models import Contract
from connections.contracts.queries import expiring
from utility.staff.access import Access
from utility.web.pages import RecordFormPage, link_to
from utility.web.slots import Link


class ContractTable(UndertakingTable):
    title = tables.Column(_("Kind"), order_by="kind")

    class Meta:
        sequence = ["number", "title", "..."]


class ContractFilter(UndertakingFilter):
    only = django_filters.ChoiceFilter(
        label=_("Only"),
        method="narrow",
        choices=[("expiring", _("Running out")), ("rework", _("Reaching into billed time"))],
    )

    def narrow(self, rows: QuerySet[Any], name: str, chosen: str) -> QuerySet[Any]:
        return (
            expiring(rows, timezone.localdate())
            if chosen == "expiring"
            else super().narrow(rows, name, chosen)
        )


class ContractList(UndertakingList):
    model = Contract
    title = _("Special contracts")
    intro = _("A new contract starts on the installation's page.")
    table_class = ContractTable
    filterset_class = ContractFilter
    empty_hint = _("There are no special contracts yet.")


class ContractDraftPage(DraftPage):
    model = Contract
    form_class = ContractForm
    title = _("Special contract")
    intro = _("A draft changes nothing until a manager has approved it.")

    def perform(self, form: Any) -> str:
        return operations.draft_contract(
            form.filled_draft(), by=self.user, today=self.today
        ).get_absolute_url()


class Renew(ContractDraftPage):
    title = _("Renew the contract")
    intro = _(
        "This drafts a new contract. Once approved, it takes the place of the old one from its first day."
    )

    def draft(self) -> Contract:
        old = get_object_or_404(Contract, pk=self.kwargs["pk"], state=Contract.State.APPROVED)
        return operations.renewal_of(old, self.today)

    def get_parent(self) -> Link:
        return link_to(self.draft().renews)


class RecordConsent(RecordFormPage[Contract]):
    model = Contract
    form_class = ConsentForm
    title = _("Record a consent")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {
            **super().get_form_kwargs(),
            "rows": kind_of(self.record).particulars(self.record)["consents"],
        }

    def perform(self, form: Any) -> str:
        operations.record_consent(self.record, by=self.user, today=self.today, **form.cleaned_data)
        return self.record.get_absolute_url()


class EndContract(End):
    access = Access.MANAGER
    form_class = ContractEndForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "takes_notice": bool(self.record.notice_months)}

    def perform(self, form: Any) -> str:
        reason, notice_on = form.cleaned_data["reason"], form.cleaned_data.get("notice_on")
        operations.end_contract(
            self.record, form.terms(), reason, by=self.user, today=self.today, notice_on=notice_on
        )
        return str(self.record.get_absolute_url())
