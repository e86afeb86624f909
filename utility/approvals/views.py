from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models import Case, When
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from utility.approvals import operations
from utility.approvals.kinds import all_kinds
from utility.approvals.models import Approval
from utility.approvals.queries import subject_of, why_not
from utility.messages import Message, Refusal
from utility.staff.access import Access
from utility.web.columns import BadgeColumn, MessageColumn, MomentColumn
from utility.web.lists import ListPage
from utility.web.pages import RecordFormPage
from utility.web.slots import Link


class ApprovalTable(tables.Table):
    summary = MessageColumn(linkify=True)
    requested_by = tables.Column(default=_("The system"))
    requested_at = MomentColumn()
    state = BadgeColumn()

    class Meta:
        model = Approval
        fields = ["summary", "kind", "requested_by", "requested_at", "state", "decided_by"]

    def render_kind(self, value: str) -> str:
        return str(all_kinds()[value].label)


class ApprovalFilter(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(label=_("State"), choices=Approval.State.choices)
    kind = django_filters.ChoiceFilter(
        label=_("Kind"), choices=lambda: [(name, kind.label) for name, kind in all_kinds().items()]
    )


class Inbox(ListPage):
    title = _("Approvals")
    queryset = Approval.objects.select_related("requested_by", "decided_by").order_by(
        Case(When(state=Approval.State.WAITING, then=0), default=1), "-id"
    )
    table_class = ApprovalTable
    filterset_class = ApprovalFilter
    empty_hint = _("Nothing has been sent for approval.")


class DecisionForm(forms.Form):
    comment = forms.CharField(
        label=_("Comment"), required=False, max_length=2000, widget=forms.Textarea({"rows": 2})
    )


class Decision(RecordFormPage[Approval]):
    access = Access.READ
    model = Approval
    form_class = DecisionForm
    template_name = "utility/approvals/decision.html"

    def get_title(self) -> str:
        return str(self.record)

    def get_parent(self) -> Link:
        return Link(_("Approvals"), reverse("approvals:inbox"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        approval, subject = self.record, subject_of(self.record)
        if subject is not None:
            kwargs["objection"] = why_not(self.user, approval, subject)
            kwargs["panels"] = all_kinds()[approval.kind].panels(subject, self.today)
        return super().get_context_data(approval=approval, subject=subject, **kwargs)

    def perform(self, form: Any) -> str:
        approval, comment = self.record, form.cleaned_data["comment"]
        decision = self.request.POST.get("decision", "")
        deciding = {
            "approve": operations.approve,
            "reject": operations.reject,
            "return": operations.send_back,
        }
        if decision in deciding:
            if not self.user.is_manager:
                raise PermissionDenied
            deciding[decision](approval, by=self.user, today=self.today, comment=comment)
        elif decision == "withdraw" and approval.requested_by == self.user:
            subject = subject_of(approval)
            if subject is None or approval.state != Approval.State.WAITING:
                raise Refusal(Message("This request is no longer waiting."))
            operations.withdraw_request(
                approval.kind, subject, by=self.user, today=self.today, comment=comment
            )
        else:
            raise PermissionDenied
        return approval.get_absolute_url()
