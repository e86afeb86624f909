from typing import Any

from django.utils.translation import gettext_lazy as _

from connections.applications import forms, operations
from connections.applications.models import Application
from connections.applications.progress import first_installation_url
from connections.applications.queries import wants_payment
from utility import formats
from utility.messages import Message
from utility.web.pages import RecordFormPage


class _StepPage(RecordFormPage[Application]):
    model = Application
    template_name = "connections/applications/step.html"

    def get_warning(self) -> Message | None:
        return None

    def get_initial(self) -> dict[str, Any]:
        return {"date": self.today}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(application=self.record, warning=self.get_warning(), **kwargs)

    def take(self, given: dict[str, Any]) -> object:
        raise NotImplementedError

    def perform(self, form: Any) -> str:
        self.take(form.cleaned_data)
        return self.record.get_absolute_url()


class Submit(_StepPage):
    title = submit_label = _("Send for approval")
    intro = _("A manager who has not worked on the quote decides.")
    done_message = _("Sent for approval.")
    form_class = forms.SubmitForm

    def take(self, given: dict[str, Any]) -> object:
        return operations.submit(self.record, by=self.user, reason=given["reason"])


class Accept(_StepPage):
    title = _("The customer accepts")
    form_class = forms.DayForm

    def get_intro(self) -> str:
        kept = _("From now on the quote keeps its prices, and cannot be edited.")
        if self.record.total and self.record.due in ("application", "approval"):
            return f"{kept} {_('The fee has fallen due, so it is invoiced at once.')}"
        return str(kept)

    def take(self, given: dict[str, Any]) -> object:
        return operations.accept_quote(self.record, given["date"], by=self.user, today=self.today)


class IssueInvoice(_StepPage):
    title = submit_label = _("Issue the invoice")
    intro = _("The invoice is dated today, and has the lines of the quote.")
    done_message = _("The invoice has been issued.")

    def take(self, given: dict[str, Any]) -> object:
        return operations.invoice_fee(self.record, by=self.user, today=self.today)


class StartWork(_StepPage):
    title = submit_label = _("Start the work")
    form_class = forms.DayForm

    def get_warning(self) -> Message | None:
        return wants_payment(self.record, connecting=False)

    def take(self, given: dict[str, Any]) -> object:
        return operations.start_work(self.record, given["date"], today=self.today)


class Connect(_StepPage):
    title = submit_label = _("Connect")
    form_class = forms.DayForm

    def get_warning(self) -> Message | None:
        if not self.record.is_unpaid:
            return None
        allowed = Message("The fee is unpaid, but the price list does not make connecting wait for it.")
        return wants_payment(self.record, connecting=True) or allowed

    def perform(self, form: Any) -> str:
        application = operations.connect(self.record, form.cleaned_data["date"], today=self.today)
        if application.work == "change":
            return application.get_absolute_url()
        self.done_message = formats.say(
            Message(
                "%(connection)s is connected. Now register its installation.",
                connection=str(application.connection),
            )
        )
        return first_installation_url(application)


class CallOff(_StepPage):
    title = submit_label = _("Call off the application")
    form_class = forms.CallOffForm

    def get_warning(self) -> Message | None:
        if not (number := self.record.invoice_number):
            return None
        return Message(
            "Invoice %(number)s will be credited, and what has been paid stays as the customer's credit. "
            "A large credit waits for a manager.",
            number=str(number),
        )

    def take(self, given: dict[str, Any]) -> object:
        return operations.call_off(self.record, given["reason"], by=self.user, today=self.today)
