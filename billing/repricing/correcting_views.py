from typing import Any

from django import forms
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from billing.repricing.correcting import JOB_KIND, correctable, installations_to_correct, propose_correction
from tariffs.price_lists.models import PublishedVersion
from utility import formats
from utility.jobs.operations import start_job
from utility.messages import Message, Refusal
from utility.staff.access import Access
from utility.web.pages import RecordFormPage
from utility.web.slots import Link


class _OfVersion(RecordFormPage[PublishedVersion]):
    model = PublishedVersion
    done_message = ""

    def get_parent(self) -> Link:
        return Link(_("Bills it would change"), reverse("repricing:version-bills", args=[self.record.pk]))


class CorrectOne(_OfVersion):
    title = _("Work the bills out again")
    submit_label = _("Show the effect")

    def _bill(self) -> Invoice | None:
        return correctable(self.record).filter(number=self.kwargs["number"]).first()

    def get_intro(self) -> str:
        if not ((bill := self._bill()) and bill.tenancy):
            raise Http404
        return _("%(installation)s, from %(day)s. Nothing is issued until you confirm the effect.") % {
            "installation": bill.tenancy.installation,
            "day": formats.day(self.record.version.valid_from),
        }

    def perform(self, form: Any) -> str:
        if not ((bill := self._bill()) and bill.tenancy):
            raise Http404
        installation_id = bill.tenancy.installation_id
        return propose_correction(
            self.record, installation_id, by=self.user, today=self.today
        ).get_absolute_url()


class NoteForm(forms.Form):
    note = forms.CharField(label=_("Reason, printed on the documents"), max_length=200)


class CorrectAll(_OfVersion):
    access = Access.MANAGER
    title = _("Correct them all")
    form_class = NoteForm
    submit_label = _("Credit and bill again")

    def get_intro(self) -> str:
        return _(
            "Installations: %(count)s. Each bill that now comes out differently is credited, replaced and "
            "sent to its customer. A large credit waits for another manager."
        ) % {"count": formats.number(installations_to_correct(self.record).count())}

    def perform(self, form: Any) -> str:
        if not installations_to_correct(self.record).exists():
            raise Refusal(Message("No bill is left to correct."))
        parameters = {"version": self.record.pk, "day": self.today.isoformat(), **form.cleaned_data}
        return start_job(JOB_KIND, parameters, by=self.user).get_absolute_url()
