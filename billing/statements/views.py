from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from billing.statements.printing import statement_pdf
from billing.statements.queries import Statement, statement_of
from connections.customers.models import Customer
from utility import formats
from utility.messages import Refusal
from utility.pdf import pdf_response
from utility.periods import add_months
from utility.web.fields import DayInput
from utility.web.pages import Page, link_to
from utility.web.slots import Link


class PeriodForm(forms.Form):
    first = DayInput(label=_("From"))
    last = DayInput(label=_("To"))

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", _("This is before the first day."))


class StatementPage(Page, TemplateView):
    title = _("Statement of account")
    template_name = "billing/statements/statement.html"

    @cached_property
    def customer(self) -> Customer:
        return get_object_or_404(Customer, pk=self.kwargs["pk"])

    @cached_property
    def form(self) -> PeriodForm:
        usual = {"first": add_months(self.today, -12), "last": self.today}
        return PeriodForm(
            {name: self.request.GET.get(name) or formats.day(day) for name, day in usual.items()}
        )

    @cached_property
    def statement(self) -> Statement | None:
        if not self.form.is_valid():
            return None
        return statement_of(self.customer, self.form.cleaned_data["first"], self.form.cleaned_data["last"])

    def get_parent(self) -> Link:
        return link_to(self.customer)

    def get_links(self) -> list[Link]:
        url = reverse("statements:pdf", args=[self.customer.pk], query=dict(self.form.data))
        return [Link("PDF", url, primary=True, icon="file-pdf")] if self.statement else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            form=self.form, customer=self.customer, statement=self.statement, **kwargs
        )


class StatementPdf(StatementPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if statement := self.statement:
            try:
                name = f"yfirlit-{self.customer.kennitala}-{statement.last_day}.pdf"
                return pdf_response(statement_pdf(statement), name)
            except Refusal as refusal:
                messages.error(request, formats.say(refusal.message))
        return super().get(request, *args, **kwargs)
