from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Case, When
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView

from billing.advice import operations
from billing.advice.jobs import FindMoves
from billing.advice.models import Move
from billing.advice.queries import advice_for
from connections.installations.forms import TermsForm
from connections.installations.models import Installation
from connections.installations.views import ChangeTerms
from tariffs.price_lists.facts import tariff_label
from tariffs.price_lists.queries import price_book
from utility.jobs.operations import start_job
from utility.messages import Refusal
from utility.periods import add_months
from utility.web.columns import BadgeColumn, DayColumn, MoneyColumn, NumberColumn, YesNoColumn
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import FormPage, Page, RecordFormPage, link_to
from utility.web.slots import Link

_METER_HINT = _(
    "If the new tariff needs other registers, exchange or read the meter on the day of the change."
)


class AdvicePage(Page, DetailView[Installation]):
    model = Installation
    template_name = "billing/advice/advice.html"
    title = _("Tariff advice")

    def get_parent(self) -> Link:
        return link_to(self.object)

    def get_links(self) -> list[Link]:
        return [Link(_("Record the kind of premises"), reverse("installations:edit", args=[self.object.pk]))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        try:
            return super().get_context_data(advice=advice_for(self.object, self.today), **kwargs)
        except Refusal as refusal:
            return super().get_context_data(obstacle=refusal.message, **kwargs)


class TakeAdvice(ChangeTerms):
    intro = _METER_HINT

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "chosen": self.request.GET.get("tariff", "")}


class MoveTable(tables.Table):
    installation = tables.Column(
        _("Installation"),
        accessor="tenancy__installation",
        order_by="tenancy__installation__sort_key",
        linkify=lambda record: record.get_absolute_url(),
    )
    customer = tables.Column(
        _("Customer"), accessor="tenancy__customer", order_by="tenancy__customer__sort_key"
    )
    from_tariff = tables.Column()
    to_tariff = tables.Column()
    required = YesNoColumn()
    yearly_kwh = NumberColumn()
    saving = MoneyColumn()
    found_on = DayColumn()
    state = BadgeColumn()


class MoveFilter(django_filters.FilterSet):
    q = SearchFilter("tenancy__installation", "tenancy__customer")
    state = django_filters.ChoiceFilter(label=_("Status"), choices=Move.State.choices)


class MoveList(ListPage):
    title = _("Tariff moves")
    intro = _(
        "Some price lists move customers between tariffs by their yearly use. The list is renewed each week."
    )
    queryset = Move.objects.select_related("tenancy__installation", "tenancy__customer").order_by(
        Case(When(state=Move.State.WAITING, then=0), default=1), "-id"
    )
    table_class = MoveTable
    filterset_class = MoveFilter
    empty_hint = _("Nobody's yearly use calls for another tariff.")

    def get_links(self) -> list[Link]:
        return [Link(_("Look for moves now"), reverse("advice:look"))]


class LookForMoves(FormPage):
    title = submit_label = _("Look for moves now")
    intro = _("Each installation's last year is held against the rules of its tariff. No tariff is changed.")
    done_message = ""
    back_url = reverse_lazy("advice:moves")

    def perform(self, form: Any) -> str:
        return start_job(FindMoves.name, {"day": self.today.isoformat()}, by=self.user).get_absolute_url()


class MovePage(Page, DetailView[Move]):
    model = Move
    template_name = "billing/advice/move.html"

    def get_title(self) -> str:
        return f"{self.object.tenancy.installation}: {self.object}"

    def get_parent(self) -> Link:
        return Link(_("Tariff moves"), reverse("advice:moves"))

    def get_links(self) -> list[Link]:
        if self.object.state != Move.State.WAITING:
            return []
        return [
            Link(_("Confirm the move"), reverse("advice:confirm", args=[self.object.pk]), primary=True),
            Link(_("Dismiss the move"), reverse("advice:dismiss", args=[self.object.pk])),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        move, book = self.object, price_book()
        present, proposed = (
            tariff_label(book, move.schedule, code) for code in (move.from_tariff, move.to_tariff)
        )
        return super().get_context_data(present=present, proposed=proposed, **kwargs)


class ConfirmMove(RecordFormPage[Move]):
    model = Move
    form_class = TermsForm
    title = submit_label = _("Confirm the move")
    intro = _METER_HINT

    def get_form_kwargs(self) -> dict[str, Any]:
        move = self.record
        return {
            **super().get_form_kwargs(),
            "user": self.user,
            "present": move.tenancy.installation.terms.last(),
            "chosen": f"{move.schedule}:{move.to_tariff}",
            "initial": {"start": add_months(self.today, 1)},
        }

    def perform(self, form: Any) -> str:
        operations.confirm_move(self.record, form.terms(), by=self.user, today=self.today)
        return reverse("advice:moves")


class DismissalForm(forms.Form):
    note = forms.CharField(label=_("Reason"), max_length=200)


class DismissMove(RecordFormPage[Move]):
    model = Move
    form_class = DismissalForm
    title = submit_label = _("Dismiss the move")
    intro = _("The same move is not proposed again for a year.")

    def perform(self, form: Any) -> str:
        operations.dismiss_move(self.record, form.cleaned_data["note"], by=self.user, today=self.today)
        return reverse("advice:moves")
