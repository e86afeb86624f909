import datetime
import re
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from django.views.generic import TemplateView

from connections.metering import sheets
from connections.metering.models import Meter
from connections.metering.operations import accept_reading
from utility import formats
from utility.messages import Refusal
from utility.pdf import pdf_response, render_pdf
from utility.periods import ONE_DAY
from utility.profile.queries import current_profile
from utility.staff.access import Access, allow, signed_in
from utility.web.fields import DayInput
from utility.web.pages import Page
from utility.web.slots import Link

_METERS_PER_SHEET = 200


class SheetList(Page, TemplateView):
    title = _("Reading sheets")
    intro = _("Choose a route or a street, and type its readings.")
    template_name = "connections/metering/sheets.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        since = self.today.replace(day=1)
        found = sheets.sheets(since)
        groups = [(_("Routes"), "route", found["route"]), (_("Streets"), "street", found["street"])]
        return super().get_context_data(groups=[group for group in groups if group[2]], since=since, **kwargs)


class SheetDayForm(forms.Form):
    date = DayInput(label=_("Day of reading"), required=False)

    def day(self, today: datetime.date) -> datetime.date:
        if self.is_valid() and (self.cleaned_data["date"] or today) > today:
            self.add_error("date", _("A reading cannot be dated in the future."))
        return self.cleaned_data.get("date") or today


def _sheet_name(request: HttpRequest, grouping: str) -> str:
    # PostgreSQL refuses a NUL, and a file name a line break.
    return re.sub(r"[\x00-\x1f]", "", request.GET.get(grouping, ""))


class SheetPage(Page, TemplateView):
    access = Access.CLERK
    template_name = "connections/metering/sheet.html"

    @property
    def grouping(self) -> str:
        return "route" if "route" in self.request.GET else "street"

    def get_title(self) -> str:
        return _sheet_name(self.request, self.grouping)

    def get_parent(self) -> Link:
        return Link(_("Reading sheets"), reverse("metering:sheets"))

    def get_links(self) -> list[Link]:
        url = reverse("metering:print-sheet", query={self.grouping: self.get_title()})
        return [Link(_("Print"), url, icon="print")]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        day_form = SheetDayForm({"date": self.request.GET.get("date") or formats.day(self.today)})
        day = day_form.day(self.today)
        meters = sheets.meters_on_sheet(self.grouping, self.get_title(), day)
        page = Paginator(meters, _METERS_PER_SHEET).get_page(self.request.GET.get("page"))
        rows = [(row, row.form(day)) for row in sheets.rows_for(list(page), day)]
        first = self.today.replace(day=1)
        cutoff = first.replace(day=current_profile().cutoff_day)
        tenancies = [row.supply.tenancy_on(day) for row, _form in rows]
        if day > cutoff and any(tenancy and tenancy.billed_until < first for tenancy in tenancies):
            # Last month is still to be billed, and its run would pass these readings by.
            kwargs.update(first=first, cutoff=cutoff)
        return super().get_context_data(
            day_form=day_form, day=day, rows=rows, page=page, grouping=self.grouping, **kwargs
        )


@allow(Access.CLERK)
@require_POST
def save_row(request: HttpRequest, pk: int) -> HttpResponse:
    """Save one row of a sheet, and answer with its outcome. The boxes themselves are left alone."""
    meter, user, today = get_object_or_404(Meter, pk=pk), signed_in(request), timezone.localdate()
    try:
        day = DayInput().clean(request.POST.get("date"))
        seen = forms.IntegerField(required=False, min_value=1, max_value=2**62).clean(
            request.POST.get("seen")
        )
    except forms.ValidationError as error:
        raise Http404 from error
    form = sheets.rows_for([meter], day)[0].form(day, request.POST)
    if form.is_valid():
        try:
            reading = sheets.enter_on_sheet(meter, form.figures(), seen=seen, by=user, today=today)
            if "confirm" in request.POST and reading.pk == seen:
                accept_reading(reading, by=user)
        except Refusal as refusal:
            form.add_error(
                refusal.field if refusal.field in form.fields else None, formats.say(refusal.message)
            )
    context = {"row": sheets.rows_for([meter], day)[0], "form": form}
    return render(request, "connections/metering/sheet_outcome.html", context)


@allow(Access.READ)
def print_sheet(request: HttpRequest) -> HttpResponse:
    grouping, today = "route" if "route" in request.GET else "street", timezone.localdate()
    name = _sheet_name(request, grouping)
    rows = sheets.rows_for(list(sheets.meters_on_sheet(grouping, name, today)), today + ONE_DAY)
    context = {
        "title": _("Reading sheet"),
        "subtitle": name,
        "rows": [(row, row.form(today + ONE_DAY)) for row in rows],
    }
    sheet = render_pdf("connections/metering/printed_sheet.html", context, language=get_language())
    return pdf_response(sheet, f"{name}.pdf")
