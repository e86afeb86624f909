from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.corrections import changes, operations
from billing.corrections.forms import ConfirmForm, MoveForm, OneOffForm, RepricingForm
from billing.corrections.models import Correction
from billing.corrections.queries import changeover_to_show, effect_to_show
from billing.invoices.models import Invoice
from connections.changeovers.models import Changeover
from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.metering.loading import load_supply
from utility import formats
from utility.approvals.queries import approvals_of
from utility.periods import ONE_DAY
from utility.staff.access import Access
from utility.web.columns import BadgeColumn, MessageColumn, MomentColumn, MoneyColumn
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import RecordFormPage, link_to
from utility.web.slots import Link


class CorrectionTable(tables.Table):
    summary = MessageColumn(linkify=True)
    subject = tables.Column(_("Concerns"), linkify=True, orderable=False)
    state = BadgeColumn()
    difference = MoneyColumn()
    made_by = tables.Column()
    made_at = MomentColumn()


class CorrectionFilter(django_filters.FilterSet):
    q = SearchFilter("installation", "customer")
    state = django_filters.ChoiceFilter(label=_("State"), choices=Correction.State.choices)


class CorrectionList(ListPage):
    title = _("Corrections and moves")
    intro = _(
        "To correct a bill, change the reading, meter or tariff that it rests on. You see the effect first."
    )
    queryset = Correction.objects.select_related("installation", "customer", "made_by")
    table_class = CorrectionTable
    filterset_class = CorrectionFilter
    empty_hint = _("Nothing has been corrected yet.")


class CorrectionPage(RecordFormPage[Correction]):
    access = Access.READ
    model = Correction
    form_class = ConfirmForm
    template_name = "billing/corrections/correction.html"
    done_message = ""

    def get_title(self) -> str:
        return str(self.record)

    def get_parent(self) -> Link:
        return link_to(self.record.subject)

    def get_initial(self) -> dict[str, Any]:
        return {"note": self.record.note}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        approvals = approvals_of(operations.APPROVAL, self.record)
        return super().get_context_data(
            approvals=approvals, **effect_to_show(self.record, self.today), **kwargs
        )

    def perform(self, form: Any) -> str:
        if "discard" in self.request.POST:
            operations.discard(self.record)
            messages.info(self.request, _("Nothing was changed."))
            return self.get_parent().url
        return operations.confirm(
            self.record, by=self.user, today=self.today, **form.cleaned_data
        ).get_absolute_url()


class _Proposal(RecordFormPage[Any]):
    submit_label = _("Show the effect")
    done_message = ""

    def change(self, form: Any) -> changes.BaseChange:
        raise NotImplementedError

    def perform(self, form: Any) -> str:
        return operations.propose(self.change(form), by=self.user, today=self.today).get_absolute_url()


class MovePage(_Proposal):
    model = Installation
    form_class = MoveForm
    title = _("Move out and in")

    def get_intro(self) -> str:
        supply = load_supply(self.record.pk, self.today)
        if not supply.meters:
            return ""
        last = supply.readings[supply.meters[-1].pk][-1]
        shown = {
            "meter": supply.meters[-1],
            "value": formats.number(last.value),
            "day": formats.day(last.date),
        }
        return _("Meter %(meter)s showed %(value)s on %(day)s.") % shown

    def get_form_kwargs(self) -> dict[str, Any]:
        supply = load_supply(self.record.pk, self.today)
        leaving = next((tenancy for tenancy in supply.tenancies if not tenancy.end), None)
        return {
            **super().get_form_kwargs(),
            "initial": {"date": self.today},
            "needs": supply.needs_on(self.today - ONE_DAY),
            "leaving": leaving,
            "has_meter": any(not meter.removed_on for meter in supply.meters),
            "subsidised": supply.terms_on(self.today).facts.subsidised,
        }

    def change(self, form: Any) -> changes.BaseChange:
        return changes.Move(installation=self.record.pk, move=form.move())


def undo_link(changeover: Changeover) -> Link:
    label = _("Undo the move") if changeover.is_move else _("Undo the exchange")
    return Link(label, reverse("corrections:undo", args=[changeover.pk]))


class UndoPage(_Proposal):
    model = Changeover
    template_name = "billing/corrections/undo.html"
    intro = _("To change the day or anything else about it, undo it and then enter it again.")

    def get_title(self) -> StrOrPromise:
        return undo_link(self.record).label

    def get_parent(self) -> Link:
        return link_to(self.record.installation)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**changeover_to_show(self.record), **kwargs)

    def change(self, form: Any) -> changes.BaseChange:
        return changes.Undoing(changeover=self.record.pk)


class RepricingPage(_Proposal):
    model = Installation
    form_class = RepricingForm
    title = _("Work the bills out again")
    intro = _("Use this when a price list or a contract has reached back into time that was already billed.")

    def get_initial(self) -> dict[str, Any]:
        return {"since": self.today.replace(month=1, day=1)}

    def change(self, form: Any) -> changes.BaseChange:
        return changes.Repricing(installation=self.record.pk, since=form.cleaned_data["since"])


class OneOffPage(_Proposal):
    model = Customer
    form_class = OneOffForm
    title = _("One-off invoice or credit")
    template_name = "billing/corrections/one_off.html"

    def get_initial(self) -> dict[str, Any]:
        return {"credit_against": self.request.GET.get("against")}

    def change(self, form: Any) -> changes.BaseChange:
        return changes.OneOff(
            customer=self.record.pk, lines=form.lines(), credit_against=form.cleaned_data["credit_against"]
        )


class CancellationPage(_Proposal):
    title = _("Credit in full")
    intro = _("A credit note cancels the invoice exactly. The invoice itself stays as it is.")

    @property
    def record(self) -> Invoice:
        return get_object_or_404(Invoice, number=self.kwargs["number"])

    def change(self, form: Any) -> changes.BaseChange:
        return changes.Cancellation(number=self.record.number)
