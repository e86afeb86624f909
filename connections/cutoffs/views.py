from typing import Any

import django_filters
import django_tables2 as tables
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from connections.cutoffs import operations
from connections.cutoffs.forms import CutoffForm, ReviewForm
from connections.cutoffs.models import Cutoff
from utility import formats
from utility.web.columns import BadgeColumn, MomentColumn, NumberColumn
from utility.web.lists import DayFilter, ListPage
from utility.web.pages import FormPage, HistoryPage, RecordFormPage, RecordPage
from utility.web.slots import Link


class CutoffTable(tables.Table):
    start = MomentColumn(linkify=True)
    end = MomentColumn()
    label = tables.Column()
    size = NumberColumn(accessor="group__size")
    cause = tables.Column()
    state = BadgeColumn()
    breaches = tables.Column(_("Breaches"), orderable=False, empty_values=())

    def render_label(self, record: Cutoff) -> str:
        return record.shown_label

    def render_breaches(self, value: list[dict[str, Any]]) -> str:
        return " ".join(formats.say(breach["message"]) for breach in value[:2]) + (" …" if value[2:] else "")


class CutoffFilter(django_filters.FilterSet):
    installation = django_filters.CharFilter(
        "group__installations__number", "iexact", label=_("Installation")
    )
    since = DayFilter("start__date", "gte", label=_("From"))
    until = DayFilter("start__date", "lte", label=_("Last day"))
    state = django_filters.ChoiceFilter(label=_("State"), choices=Cutoff.State.choices)


class CutoffList(ListPage):
    title = _("Cut-offs")
    intro = _("Each is checked against the cut-off times of the installations that it hit.")
    queryset = Cutoff.objects.select_related("group")
    table_class = CutoffTable
    filterset_class = CutoffFilter
    empty_hint = _("No cut-off is logged yet. Enter one, or import the control system's log.")

    def get_links(self) -> list[Link]:
        return [
            Link(_("Log a cut-off"), reverse("cutoffs:create"), primary=True),
            Link(_("Import"), reverse("imports:create", query={"kind": "cut-offs"})),
        ]


class CutoffPage(RecordPage[Cutoff]):
    model = Cutoff
    slot = "cutoff"

    def get_parent(self) -> Link:
        return Link(_("Cut-offs"), reverse("cutoffs:list"))


class CutoffHistory(HistoryPage[Cutoff]):
    model = Cutoff


class LogCutoff(FormPage):
    title = _("Log a cut-off")
    form_class = CutoffForm
    back_url = reverse_lazy("cutoffs:list")

    def perform(self, form: Any) -> str:
        given = {name: form.cleaned_data[name] for name in ("start", "end", "cause", "notified_at")}
        return operations.log_cutoff(
            selection=form.selection(), by=self.user, today=self.today, **given
        ).get_absolute_url()


class ReviewBreach(RecordFormPage[Cutoff]):
    model = Cutoff
    form_class = ReviewForm
    title = submit_label = _("Mark as dealt with")

    def perform(self, form: Any) -> str:
        operations.review_breach(self.record, form.cleaned_data["review"])
        return self.record.get_absolute_url()


class RemoveCutoff(RecordFormPage[Cutoff]):
    model = Cutoff
    title = submit_label = _("Remove")
    intro = _("Use this for a cut-off that was entered by mistake.")

    def perform(self, form: Any) -> str:
        operations.remove_cutoff(self.record)
        return reverse("cutoffs:list")
