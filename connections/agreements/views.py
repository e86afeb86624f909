from datetime import date
from typing import Any

from django.contrib import messages
from django.utils.translation import gettext_lazy as _

from connections.agreements import subsidies
from connections.agreements.cover import needed_by
from connections.agreements.forms import ApplicationForm, GrantForm, SubsidyEndForm
from connections.agreements.lists import UndertakingList
from connections.agreements.models import Agreement
from connections.agreements.pages import DraftPage
from connections.installations.billed import CorrectingPage
from connections.installations.models import Installation
from connections.installations.queries import settled_until
from tariffs.price_lists.queries import price_book


class AgreementList(UndertakingList):
    model = Agreement
    title = _("Interruptible supply")
    intro = _("An application starts on the installation's page.")
    empty_hint = _("There are no applications or agreements yet.")


class ApplicationPage(DraftPage):
    model = Agreement
    form_class = ApplicationForm
    title = _("Application for interruptible supply")
    intro = _("The tariff can be billed once a manager has approved the application.")

    def new_draft(self, installation: Installation) -> Agreement:
        draft: Agreement = super().new_draft(installation)
        if Agreement.NEED not in needed_by(price_book(), draft.schedule, draft.tariff):
            draft.schedule = draft.tariff = ""
        draft.applied_on, draft.premises, draft.yearly_kwh = (
            self.today,
            installation.premises,
            installation.annual_kwh,
        )
        return draft


class _SubsidyPage(CorrectingPage[Installation]):
    model = Installation

    def go_on_from(self, day: date) -> str:
        if (settled := settled_until(self.record.pk)) and day < settled:
            messages.info(self.request, _("It is recorded. Issued bills change only if you confirm this."))
            return self.as_correction("repricing", installation=self.record.pk, since=day)
        return self.record.get_absolute_url()


class GrantSubsidy(_SubsidyPage):
    form_class = GrantForm
    title = _("Record a subsidy")
    intro = _("It holds until it is ended, or until the customer moves out.")

    def get_initial(self) -> dict[str, Any]:
        unexplained = [one.start for one in subsidies.subsidies_of(self.record) if not one.granted]
        return {"start": min(unexplained, default=self.today)}

    def perform(self, form: Any) -> str:
        given = form.cleaned_data
        if subsidies.grant_subsidy(
            self.record, given["start"], given["grounds"], given["reference"], by=self.user
        ):
            return self.go_on_from(given["start"])
        return self.record.get_absolute_url()


class EndSubsidy(_SubsidyPage):
    form_class = SubsidyEndForm
    title = submit_label = _("End the subsidy")

    def get_initial(self) -> dict[str, Any]:
        return {"start": self.today}

    def perform(self, form: Any) -> str:
        given = form.cleaned_data
        subsidies.end_subsidy(self.record, given["start"], given["reason"], by=self.user)
        return self.go_on_from(given["start"])
