from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from connections.installations.billed import AlreadyBilled, CorrectingPage
from connections.installations.models import Installation
from connections.metering import meters
from connections.metering.forms import ExchangeForm, InstallMeterForm, MeterForm
from connections.metering.loading import load_supply
from connections.metering.models import Meter
from connections.metering.queries import meters_matching, unread_for_a_year, with_last_reading
from utility.web.columns import DayColumn, NumberColumn
from utility.web.lists import ListPage
from utility.web.pages import HistoryPage, RecordFormPage, RecordPage, link_to
from utility.web.slots import Link


class MeterTable(tables.Table):
    number = tables.Column(linkify=True)
    installation = tables.Column(linkify=True, order_by="installation__sort_key")
    multiplier = NumberColumn()
    installed_on = DayColumn()
    removed_on = DayColumn()
    last_read_on = DayColumn(verbose_name=_("Last read"))
    last_value = NumberColumn(verbose_name=_("Reading"))

    class Meta:
        model = Meter
        fields = ["number", "installation", "digits", "multiplier", "installed_on", "removed_on"]


class MeterFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Search"), method="search")
    show = django_filters.ChoiceFilter(
        label=_("Show"),
        method="choose",
        choices=[
            ("in-place", _("In place")),
            ("unread", _("Not read for a year")),
            ("removed", _("Removed")),
        ],
    )

    def search(self, found: QuerySet[Meter], name: str, typed: str) -> QuerySet[Meter]:
        return found.filter(pk__in=meters_matching(typed))

    def choose(self, found: QuerySet[Meter], name: str, choice: str) -> QuerySet[Meter]:
        if choice == "unread":
            return found & unread_for_a_year(timezone.localdate())
        return found.filter(removed_on__isnull=choice == "in-place")


class MeterList(ListPage):
    title = _("Meters")
    queryset = with_last_reading(Meter.objects.select_related("installation").order_by("number", "id"))
    table_class = MeterTable
    filterset_class = MeterFilter
    empty_hint = _("There are no meters yet. A meter is registered with its installation.")


class MeterPage(RecordPage[Meter]):
    queryset = Meter.with_undone.all()
    slot = "meter"

    def get_title(self) -> str:
        return _("Meter %(number)s") % {"number": self.object.number}

    def get_parent(self) -> Link:
        return link_to(self.object.installation)


class MeterHistory(HistoryPage[Meter]):
    queryset = Meter.with_undone.all()


class MeterEdit(CorrectingPage[Meter]):
    model = Meter
    form_class = MeterForm
    title = _("Edit the meter")
    intro = _("This puts right what was registered. For a new meter, use the exchange instead.")

    def get_initial(self) -> dict[str, Any]:
        return {name: getattr(self.record, name) for name in MeterForm.base_fields}

    def perform(self, form: Any) -> str:
        try:
            return meters.change_meter(self.record, **form.cleaned_data).get_absolute_url()
        except AlreadyBilled:
            return self.as_correction("meter", meter=self.record.pk, **form.cleaned_data)


class InstallMeter(RecordFormPage[Installation]):
    model = Installation
    form_class = InstallMeterForm
    title = _("Install a meter")

    def get_initial(self) -> dict[str, Any]:
        return {"date": self.today}

    def perform(self, form: Any) -> str:
        meters.install_meter(self.record, form.new_meter(), form.cleaned_data["date"], by=self.user)
        return self.record.get_absolute_url()


class ExchangeMeter(RecordFormPage[Meter]):
    model = Meter
    form_class = ExchangeForm
    title = _("Exchange the meter")
    intro = _("Both meters are read on the day of the exchange. The next bill shows the use on each.")

    def get_form_kwargs(self) -> dict[str, Any]:
        needs = load_supply(self.record.installation_id, self.today).needs_on(self.today)
        return {**super().get_form_kwargs(), "needs": needs, "initial": {"date": self.today}}

    def perform(self, form: Any) -> str:
        if new := form.new_meter():
            meters.exchange_meter(self.record, form.figures(), new, by=self.user, today=self.today)
        else:
            meters.remove_meter(self.record, form.figures(), by=self.user, today=self.today)
        return self.record.installation.get_absolute_url()
